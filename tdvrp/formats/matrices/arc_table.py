"""Arrival time functions that are gathered arc by arc, and never held twice."""

import numpy as np
from numpy.typing import NDArray

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.model.travel.matrices import Travel

MAX_POINTS = 500_000_000
_BLOCK = 1 << 14


class ArcTable:
    """The arrays of an explicit `Travel`, filled from the front."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.offsets = np.zeros(size * size + 1, np.int64)
        self.points = np.zeros((1, 2))

    def name(self, arc: int) -> str:
        """How messages refer to an arc."""
        return "the arc from {} to {}".format(*divmod(arc, self.size))

    def reserve(self, slot: int, count: int) -> None:
        """Make room for `count` breakpoints from this slot on. Views of `points` become invalid."""
        needed = self.offsets[slot] + count
        if needed > MAX_POINTS:
            raise InputError(f"there are more breakpoints than the limit of {MAX_POINTS:,}")
        if needed > len(self.points):
            self.points.resize((needed + _BLOCK, 2), refcheck=False)

    def put(self, slot: int, departures: object, arrivals: object) -> None:
        """Fill the next slot with breakpoints as a JSON parser gives them."""
        both = {"departures": departures, "arrivals": arrivals}
        leaving = read.array(both, "departures", None)
        arriving = read.array(both, "arrivals", len(leaving))
        if not len(leaving):
            raise InputError("it has no breakpoints")
        self.reserve(slot, len(leaving))
        first = self.offsets[slot]
        self.offsets[slot + 1] = last = first + len(leaving)
        self.points[first:last, 0], self.points[first:last, 1] = leaving, arriving

    def arrange(self, slots: NDArray[np.int64]) -> None:
        """Put the arcs in order, where arc `k` was given slot `slots[k]`. This makes a copy."""
        counts = np.diff(self.offsets)[slots]
        offsets = np.concatenate([[0], np.cumsum(counts)])
        shifts = self.offsets[slots] - offsets[:-1]
        if shifts[counts > 0].any():
            points = np.empty((offsets[-1], 2))
            for arc in range(0, len(slots), _BLOCK):
                block = slice(arc, arc + _BLOCK)
                rows = offsets[arc] + np.arange(counts[block].sum())
                points[rows] = self.points[rows + np.repeat(shifts[block], counts[block])]
            self.points = points
        self.offsets = offsets

    def finish(self) -> Travel:
        """The travel, once all arcs are there."""
        self.points.resize((self.offsets[-1], 2), refcheck=False)
        return Travel(offsets=self.offsets, points=self.points)
