"""Lower envelopes of lines that come steepest first, each line in constant amortised time.

Line `row` is the segment from that row of `points` to the next.
"""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, Offsets, Rows
from tdvrp.kernels.compiler.jit import allocating, kernel

NONE = -1
PIECE = np.dtype([("line", "i8"), ("since", "f8"), ("previous", "i8"), ("next", "i8")])


class Envelopes(NamedTuple):
    """Many envelopes, each a linked list of pieces from its `first` to its `last`."""

    points: Rows
    pieces: np.ndarray
    used: Offsets
    first: Offsets
    last: Offsets


@allocating
def envelopes(points: Rows, count: int, room: int) -> Envelopes:
    """`count` empty envelopes, to which `room` lines in all can be added."""
    first, last = np.full(count, NONE), np.full(count, NONE)
    return Envelopes(points, np.empty(room, PIECE), np.full(1, 0), first, last)


@kernel
def add_line(hulls: Envelopes, index: int, line: int, start: float, end: float) -> None:
    """Lower the envelope `index`, which is over (start, end), by its flattest line so far."""
    points, pieces = hulls.points, hulls.pieces
    top, since = hulls.last[index], start
    if top != NONE and height(points, line, end) >= height(points, pieces[top].line, end):
        return
    while top != NONE:
        rival, begins = pieces[top].line, pieces[top].since
        behind = height(points, line, begins) - height(points, rival, begins)
        if behind > 0:
            ahead = max(height(points, rival, end) - height(points, line, end), 0.0)
            since = min(begins + (end - begins) * behind / (behind + ahead), end)
            break
        top = pieces[top].previous
    new = hulls.used[0]
    hulls.used[0] += 1
    piece = pieces[new]
    piece.line, piece.since, piece.previous, piece.next = line, since, top, NONE
    if top == NONE:
        hulls.first[index] = new
    else:
        pieces[top].next = new
    hulls.last[index] = new


@kernel
def slope(points: Rows, line: int) -> float:
    """How fast the line's arrival grows."""
    rise = points[line + 1, ARRIVAL] - points[line, ARRIVAL]
    return rise / (points[line + 1, DEPARTURE] - points[line, DEPARTURE])


@kernel
def height(points: Rows, line: int, time: float) -> float:
    """The line's arrival, exact at both its ends."""
    if time == points[line + 1, DEPARTURE]:
        return points[line + 1, ARRIVAL]
    arrival = points[line, ARRIVAL] + (time - points[line, DEPARTURE]) * slope(points, line)
    return max(arrival, time)
