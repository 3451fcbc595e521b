"""A price on CO2, by each leg's speed and load.

Fuel has the three terms of Bektaş and Laporte's pollution routing, after Barth et al.: the engine's
for each hour, the mass's for each km, and the air's by the speed's square. The factors are made up,
to give a van about 12 litres for 100 km.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from tdvrp import Problem
from tdvrp.plugins import TourView

_IDLING, _ROLLING, _DRAG = 1.2, 0.022, 9e-6  # litres of a van: an hour; a tonne-km; a km at 1 km/h
_KG_PER_LITRE = 2.65  # of CO2, from diesel


class Units(NamedTuple):
    hour: float
    kg: int  # the column of the loads


def setup(problem: Problem) -> Units:
    dimensions = dict.fromkeys(name for vehicle in problem.vehicles for name in vehicle.capacity)
    return Units(problem.hour, list(dimensions).index("kg"))


@njit(cache=True)
def cost(tour: TourView, data: Units, per_kg: float = 0.2, empty_kg: float = 2200.0) -> float:
    legs, litres = tour.legs, 0.0
    for k in np.flatnonzero(legs.driving > 0):
        hours, km = legs.driving[k] / data.hour, legs.km[k]
        tonnes = (empty_kg + legs.loads[k, data.kg]) / 1000
        litres += _IDLING * hours + km * (_ROLLING * tonnes + _DRAG * (km / hours) ** 2)
    return per_kg * _KG_PER_LITRE * litres
