"""One column of the matrix: where all forward cones meet one backward cone."""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.functions.envelope import Span, fastest, new_workspace
from tdvrp.roads.functions.points import POINT, Points
from tdvrp.roads.functions.simplify import simplify
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.budget import DISTANCE_ERROR, MATRIX_ERROR
from tdvrp.roads.hierarchy.cones import Cone


class Column(NamedTuple):
    """The arc from address `u` owns `rows[offsets[u]:offsets[u + 1]]`."""

    offsets: Indices
    rows: Floats


def meet(forward: Cone, starts: Indices, backward: Cone, span: Span) -> tuple[Column, Column]:
    """The breakpoints and the (time, km) steps of the arcs to one address.

    `forward` holds all forward cones: that of address `u` from `starts[u]` on, by rising rank.
    """
    return meet_some(forward, starts, np.arange(len(starts) - 1), backward, span)


@allocating
def meet_some(
    forward: Cone, starts: Indices, origins: Indices, backward: Cone, span: Span
) -> tuple[Column, Column]:
    """As `meet`, from only these addresses."""
    size = len(origins)
    times = Column(np.zeros(size + 1, np.int64), np.empty((64 * size, 2)))
    distances = Column(np.zeros(size + 1, np.int64), np.empty((64 * size, 2)))
    work = new_workspace(len(backward.ranks), span)
    simple = np.empty(len(work.result), POINT)
    for source, origin in enumerate(origins):
        paths = _shared(
            forward.ranks, starts[origin], starts[origin + 1], backward.ranks, work.paths
        )
        count = fastest(forward.store, backward.store, paths, span, work)
        if count:
            count = simplify(work.result[:count], MATRIX_ERROR, work.roof, simple)
        times, distances = _with_room(times, source, count), _with_room(distances, source, count)
        _record(simple[:count], source, times, distances)
    return _trimmed(times), _trimmed(distances)


@kernel
def scatter(column: Column, target: int, offsets: Indices, rows: Floats) -> None:
    """Copy a column to its arcs in a matrix with these offsets."""
    size = len(column.offsets) - 1
    for source in range(size):
        shift = offsets[source * size + target] - column.offsets[source]
        for row in range(column.offsets[source], column.offsets[source + 1]):
            rows[row + shift, 0], rows[row + shift, 1] = column.rows[row, 0], column.rows[row, 1]


@kernel
def _shared(ranks: Indices, start: int, end: int, others: Indices, paths: Indices) -> int:
    count, i, j = 0, start, 0
    while i < end and j < len(others):
        rank, other = ranks[i], others[j]
        if rank == other:
            paths[count, 0], paths[count, 1] = i, j
            count += 1
        i += rank <= other
        j += other <= rank
    return count


@kernel
def _record(function: Points, source: int, times: Column, distances: Column) -> None:
    row, step, km = times.offsets[source], distances.offsets[source], -1.0
    for point in function:
        times.rows[row, 0], times.rows[row, 1] = point.departure, point.arrival
        row += 1
        if abs(point.meters / 1000 - km) > DISTANCE_ERROR * km:
            km = point.meters / 1000
            distances.rows[step, 0], distances.rows[step, 1] = point.departure, km
            step += 1
    times.offsets[source + 1], distances.offsets[source + 1] = row, step


@allocating
def _with_room(column: Column, source: int, count: int) -> Column:
    used = column.offsets[source]
    if used + count <= len(column.rows):
        return column
    rows = np.empty((2 * (used + count), 2))
    for row in range(used):
        rows[row, 0], rows[row, 1] = column.rows[row, 0], column.rows[row, 1]
    return Column(column.offsets, rows)


@allocating
def _trimmed(column: Column) -> Column:
    return Column(column.offsets, column.rows[: column.offsets[-1]].copy())
