"""Giving every arc of the skeleton the function of its fastest paths through lower ranks."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.roads.functions.bounds import SLOTS
from tdvrp.roads.functions.envelope import fastest, new_workspace
from tdvrp.roads.functions.store import (
    Functions,
    GrowingStore,
    compacted,
    new_store,
    put,
    size_of,
    trimmed,
)
from tdvrp.roads.functions.stretches import stretch_functions
from tdvrp.roads.geometry import Indices, offsets_of
from tdvrp.roads.hierarchy.budget import LINK_ERROR, SHORTCUT_ERROR
from tdvrp.roads.hierarchy.skeleton import DOWN, UP, Skeleton, build_skeleton
from tdvrp.roads.hierarchy.witnesses import needed_arcs
from tdvrp.roads.memory import require_memory
from tdvrp.roads.network.arrays import DAY, RoadNetwork
from tdvrp.roads.threads import batches, in_threads

STAY = 0
"""The index of the function that takes no time."""

_ARCS_AT_ONCE = 1 << 17
_BYTES_PER_PERIOD = 35  # of a function, at the least
_WORK_PER_EDGE = 20  # beside that for each edge below it


class Hierarchy(NamedTuple):
    """Between any two vertices and at any time, some fastest path first rises and then falls.

    Vertex `v` has `rank[v]`. From rank `r`, the edges `offsets[r]:offsets[r + 1]` lead to `upper`
    ranks. `functions[edge, UP]` and `functions[edge, DOWN]` are indices in `store`, or -1.
    """

    rank: Indices
    offsets: Indices
    upper: Indices
    functions: Indices
    store: Functions


class _ArcLinks(NamedTuple):
    """Arc `a` of the skeleton stands for the functions `links[offsets[a]:offsets[a + 1]]`.

    Its own function will have the index `first + a`.
    """

    offsets: Indices
    links: Indices
    first: int


def build_hierarchy(network: RoadNetwork, advance: Callable[[float], None]) -> Hierarchy:
    """Contract level by level, on all cores. `advance` is told the share that is done."""
    skeleton = build_skeleton(network)
    roads, arcs = _roads(network, skeleton), 2 * len(skeleton.upper)
    each = 6 * SLOTS + _BYTES_PER_PERIOD * (len(network.traffic.starts) - 1)
    require_memory((roads.first + arcs) * each, f"a hierarchy of {arcs:,} arcs")
    growing = GrowingStore(roads.first + arcs, with_high=False)
    starts = np.append(0.0, network.shapes.offsets[:-1])
    ends = np.append(0.0, network.shapes.offsets[1:] - 1.0)
    ends[1:][network.graph.exits < 0] = starts[1:][network.graph.exits < 0]

    def links(part: slice) -> Functions:
        return trimmed(stretch_functions(network.traffic, starts[part], ends[part], LINK_ERROR))

    def shortcuts(part: slice) -> Functions:
        return trimmed(_shortcuts(skeleton, roads, growing.store, part.start, part.stop))

    growing.extend(in_threads(links, batches(0, roads.first)))
    work = np.cumsum(_WORK_PER_EDGE + np.diff(skeleton.below_offsets)[skeleton.lower])
    pauses = np.union1d(2 * skeleton.offsets[skeleton.levels], np.arange(0, arcs, _ARCS_AT_ONCE))
    for start, end in pairwise(pauses.tolist()):
        growing.extend(list(in_threads(shortcuts, batches(start, end))))
        advance(0.9 * work[end // 2 - 1] / work[-1])
    return _pruned(skeleton, growing.store, roads.first)


def _roads(network: RoadNetwork, skeleton: Skeleton) -> _ArcLinks:
    graph = network.graph
    proper = graph.tails != graph.heads
    tails, heads = skeleton.rank[graph.tails[proper]], skeleton.rank[graph.heads[proper]]
    keys = np.minimum(tails, heads) * graph.size + np.maximum(tails, heads)
    edges = np.searchsorted(skeleton.lower * graph.size + skeleton.upper, keys)
    arcs = 2 * edges + np.where(tails < heads, UP, DOWN)
    order = np.argsort(arcs, kind="stable")
    offsets = offsets_of(arcs[order], 2 * len(skeleton.upper))
    return _ArcLinks(offsets, 1 + graph.links[proper][order], 1 + len(graph.exits))


def _pruned(skeleton: Skeleton, store: Functions, first: int) -> Hierarchy:
    needed = needed_arcs(skeleton, store, first)
    kept = compacted(store, np.append(STAY, first + np.flatnonzero(needed)))
    functions = np.where(needed, np.cumsum(needed), -1).reshape(-1, 2)
    edges = needed.reshape(-1, 2).any(axis=1)
    offsets = offsets_of(skeleton.lower[edges], len(skeleton.rank))
    return Hierarchy(skeleton.rank, offsets, skeleton.upper[edges], functions[edges], kept)


@allocating
def _shortcuts(
    skeleton: Skeleton, roads: _ArcLinks, store: Functions, start: int, end: int
) -> Functions:
    """Return the functions of the arcs from `start` to `end`."""
    result = new_store(end - start, 64 * (end - start))
    work = new_workspace(len(skeleton.rank) + len(roads.links), (0.0, DAY))
    for arc in range(start, end):
        paths = _paths(skeleton, roads, store, arc, work.paths)
        count = fastest(store, store, paths, (0.0, DAY), work)
        result = put(result, arc - start, work.result[:count], SHORTCUT_ERROR, work.roof)
    return result


@kernel
def _paths(skeleton: Skeleton, roads: _ArcLinks, store: Functions, arc: int, paths: Indices) -> int:
    """List an arc's own links, and its ways down to a lower rank and up again."""
    count = 0
    for link in roads.links[roads.offsets[arc] : roads.offsets[arc + 1]]:
        paths[count, 0], paths[count, 1] = link, STAY
        count += 1
    tail, head = skeleton.lower[arc // 2], skeleton.upper[arc // 2]
    if arc % 2 == DOWN:
        tail, head = head, tail
    i, j = skeleton.below_offsets[tail], skeleton.below_offsets[head]
    while i < skeleton.below_offsets[tail + 1] and j < skeleton.below_offsets[head + 1]:
        down, up = skeleton.below[i], skeleton.below[j]
        if skeleton.lower[down] == skeleton.lower[up]:
            first, second = roads.first + 2 * down + DOWN, roads.first + 2 * up + UP
            if size_of(store, first) and size_of(store, second):
                paths[count, 0], paths[count, 1] = first, second
                count += 1
        i += skeleton.lower[down] <= skeleton.lower[up]
        j += skeleton.lower[up] <= skeleton.lower[down]
    return count
