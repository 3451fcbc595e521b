"""A cycle of least mean weight in a digraph (Karp)."""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import FloatTable, Ints, IntTable, Struct


class CycleSearch(Struct):
    """A digraph and room for its cycles. `weights` is by tail and head; infinite for no edge."""

    weights: FloatTable
    lightest: FloatTable  # [k, vertex]: of the walks with k edges that end there
    previous: IntTable  # [k, vertex]: the vertex before it on that walk
    met: Ints  # by vertex: after how many edges the chosen walk is there, or -1
    cycle: Ints  # the result, with each vertex followed by its predecessor
    length: int


def new_cycles(weights: FloatTable) -> CycleSearch:
    """Room to solve for any top left square of a table."""
    size = len(weights)
    tables = {name: np.zeros((size + 1, size)) for name in ("lightest", "previous")}
    return CycleSearch(weights=weights, met=np.zeros(size), cycle=np.zeros(size), **tables)


@linked
def find_cycle(cycles: CycleSearch, size: int) -> float:
    """Find the cycle among `size` vertices. Returns its mean, infinite if there is none."""
    _find_walks(cycles, size)
    lightest, least, end = cycles.lightest, inf, -1
    for vertex in range(size):
        if lightest[size, vertex] < inf:
            mean = -inf
            for k in range(size):
                mean = max(mean, (lightest[size, vertex] - lightest[k, vertex]) / (size - k))
            if mean < least:
                least, end = mean, vertex
    cycles.length = 0
    if end >= 0:
        _trace(cycles, size, end)
    return least


@inlined
def _find_walks(cycles: CycleSearch, size: int) -> None:
    lightest = cycles.lightest
    for vertex in range(size):
        lightest[0, vertex], cycles.met[vertex] = 0.0, -1
    for k in range(1, size + 1):
        for head in range(size):
            least, previous = inf, -1
            for tail in range(size):
                weight = lightest[k - 1, tail] + cycles.weights[tail, head]
                if weight < least:
                    least, previous = weight, tail
            lightest[k, head], cycles.previous[k, head] = least, previous


@inlined
def _trace(cycles: CycleSearch, size: int, vertex: int) -> None:
    """Find a cycle on the lightest walk to Karp's vertex (Chaturvedi and McConnell)."""
    k = size
    while cycles.met[vertex] < 0:
        cycles.met[vertex] = k
        vertex, k = cycles.previous[k, vertex], k - 1
    cycles.length = cycles.met[vertex] - k
    for step in range(cycles.length):
        cycles.cycle[step] = vertex
        vertex = cycles.previous[k + cycles.length - step, vertex]
