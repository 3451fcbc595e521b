"""Any travel in the explicit form."""

from math import inf

import numpy as np

from tdvrp.errors import InputError
from tdvrp.kernels.atf.matrix import drive_all, restrict_all
from tdvrp.kernels.atf.rows import Offsets, Rows
from tdvrp.model.travel.computed import require_storable
from tdvrp.model.travel.matrices import Travel


def explicit(travel: Travel, horizon: tuple[float, float]) -> Travel:
    """The same travel as breakpoints, exact for departures within (earliest, latest).

    Each arc with a road begins at the earliest departure and ends at the latest, and the diagonal
    takes no time. On an infinite side of the horizon an arc ends at its outermost breakpoint.
    Distances and tolls stay as they are.
    """
    earliest, latest = map(float, horizon)
    if not (earliest <= latest and earliest < inf and latest > -inf):
        raise InputError(f"horizon: ({earliest:g}, {latest:g}) holds no departure")
    size = travel.size
    require_storable(size)
    points, offsets = np.empty((0, 2)), np.zeros(size * size + 1, np.int64)
    for origin in range(size):
        rows, starts = arcs_from(travel, origin)
        ends = offsets[origin * size : (origin + 1) * size + 1]
        room = ends[0] + starts[-1] - starts[0] + 2 * size
        if room > len(points):
            points.resize((room + room // 8, 2), refcheck=False)  # in place: no second copy
        restrict_all(rows, starts, (earliest, latest), origin, points, ends)
    points.resize((offsets[-1], 2), refcheck=False)
    return Travel(offsets=offsets, points=points, distances=travel.distances, tolls=travel.tolls)


def arcs_from(travel: Travel, origin: int) -> tuple[Rows, Offsets]:
    """The ATFs from `origin` to each location at all times, as points and offsets into them."""
    size = travel.size
    if travel.offsets is not None:
        offsets = travel.offsets[origin * size : (origin + 1) * size + 1]
        return np.ascontiguousarray(travel.points, float), np.array(offsets, np.int64)
    assert travel.times is not None
    profiled = travel.speeds is not None
    boundaries = np.array(travel.boundaries if profiled else [0], float)
    speeds = np.array(travel.speeds if profiled else [1], float, order="C", ndmin=2)
    classes = np.zeros(size) if travel.classes is None or not profiled else travel.classes[origin]
    points, offsets = np.empty((2 * len(boundaries) * size, 2)), np.empty(size + 1, np.int64)
    lengths = np.array(travel.times[origin], float)
    drive_all(lengths, classes.astype(np.int64), boundaries, speeds, points, offsets)
    return points, offsets
