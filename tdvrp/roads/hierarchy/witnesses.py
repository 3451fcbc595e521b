"""Dropping the arcs for which, at all times, a path through higher ranks is faster."""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.roads.functions.bounds import Bounds, lower_ceiling, may_be_fastest
from tdvrp.roads.geometry import Flags
from tdvrp.roads.hierarchy.skeleton import DOWN, UP, Skeleton


def needed_arcs(skeleton: Skeleton, low: Bounds, high: Bounds) -> Flags:
    """Return which of the arcs with these bounds may be part of a fastest path. Spoils `high`."""
    needed = np.zeros(len(low), bool)
    high[low[:, 0] == inf] = inf
    _search(skeleton, low, high, needed)
    return needed


@kernel
def _search(skeleton: Skeleton, low: Bounds, ceiling: Bounds, needed: Flags) -> None:
    """From the top down, lower each arc's ceiling by the detours over its triangles."""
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
    for arc in range(len(needed)):
        needed[arc] = may_be_fastest(low[arc], ceiling[arc])


@kernel
def _detour(ceiling: Bounds, arc: int, first: int, second: int) -> None:
    lower_ceiling(ceiling[arc], ceiling[first], ceiling[second])
