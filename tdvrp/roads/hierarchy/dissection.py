"""The order of contraction: nested dissection by Inertial Flow (Schild and Sommer, 2015).

A cell is cut by the fewest vertices that part its two ends, along the best of four directions.
These come last, after both halves. The order does not depend on speeds, so it suits every hour.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices
from tdvrp.roads.threads import in_threads

_FREE, _SOURCE = -1, -2
_UNSEEN = -1
_END_SHARE = 0.25
_LARGE_CELL = 10_000  # vertices


class _Cells(NamedTuple):
    """A graph, whose cells are each the same range in every row of `orders`.

    A row is sorted along its direction. No edge joins two cells, so threads can share the scratch.
    """

    offsets: Indices
    neighbours: Indices
    orders: Indices
    local: Indices
    side_of: Indices


def dissect(offsets: Indices, neighbours: Indices, places: Floats) -> Indices:
    """Return the vertices of an undirected graph, from the first to be contracted to the last."""
    heights = places @ np.array([[1.0, 0, 1, 1], [0, 1, 1, -1]])
    orders = np.ascontiguousarray(np.argsort(heights, 0, "stable").T)
    graph = _Cells(offsets, neighbours, orders, *np.full((2, len(places)), -1))
    cells = [(0, len(places))]
    while cells:
        left = in_threads(lambda cell: _dissect(graph, *cell), cells)
        cells = [cell for each in left for cell in each]
    return np.asarray(orders[0])


@allocating
def _dissect(graph: _Cells, start: int, end: int) -> list[tuple[int, int]]:
    """Order a small cell. Of a large one, return the halves, which threads can take."""
    cells, is_large, orders = [(start, end)], end - start > _LARGE_CELL, graph.orders
    while cells:
        start, end = cells.pop()
        if end - start <= 2:
            continue
        best, first, second = inf, 0, 0
        for direction in range(len(orders)):
            cell = orders[direction, start:end]
            sides = _cut(*_subgraph(graph.offsets, graph.neighbours, cell, graph.local))
            counts = np.full(3, 0)
            for side in sides:
                counts[side] += 1
            sparsity = (counts[2] + 0.01) / ((counts[0] + 0.5) * (counts[1] + 0.5))
            if sparsity < best:
                best, first, second = sparsity, counts[0], counts[1]
                for i in range(len(cell)):
                    graph.side_of[cell[i]] = sides[i]
        for direction in range(len(orders)):
            _group(orders[direction, start:end], graph.side_of)
        cells.append((start, start + first))
        cells.append((start + first, start + first + second))
        if is_large:
            break
    return cells


@allocating
def _group(cell: Indices, side_of: Indices) -> None:
    before, count = cell.copy(), 0
    for side in range(3):
        for vertex in before:
            if side_of[vertex] == side:
                cell[count] = vertex
                count += 1


@allocating
def _subgraph(
    offsets: Indices, neighbours: Indices, cell: Indices, local: Indices
) -> tuple[Indices, Indices]:
    """Return the graph within a cell, numbered in its order. `local` is -1 before and after."""
    room = 0
    for i in range(len(cell)):
        local[cell[i]] = i
        room += offsets[cell[i] + 1] - offsets[cell[i]]
    own_offsets, own, count = np.full(len(cell) + 1, 0), np.full(room, 0), 0
    for i in range(len(cell)):
        for other in neighbours[offsets[cell[i]] : offsets[cell[i] + 1]]:
            if local[other] >= 0:
                own[count] = local[other]
                count += 1
        own_offsets[i + 1] = count
    for vertex in cell:
        local[vertex] = -1
    return own_offsets, own


@allocating
def _cut(offsets: Indices, neighbours: Indices) -> Indices:
    """Return each vertex's side: 0 with the first ones, 1 with the last, and 2 in the cut."""
    size = len(offsets) - 1
    inflow, parent, queue = np.full(size, _FREE), np.full(2 * size, 0), np.full(2 * size, 0)
    while _augment(inflow, parent, _search(offsets, neighbours, inflow, parent, queue)):
        pass
    sides = np.full(size, 1)
    for vertex in range(size):
        if parent[2 * vertex + 1] != _UNSEEN:
            sides[vertex] = 0
        elif parent[2 * vertex] != _UNSEEN:
            sides[vertex] = 2
    return sides


@kernel
def _augment(inflow: Indices, parent: Indices, end: int) -> bool:
    """Send a unit of flow along the path that ends in this state, if there is one."""
    state = end
    while state >= 0:
        before = parent[state]
        if state % 2 == 0:
            undone = before == state + 1
            inflow[state // 2] = _SOURCE if before < 0 else _FREE if undone else before // 2
        state = before
    return end >= 0


@kernel
def _search(
    offsets: Indices, neighbours: Indices, inflow: Indices, parent: Indices, queue: Indices
) -> int:
    """Return the state in which an augmenting path ends, or -1.

    Each vertex carries one unit of flow, which comes from `inflow[v]`. State `2 v` is its way in,
    and `2 v + 1` its way out.
    """
    ends, taken, added = max(1, int(len(inflow) * _END_SHARE)), 0, 0
    for state in range(len(parent)):
        parent[state] = _UNSEEN
    for source in range(ends):
        added = _reach(2 * source, _SOURCE, parent, queue, added)
    while taken < added:
        state = queue[taken]
        vertex, taken = state // 2, taken + 1
        if state % 2 == 0:
            if inflow[vertex] != _SOURCE:
                onward = vertex if inflow[vertex] == _FREE else inflow[vertex]
                added = _reach(2 * onward + 1, state, parent, queue, added)
        elif vertex >= len(inflow) - ends:
            return state
        else:
            added = _reach(2 * vertex, state, parent, queue, added)
            for other in neighbours[offsets[vertex] : offsets[vertex + 1]]:
                added = _reach(2 * other, state, parent, queue, added)
    return -1


@kernel
def _reach(state: int, before: int, parent: Indices, queue: Indices, added: int) -> int:
    if parent[state] != _UNSEEN:
        return added
    parent[state], queue[added] = before, state
    return added + 1
