"""What cutting a problem into parts needs to know of it, as arrays by item and by vehicle type."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.model.rules.groups import members
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Floats, Travel

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

UNLIMITED = 2**40
"""The count of a vehicle type that has none."""
ON_MAPS = 10.0
"""About how many times as long a part takes to set up on a map as on coordinates."""
_LANDMARKS = 8


class Outline:
    """Positions are points in a space in which near places lie near each other.

    A tour lists its actions: `i` for the first or only one of item `i`, `count + i` for the
    delivery of an item that also has a pickup, and `2 * count` for a reload.
    """

    def __init__(self, problem: Problem) -> None:
        items, vehicles = problem.items, problem.vehicles
        self.problem, self.count, self.points = problem, len(items), _points(problem)
        ends = np.array([(item.pickup, item.delivery) for item in items], float)
        self.stops: Indices = np.isfinite(ends).sum(axis=1)
        self.places: Indices = np.where(np.isnan(ends), ends[:, ::-1], ends).astype(np.int64)
        self.positions: Floats = self.points[self.places].mean(axis=1)
        self.penalties = np.array([inf if each.penalty is None else each.penalty for each in items])
        self.services = np.array([item.pickup_service + item.delivery_service for item in items])
        self.priorities = np.array([item.priority for item in items])
        self.fleet = np.array([UNLIMITED if v.count is None else v.count for v in vehicles])
        self.homes: Indices = np.array(
            [v.final if v.start == ANYWHERE else v.start for v in vehicles]
        )
        self.locked_to = np.full(self.count, -1)
        if locks := {name: k for k, each in enumerate(vehicles) for _, name in each.first_stops}:
            self.locked_to[:] = [locks.get(item.id, -1) for item in items]
        self._note_groups()
        self.required: Flags = self.penalties == inf

    def _note_groups(self) -> None:
        """An `all_or_none` group is `loose` unless it has a locked stop: see `Narrowing`.

        Of a `one_of` group only the first item `counts`, with its penalty and its priority.
        """
        self.group = np.full(self.count, -1)
        self.loose, self.alternative = np.zeros((2, self.count), bool)
        self.counts = np.ones(self.count, bool)
        for number, (name, items) in enumerate(members(self.problem).items()):
            self.group[items], kind = number, self.problem.groups[name]
            self.loose[items] = kind == "all_or_none" and self.locked_to[items].max() < 0
            if kind == "one_of":
                self.alternative[items], self.counts[items[1:]] = True, False
                self.penalties[items] = self.penalties[items[0]]
                self.priorities[items] = self.priorities[items[0]]

    def with_their_groups(self, chosen: Flags) -> Flags:
        """The chosen items, and all that share a group with one."""
        marked = np.zeros(self.group.max() + 2, bool)
        marked[self.group[chosen]], marked[-1] = True, False
        return chosen | marked[self.group]


def _points(problem: Problem) -> Floats:
    """The locations' own points, or else some that follow from the times to a few landmarks."""
    travel = problem.travel.source.floor if problem.travel.source else problem.travel
    if isinstance(travel.times, ComputedTable):
        return travel.times.points
    rows = [_times_from(travel, 0)]
    for _ in range(_LANDMARKS):
        rows.append(_times_from(travel, int(np.min(rows, axis=0).argmax())))
    centred = np.transpose(rows[1:]) - np.mean(rows[1:], axis=1)
    axes, lengths, _ = np.linalg.svd(centred, full_matrices=False)
    return (axes * lengths)[:, :2]


def _times_from(travel: Travel, origin: int) -> Floats:
    """Typical times to all locations. One without a road counts as far as the farthest."""
    if travel.times is not None:
        times = np.array(travel.times[origin])
    else:
        assert travel.offsets is not None and travel.points is not None
        ends = travel.offsets[origin * travel.size : (origin + 1) * travel.size + 1]
        first = travel.points.take(ends[:-1], axis=0, mode="clip")
        times = np.where(np.diff(ends) > 0, first[:, 1] - first[:, 0], inf)
    times[origin] = 0.0
    return np.minimum(times, times[times < inf].max())
