"""Lower and upper bounds on travel time, for the departures in each slot of the day."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.roads.functions.points import Points, arrival_on
from tdvrp.roads.network.arrays import DAY

Bounds = NDArray[np.float32]

SLOTS = 24
SLOT = DAY / SLOTS

_SINGLE_PRECISION = 2e-7
_DOUBT = 1.01
"""Bounds are those of approximations, so only a path slower by this factor is surely slower."""


@kernel
def measure(function: Points, low: Bounds, high: Bounds) -> None:
    """Set a function's bounds. In a slot that it does not touch, they are infinity and 0."""
    for slot in range(SLOTS):
        low[slot], high[slot] = inf, 0.0
    for piece in range(len(function) - 1):
        left, right = function[piece], function[piece + 1]
        slot, travel = int(np.floor(left.departure / SLOT)), left.arrival - left.departure
        while slot * SLOT < right.departure:
            until = min((slot + 1) * SLOT, right.departure)
            later = arrival_on(function, piece, until) - until
            at = slot % SLOTS
            low[at] = min(low[at], max(min(travel, later) * (1 - _SINGLE_PRECISION), 0.0))
            high[at] = max(high[at], max(travel, later) * (1 + _SINGLE_PRECISION))
            slot, travel = slot + 1, later


@kernel
def least_travel(first: float, second: Bounds, slot: int) -> float:
    """Return a lower bound on leaving in `slot`, driving at least `first`, and then `second`.

    Arriving earlier never hurts, so only the two slots after the shortest first part count.
    """
    reached = slot + int(first * (1 / SLOT))
    return first + min(second[reached % SLOTS], second[(reached + 1) % SLOTS])


@kernel
def lower_ceiling(ceiling: Bounds, first: Bounds, second: Bounds) -> None:
    """Lower `ceiling` to the upper bounds of driving `first` and then `second`."""
    for slot in range(SLOTS):
        if first[slot] < ceiling[slot]:
            reached = slot + int(first[slot] * (1 / SLOT))
            rest = max(second[reached % SLOTS], second[(reached + 1) % SLOTS])
            ceiling[slot] = min(ceiling[slot], first[slot] + rest)


@kernel
def may_be_fastest(low: Bounds, ceiling: Bounds) -> bool:
    """Return whether a function may ever be as fast as a path that takes at most `ceiling`."""
    for slot in range(SLOTS):
        if low[slot] < inf and low[slot] <= ceiling[slot] * _DOUBT:
            return True
    return False
