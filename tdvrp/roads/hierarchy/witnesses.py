"""Dropping the arcs for which, at all times, a path through higher ranks is faster."""

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.roads.functions.bounds import SLOTS, Bounds, lower_ceiling, may_be_fastest, measure
from tdvrp.roads.functions.store import Functions, points_of, size_of
from tdvrp.roads.geometry import Flags
from tdvrp.roads.hierarchy.skeleton import DOWN, UP, Skeleton


@allocating
def needed_arcs(skeleton: Skeleton, store: Functions, first: int) -> Flags:
    """Return which arcs may be part of a fastest path. Their functions begin at `first`.

    To save memory, it keeps upper bounds in the place of the store's lower ones.
    """
    ceiling, bounds = store.low[first:], np.empty((2, SLOTS), np.float32)
    for arc in range(len(ceiling)):
        if size_of(store, first + arc):  # the others' bounds are infinite already
            measure(points_of(store, first + arc), bounds[0], ceiling[arc])
    _lower_ceilings(skeleton, ceiling)
    needed = np.zeros(len(ceiling), np.bool_)
    for arc in range(len(ceiling)):
        measure(points_of(store, first + arc), bounds[0], bounds[1])
        needed[arc] = may_be_fastest(bounds[0], ceiling[arc])
    return needed


@kernel
def _lower_ceilings(skeleton: Skeleton, ceiling: Bounds) -> None:
    """Lower each arc's ceiling by the detours over its triangles, from the top down."""
    for rank in range(len(skeleton.rank) - 1, -1, -1):
        end = skeleton.offsets[rank + 1]
        for near in range(skeleton.offsets[rank], end):
            across = skeleton.offsets[skeleton.upper[near]]
            for far in range(near + 1, end):
                while skeleton.upper[across] < skeleton.upper[far]:
                    across += 1
                _detour(ceiling, 2 * far + UP, 2 * near + UP, 2 * across + UP)
                _detour(ceiling, 2 * near + UP, 2 * far + UP, 2 * across + DOWN)
                _detour(ceiling, 2 * far + DOWN, 2 * across + DOWN, 2 * near + DOWN)
                _detour(ceiling, 2 * near + DOWN, 2 * across + UP, 2 * far + DOWN)


@kernel
def _detour(ceiling: Bounds, arc: int, first: int, second: int) -> None:
    lower_ceiling(ceiling[arc], ceiling[first], ceiling[second])
