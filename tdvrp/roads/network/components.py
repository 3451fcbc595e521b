"""Strongly connected components, by Tarjan's algorithm."""

import numpy as np

from tdvrp.kernels.compiler.jit import allocating
from tdvrp.roads.geometry import Indices


def offsets_of(sorted_keys: Indices, count: int) -> Indices:
    """Where each of the keys 0 to `count` begins."""
    return np.searchsorted(sorted_keys, np.arange(count + 1))


def components(tails: Indices, heads: Indices, size: int) -> Indices:
    """For each vertex, a vertex that names its component. Arcs come sorted by tail."""
    return _tarjan(offsets_of(tails, size), heads)


@allocating
def _tarjan(offsets: Indices, heads: Indices) -> Indices:
    size = len(offsets) - 1
    component, number, low = np.full(size, -1), np.full(size, -1), np.full(size, -1)
    next_arc, visited = offsets.copy(), 0
    for root in range(size):
        if number[root] >= 0:
            continue
        path, unassigned = [root], [root]
        while path:
            vertex = path[-1]
            if number[vertex] < 0:
                number[vertex] = low[vertex] = visited
                visited += 1
            if next_arc[vertex] < offsets[vertex + 1]:
                head = heads[next_arc[vertex]]
                next_arc[vertex] += 1
                if number[head] < 0:
                    path.append(head)
                    unassigned.append(head)
                elif component[head] < 0:
                    low[vertex] = min(low[vertex], number[head])
                continue
            path.pop()
            if low[vertex] < number[vertex]:
                low[path[-1]] = min(low[path[-1]], low[vertex])
            else:
                while component[vertex] < 0:
                    component[unassigned.pop()] = vertex
    return component
