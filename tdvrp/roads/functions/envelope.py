"""The fastest of several paths of two parts each: the one step behind shortcuts, cones and matrix.

It goes slot by slot. In each, it takes the paths by rising lower bound, and stops when that bound
passes the longest travel time so far.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.functions.bounds import SLOT, SLOTS, least_travel
from tdvrp.roads.functions.points import POINT, Points, append, clip, compose, minimum
from tdvrp.roads.functions.store import Functions
from tdvrp.roads.geometry import Indices
from tdvrp.roads.network.arrays import Span

_SLOT_ROOM = 1 << 15
_SLOTS_OF_ONE_PATH = 8  # are taken at once, as there is nothing to choose


class Workspace(NamedTuple):
    """One thread's scratch. Each row of `paths` is a function's index in each of two stores."""

    paths: Indices
    bounds: Floats
    parts: Points
    result: Points
    roof: Floats


@allocating
def new_workspace(paths: int, span: Span) -> Workspace:
    """Return room for this many paths, and for a result over `span`."""
    room = _SLOT_ROOM * (2 + int((span[1] - span[0]) / SLOT) // 16)
    parts, result = np.empty((5, _SLOT_ROOM), POINT), np.empty(room, POINT)
    return Workspace(np.empty((paths, 2), np.int64), np.empty(paths), parts, result, np.empty(room))


@kernel
def fastest(firsts: Functions, seconds: Functions, paths: int, span: Span, work: Workspace) -> int:
    """Put the minimum over `span` of the first `paths` of `work.paths` into `work.result`.

    Second parts repeat daily, and no part is empty. Returns the number of points.
    """
    count, slot = 0, int(np.floor(span[0] / SLOT))
    while paths > 0 and slot * SLOT < span[1]:
        at = slot % SLOTS
        for path in range(paths):
            first, second = work.paths[path, 0], work.paths[path, 1]
            work.bounds[path] = least_travel(firsts.low[first, at], seconds.low[second], at)
        end = slot + (_SLOTS_OF_ONE_PATH if paths == 1 else 1)
        part = (max(slot * SLOT, span[0]), min(end * SLOT, span[1]))
        row, size = _fastest_in_slot(firsts, seconds, paths, part, work)
        for point in work.parts[row, :size]:
            count = append(work.result, count, point.departure, point.arrival, point.meters)
        slot = end
    return count


@kernel
def _fastest_in_slot(
    firsts: Functions, seconds: Functions, paths: int, span: Span, work: Workspace
) -> tuple[int, int]:
    """Return the row of `work.parts` that holds the minimum, and its number of points."""
    best, fresh, spare = 2, 3, 4
    size, longest = 0, inf
    while True:
        path = _take_least(work.bounds[:paths], longest)
        if path < 0:
            return best, size
        first, second = work.paths[path, 0], work.paths[path, 1]
        count = _drive(
            firsts.points[firsts.offsets[first] : firsts.offsets[first + 1]],
            seconds.points[seconds.offsets[second] : seconds.offsets[second + 1]],
            span,
            work.parts,
            fresh,
        )
        if size == 0:
            best, fresh, size = fresh, best, count
        else:
            size = minimum(work.parts[best, :size], work.parts[fresh, :count], work.parts[spare])
            best, spare = spare, best
        longest = 0.0
        for point in work.parts[best, :size]:
            longest = max(longest, point.arrival - point.departure)


@kernel
def _drive(first: Points, second: Points, span: Span, parts: Points, row: int) -> int:
    """Compose two functions over `span` into `parts[row]`, by way of rows 0 and 1."""
    before = clip(first, span[0], span[1], parts[0])
    after = clip(second, parts[0, 0].arrival, parts[0, before - 1].arrival + 1, parts[1])
    return compose(parts[0, :before], parts[1, :after], parts[row])


@kernel
def _take_least(bounds: Floats, limit: float) -> int:
    """Strike out and return the index of the least bound below `limit`, or -1."""
    least = -1
    for path in range(len(bounds)):
        if bounds[path] < limit:
            least, limit = path, bounds[path]
    if least >= 0:
        bounds[least] = inf
    return least
