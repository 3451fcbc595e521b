"""The last resort of a construction that has run out of time: append items to tours in bulk.

Inserting an item takes time in line with the length of its tour. Here the items are lined up by
nearest neighbours instead, and a bisection finds how many of them a tour can take at its end. A
tour of any length then needs only a dozen exact prices.
"""

from bisect import bisect_left
from collections.abc import Iterator
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.solution.changes import apply
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.stages.timekeeper import Timekeeper
from tdvrp.search.state.candidate import (
    accept_what_groups_allow,
    has_spare,
    price_actions,
    unserved_by_precedence,
)


def append_the_rest(walk: Walk, timekeeper: Timekeeper) -> Iterator[None]:
    """Append the unserved required items without a group, to the tours and then to new ones."""
    solution, instance = walk.solution, walk.solution.instance
    items = unserved_by_precedence(solution)
    items = _line_up(walk, items[instance.required[items] & (instance.plan_rules.group[items] < 0)])
    for tour, vehicle in _receivers(walk):
        items = items[solution.unserved_place[items] >= 0]
        if not len(items) or timekeeper.overtime() >= 1.0:
            return
        _append(walk, tour, vehicle, items[vehicle.carries[items]])
        yield


def _line_up(walk: Walk, items: NDArray[np.int64]) -> NDArray[np.int64]:
    """Order the items so that each is followed by its nearest free friend of equal priority."""
    level = walk.solution.instance.plan_rules.level
    waiting = np.zeros(len(walk.friends), bool)
    waiting[items] = True
    line = []
    for item in items.tolist():
        while waiting[item]:
            waiting[item] = False
            line.append(item)
            near = walk.friends[item][waiting[walk.friends[item]]]
            if len(near) and level[near[0]] == level[item]:
                item = int(near[0])
    return np.array(line, np.int64)


def _receivers(walk: Walk) -> Iterator[tuple[Tour, Vehicle]]:
    """The driven tours, and then new ones of each type for as long as they take anything."""
    solution = walk.solution
    for index in solution.order[: solution.used].tolist():
        yield solution.tours[index], solution.tours[index].vehicle
    for vehicle in solution.instance.vehicles:
        while has_spare(solution, vehicle.index):
            tour = solution.tours[solution.order[solution.used]]
            yield tour, vehicle
            if tour.size == 2:
                break


def _append(walk: Walk, tour: Tour, vehicle: Vehicle, items: NDArray[np.int64]) -> None:
    own = tour.visits["action"][1 : tour.size - 1].copy()
    stops = np.column_stack([items, vehicle.actions["partner"][items]])

    def fails(count: int) -> bool:
        added = stops[:count].ravel()
        return price_actions(walk.trial, vehicle.index, np.append(own, added[added >= 0])) == inf

    count = len(items)
    if fails(count):
        most = 1
        while most < count and not fails(most):
            most *= 2
        count = bisect_left(range(count), True, most // 2 + 1, min(most, count), key=fails) - 1
        if count <= 0 or fails(count):
            return
    apply(walk.trial, tour)
    accept_what_groups_allow(walk)
