"""Arcs between addresses, found where their forward and backward cones meet."""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.arc_lists import Arcs
from tdvrp.roads.functions.envelope import fastest, new_workspace
from tdvrp.roads.functions.points import POINT, Points
from tdvrp.roads.functions.simplify import simplify
from tdvrp.roads.functions.store import Functions
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.budget import DISTANCE_ERROR, MATRIX_ERROR
from tdvrp.roads.network.arrays import Span


class ConeSet(NamedTuple):
    """Cone `k` has the functions `starts[k]:starts[k + 1]` of `store`, by rising `ranks`."""

    starts: Indices
    ranks: Indices
    store: Functions


@allocating
def meet(forward: ConeSet, backward: ConeSet, origins: Indices, goals: Indices, span: Span) -> Arcs:
    """Return the arc from each forward cone `origins[k]` to the backward cone `goals[k]`."""
    size, most = len(origins), 0
    for goal in goals:
        most = max(most, backward.starts[goal + 1] - backward.starts[goal])
    offsets, km_offsets = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    points, steps = np.empty((32 * size, 2)), np.empty((4 * size, 2))
    work = new_workspace(most, span)
    simple = np.empty(len(work.result), POINT)
    for arc in range(size):
        paths = _shared(forward, origins[arc], backward, goals[arc], work.paths)
        count = fastest(forward.store, backward.store, paths, span, work)
        if count:
            count = simplify(work.result[:count], MATRIX_ERROR, work.roof, simple)
        points, steps = (
            _with_room(points, offsets[arc], count),
            _with_room(steps, km_offsets[arc], count),
        )
        _record(simple[:count], arc, Arcs(offsets, points, km_offsets, steps))
    return Arcs(
        offsets, points[: offsets[size]].copy(), km_offsets, steps[: km_offsets[size]].copy()
    )


@kernel
def _shared(forward: ConeSet, origin: int, backward: ConeSet, goal: int, paths: Indices) -> int:
    """List the pairs of functions that meet at a rank, and count them."""
    count, i, j = 0, forward.starts[origin], backward.starts[goal]
    while i < forward.starts[origin + 1] and j < backward.starts[goal + 1]:
        rank, other = forward.ranks[i], backward.ranks[j]
        if rank == other:
            paths[count, 0], paths[count, 1] = i, j
            count += 1
        i += rank <= other
        j += other <= rank
    return count


@kernel
def _record(function: Points, arc: int, arcs: Arcs) -> None:
    row, step, km = arcs.offsets[arc], arcs.km_offsets[arc], -1.0
    for point in function:
        arcs.points[row, 0], arcs.points[row, 1] = point.departure, point.arrival
        row += 1
        if abs(point.meters / 1000 - km) > DISTANCE_ERROR * km:
            km = point.meters / 1000
            arcs.km_steps[step, 0], arcs.km_steps[step, 1] = point.departure, km
            step += 1
    arcs.offsets[arc + 1], arcs.km_offsets[arc + 1] = row, step


@allocating
def _with_room(rows: Floats, used: int, count: int) -> Floats:
    if used + count <= len(rows):
        return rows
    more = np.empty((2 * (used + count), 2))
    for row in range(used):
        more[row, 0], more[row, 1] = rows[row, 0], rows[row, 1]
    return more
