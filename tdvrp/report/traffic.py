"""How slow the roads are over a plan's day, measured on its own legs."""

from itertools import pairwise
from typing import Any

import numpy as np

from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.travel.arcs import ArcCurve, curve
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.wording import place_id

_LEGS = 300
_TIMES = 240
_NOTICEABLE = 1.01
_RUSH = 1.05


def congestion(problem: Problem, plan: Plan) -> dict[str, Any] | None:
    """Return the legs' total travel time at `times`, as `factors` of that at the quietest time.

    `rush` lists the periods that are nearer to the peak than to that. None means steady traffic.
    """
    legs = _legs(problem, plan)
    moments = [s.departure for tour in plan.tours for s in tour.stops if s.departure < np.inf]
    if not legs or not moments or min(moments) == max(moments):
        return None
    first, last = min(moments), max(moments)
    opens = max(min(vehicle.shift[0] for vehicle in problem.vehicles), first - 2 * (last - first))
    closes = min(max(vehicle.shift[1] for vehicle in problem.vehicles), last + 2 * (last - first))
    times = np.linspace(first, last, _TIMES)
    totals = _total(legs, np.concatenate([times, np.linspace(opens, closes, _TIMES)]))
    if totals.min() <= 0:
        return None
    factors, peak = totals[:_TIMES] / totals.min(), totals.max() / totals.min()
    if factors.max() < _NOTICEABLE:
        return None
    slow = factors >= max((1 + peak) / 2, _RUSH)
    edges = np.flatnonzero(np.diff(slow, prepend=False, append=False)).reshape(-1, 2)
    rush = [[times[begin], times[end - 1]] for begin, end in edges]
    return {"times": times.tolist(), "factors": factors.tolist(), "rush": rush}


def _legs(problem: Problem, plan: Plan) -> list[ArcCurve]:
    index = {place_id(problem, place): place for place in range(problem.travel.size)}
    travels = {vehicle.id: problem.travel_of(vehicle) for vehicle in problem.vehicles}
    arcs = [
        (travels.get(tour.vehicle, problem.travel), index[origin.location], index[target.location])
        for tour in plan.tours
        for origin, target in pairwise(stop for stop in tour.stops if not stop.during)
        if origin.location in index and target.location in index
    ]
    curves = (curve(*arc) for arc in arcs[:: len(arcs) // _LEGS + 1])
    return [leg for leg in curves if leg.xs]


def _total(legs: list[ArcCurve], times: Floats) -> Floats:
    return np.sum([np.interp(times, xs, np.subtract(ys, xs)) for xs, ys in legs], axis=0)
