"""Where an unserved item is offered next, if its own neighbourhood has had no room for it.

It goes to the part of a tour that may carry it: mostly a near one, and now and then any. So it also
meets the one vehicle that it is tied to, or a distant tour whose items have a lower priority.
"""

import numpy as np

from tdvrp.large.spares import Carriers
from tdvrp.large.whole_plan import WholePlan
from tdvrp.model.travel.matrices import Floats

_MOST_MOVED = 2000  # in one round
_STAYING, _FAR = 0.3, 0.3  # the chances that an item stays where it is, and that it goes anywhere


def positions_for(plan: WholePlan, carriers: Carriers, random: np.random.Generator) -> Floats:
    """Each item's position for the next cut. The most urgent unserved ones lie at other tours."""
    outline, tours = (
        plan.outline,
        [tour for tour in plan.tours.values() if len(plan.items_of(tour))],
    )
    waiting = random.permutation(np.flatnonzero(plan.left_out()))
    if not len(waiting) or not tours:
        return outline.positions
    waiting = waiting[np.lexsort((-outline.priorities[waiting], ~outline.required[waiting]))]
    positions, types = outline.positions.copy(), np.array([tour.vehicle for tour in tours])
    centres = np.array([positions[plan.items_of(tour)].mean(axis=0) for tour in tours])
    for index in waiting[:_MOST_MOVED].tolist():
        hosts = centres[np.isin(types, carriers.of(outline.problem.items[index]))]
        luck = random.random()
        if luck < _STAYING or not len(hosts):
            continue
        if luck > 1.0 - _FAR and outline.required[index]:
            positions[index] = hosts[random.integers(len(hosts))]
        else:
            away = ((hosts - positions[index]) ** 2).sum(axis=1)
            positions[index] = hosts[(away * random.uniform(1, 4, len(hosts))).argmin()]
    return positions
