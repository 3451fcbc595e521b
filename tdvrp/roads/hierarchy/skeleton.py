"""The edges that contraction can need, whatever the speeds (Dibbelt, Strasser and Wagner, 2016)."""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating
from tdvrp.roads.geometry import Indices, flattened, offsets_of
from tdvrp.roads.hierarchy.dissection import dissect
from tdvrp.roads.network.arrays import RoadNetwork

UP, DOWN = 0, 1
"""Edge `e` has two arcs: `2 e + UP` to its upper end, and `2 e + DOWN` from it."""


class Skeleton(NamedTuple):
    """Edges join a `lower` and an `upper` rank, and are sorted by both.

    Rank `r` is the lower end of the edges `offsets[r]:offsets[r + 1]`, and the upper end of
    `below[below_offsets[r]:below_offsets[r + 1]]`. Its upper neighbours are all joined. Ranks rise
    level by level; level `k` begins at `levels[k]`, and no edge lies within a level.
    """

    rank: Indices
    levels: Indices
    offsets: Indices
    lower: Indices
    upper: Indices
    below_offsets: Indices
    below: Indices


def build_skeleton(network: RoadNetwork) -> Skeleton:
    """Order the vertices, and join the upper neighbours of each."""
    graph, shapes = network.graph, network.shapes
    pairs = np.concatenate([[graph.tails, graph.heads], [graph.heads, graph.tails]], axis=1)
    tails, heads = np.divmod(np.unique(pairs[0] * graph.size + pairs[1]), graph.size)
    places = np.zeros((graph.size, 2))
    usable = graph.exits >= 0
    places[graph.exits[usable]] = shapes.places[shapes.offsets[1:][usable] - 1]
    places[graph.heads] = shapes.places[shapes.offsets[graph.links + 1] - 1]
    order = dissect(offsets_of(tails, graph.size), heads, flattened(places, places[0]))
    position = np.argsort(order)
    pairs = np.sort(position[tails] * graph.size + position[heads])
    tails, heads = np.divmod(pairs, graph.size)
    lower, upper, level = _contract(offsets_of(tails, graph.size), heads)

    by_level = np.argsort(level, kind="stable")
    rank = np.argsort(by_level)
    lower, upper = rank[lower], rank[upper]
    lower, upper = np.divmod(np.sort(lower * graph.size + upper), graph.size)
    below = np.argsort(upper, kind="stable")
    return Skeleton(
        rank=rank[position],
        levels=offsets_of(level[by_level], level.max() + 1),
        offsets=offsets_of(lower, graph.size),
        lower=lower,
        upper=upper,
        below_offsets=offsets_of(upper[below], graph.size),
        below=below,
    )


@allocating
def _contract(offsets: Indices, neighbours: Indices) -> tuple[Indices, Indices, Indices]:
    """Return the edges' lower and upper ends, and each vertex's level.

    A vertex is joined to its lower neighbours, and to their ancestors in the elimination tree.
    """
    size = len(offsets) - 1
    parent, joined_to, level = np.full(size, -1), np.full(size, -1), np.full(size, 0)
    lower = upper = np.full(0, 0)
    for _ in range(2):  # the first pass counts the edges
        count = 0
        for vertex in range(size):
            joined_to[vertex] = vertex
            for below in neighbours[offsets[vertex] : offsets[vertex + 1]]:
                while below < vertex and joined_to[below] != vertex:
                    if len(lower):
                        lower[count], upper[count] = below, vertex
                    if parent[below] < 0:
                        parent[below], level[vertex] = vertex, max(level[vertex], level[below] + 1)
                    joined_to[below], below, count = vertex, parent[below], count + 1
        if not len(lower):
            lower, upper = np.full(count, 0), np.full(count, 0)
    return lower, upper, level
