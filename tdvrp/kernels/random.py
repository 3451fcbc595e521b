"""Seeded random numbers that belong to one search (Steele, Lea and Flood's SplitMix)."""

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct


class Random(Struct):
    """Any `state` will do as a seed."""

    state: int


@inlined
def _next(random: Random) -> float:
    bits = np.uint64(random.state) + np.uint64(0x9E3779B97F4A7C15)
    random.state = int(np.int64(bits))
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@linked
def uniform(random: Random) -> float:
    """A number in [0, 1)."""
    return _next(random)


@inlined
def below(random: Random, bound: int) -> int:
    """An integer in [0, bound)."""
    return int(_next(random) * bound)


@inlined
def chance(random: Random, probability: float) -> bool:
    """True with this probability."""
    return probability > 0.0 and _next(random) < probability
