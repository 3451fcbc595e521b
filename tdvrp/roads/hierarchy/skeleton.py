"""The edges that contraction can need, whatever the speeds (Dibbelt, Strasser and Wagner, 2016)."""

from itertools import chain
from typing import NamedTuple

import numpy as np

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
    uppers, level = _contract(position[tails], position[heads], graph.size)

    by_level = np.argsort(level, kind="stable")
    rank = np.argsort(by_level)
    lower = np.repeat(rank, [len(above) for above in uppers])
    upper = rank[np.fromiter(chain.from_iterable(uppers), np.int64)]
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


def _contract(tails: Indices, heads: Indices, size: int) -> tuple[list[set[int]], Indices]:
    """Return each vertex's upper neighbours and level. Each hands them to the lowest of them."""
    uppers: list[set[int]] = [set() for _ in range(size)]
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        if tail < head:
            uppers[tail].add(head)
    level = [0] * size
    for vertex, above in enumerate(uppers):
        if above:
            parent = min(above)
            uppers[parent] |= above - {parent}
            level[parent] = max(level[parent], level[vertex] + 1)
    return uppers, np.array(level)
