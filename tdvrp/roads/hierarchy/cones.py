"""Cones: an address's functions to, or from, the ranks above it (Geisberger and Sanders, 2010)."""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating
from tdvrp.roads.functions.bounds import lower_ceiling, may_be_fastest
from tdvrp.roads.functions.envelope import fastest, new_workspace
from tdvrp.roads.functions.store import Functions, copy_function, new_store, put, selected
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.budget import CONE_ERROR
from tdvrp.roads.hierarchy.contraction import STAY, Hierarchy
from tdvrp.roads.hierarchy.skeleton import UP
from tdvrp.roads.network.arrays import Span


class Cone(NamedTuple):
    """A function for each of `ranks`."""

    ranks: Indices
    store: Functions


@allocating
def grow_cone(hierarchy: Hierarchy, roots: Cone, side: int, span: Span) -> Cone:
    """Return the forward cone (`UP`) over `span`, or the backward cone (`DOWN`) over a whole day.

    `roots` joins the address to the hierarchy. The cone's store begins with their functions.
    """
    ranks, place = _reached(hierarchy, roots.ranks, side)
    first, following, paths = _paths(hierarchy, roots.ranks, ranks, place, side)
    base = len(roots.ranks)
    store = new_store(base + len(ranks), len(roots.store.points) + 128 * len(ranks))
    for root in range(base):
        copy_function(roots.store, root, store, root)
    work = new_workspace(len(paths), span)
    for index in range(len(ranks)):
        path, count = first[index], 0
        while path >= 0:
            work.paths[count, side], work.paths[count, 1 - side] = paths[path, 0], paths[path, 1]
            path, count = following[path], count + 1
        firsts, seconds = (store, hierarchy.store) if side == UP else (hierarchy.store, store)
        count = fastest(firsts, seconds, count, span, work)
        store = put(store, base + index, work.result[:count], CONE_ERROR, work.roof)
    return _pruned(hierarchy, Cone(ranks, store), place, side)


@allocating
def _reached(hierarchy: Hierarchy, roots: Indices, side: int) -> tuple[Indices, Indices]:
    """Return the cone's ranks in order, and each rank's place among them, or -1."""
    size = len(hierarchy.rank)
    place, ranks, count = np.full(size, -1), np.empty(size, np.int64), 0
    for root in roots:
        place[root] = 0
    for rank in range(size):
        if place[rank] >= 0:
            place[rank], ranks[count] = count, rank
            count += 1
            for edge in range(hierarchy.offsets[rank], hierarchy.offsets[rank + 1]):
                if hierarchy.functions[edge, side] >= 0:
                    place[hierarchy.upper[edge]] = 0
    return ranks[:count], place


@allocating
def _paths(
    hierarchy: Hierarchy, roots: Indices, ranks: Indices, place: Indices, side: int
) -> tuple[Indices, Indices, Indices]:
    """Return linked lists of the paths to each place, as (cone's function, hierarchy's)."""
    room = len(roots)
    for rank in ranks:
        room += hierarchy.offsets[rank + 1] - hierarchy.offsets[rank]
    first, following = np.full(len(ranks), -1), np.full(room, -1)
    paths, count = np.empty((room, 2), np.int64), 0
    for root in range(len(roots)):
        paths[count, 0], paths[count, 1] = root, STAY
        following[count], first[place[roots[root]]] = first[place[roots[root]]], count
        count += 1
    for index in range(len(ranks)):
        for edge in range(hierarchy.offsets[ranks[index]], hierarchy.offsets[ranks[index] + 1]):
            function = hierarchy.functions[edge, side]
            if function >= 0:
                upper = place[hierarchy.upper[edge]]
                paths[count, 0], paths[count, 1] = len(roots) + index, function
                following[count], first[upper] = first[upper], count
                count += 1
    return first, following, paths


@allocating
def _pruned(hierarchy: Hierarchy, cone: Cone, place: Indices, side: int) -> Cone:
    """Drop the roots, and each rank that a path over a higher one always beats."""
    base = len(cone.store.low) - len(cone.ranks)
    ceiling = cone.store.high[base:].copy()
    for index in range(len(cone.ranks) - 1, -1, -1):
        rank = cone.ranks[index]
        for edge in range(hierarchy.offsets[rank], hierarchy.offsets[rank + 1]):
            function, upper = hierarchy.functions[edge, 1 - side], place[hierarchy.upper[edge]]
            if function >= 0 and upper >= 0:
                if side == UP:
                    lower_ceiling(ceiling[index], ceiling[upper], hierarchy.store.high[function])
                else:
                    lower_ceiling(ceiling[index], hierarchy.store.high[function], ceiling[upper])
    kept, ranks, count = cone.ranks.copy(), cone.ranks.copy(), 0
    for index in range(len(cone.ranks)):
        if may_be_fastest(cone.store.low[base + index], ceiling[index]):
            kept[count], ranks[count] = base + index, cone.ranks[index]
            count += 1
    return Cone(ranks[:count], selected(cone.store, kept[:count]))
