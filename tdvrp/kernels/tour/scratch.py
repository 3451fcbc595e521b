"""The evaluator's working memory. No kernel relies on what another left here."""

from typing import Annotated, Any

import numpy as np
from numba import from_dtype
from numpy.typing import NDArray

from tdvrp.kernels.compiler.struct import Floats, Ints, Struct, records
from tdvrp.kernels.travel.arcs import Curve

PIECE = records(
    first="f8",  # for the starts from `first` to `last`,
    last="f8",
    early="f8",  # the clock runs linearly from `early` to `late`
    late="f8",
    money="f8",  # tolls and deadline costs so far
    length="f8",
    taken="i4",  # a bit for each break
    trail="i4",  # the last of them in `Scratch.trail`, or -1
)
SEGMENT = records(
    after="f8",  # a clock in (`after`, `until`]
    until="f8",
    origin="f8",  # becomes `value + slope * (clock - origin)`
    value="f8",
    slope="f8",
    money="f8",
    length="f8",
)
TRAIL = records(index="i4", position="i4", ahead="i4", previous="i4")
LINE = records(
    leg="i8",  # on this leg, departures from `departs` to `last_departure`
    departs="f8",
    last_departure="f8",
    arrives="f8",  # arrive linearly from `arrives` to `last_arrival`
    last_arrival="f8",
    slope="f8",  # for `LATEST`, that of the inverse
)
EARLIEST, PLANNED, LATEST = SCHEDULES = range(3)

Piece = Annotated[Any, from_dtype(PIECE)]
Line = Annotated[Any, from_dtype(LINE)]


class Pieces(Struct):
    """A buffer of linear pieces of a tour's arrival time function."""

    at: Annotated[NDArray[np.void], from_dtype(PIECE)[::1]]
    size: int


class Scratch(Struct):
    """A kernel that runs out of room sets `overflowed` and calls its tour infeasible."""

    arc: Curve
    curve: Curve
    next_curve: Curve
    pieces: Pieces
    next_pieces: Pieces
    segments: Annotated[NDArray[np.void], from_dtype(SEGMENT)[::1]]
    segment_count: int
    trail: Annotated[NDArray[np.void], from_dtype(TRAIL)[::1]]
    trail_size: int
    best_trail: int  # the breaks of the tour priced last
    overflowed: bool
    lines: Annotated[NDArray[np.void], from_dtype(LINE)[:, ::1]]  # [schedule, action]: see `legs`
    stack: Ints
    seen: Ints  # by action: the `stamp` at which it was last met
    stamp: int
    bounds: Floats  # by gap, as are the next two
    delivery_bounds: Floats
    later_bounds: Floats  # the least of `delivery_bounds` from a gap on
    ticks: int  # work done, in steps of about one visit

    def allocate(self, room: int, longest_arc: int) -> None:
        """Make the buffers hold `room` breakpoints or pieces, and any one arc."""
        self.arc = Curve(x=np.empty(longest_arc), y=np.empty(longest_arc))
        self.curve, self.next_curve = (Curve(x=np.empty(room), y=np.empty(room)) for _ in "ab")
        self.pieces, self.next_pieces = (Pieces(at=np.empty(room, PIECE)) for _ in "ab")
        self.segments, self.trail = np.empty(room, SEGMENT), np.empty(room, TRAIL)
        self.overflowed = False
        self._buffers = self.curve, self.next_curve, self.pieces, self.next_pieces  # they swap

    def grow(self) -> None:
        """Make more room after an overflow."""
        self.allocate(4 * len(self.segments), len(self.arc.x))
