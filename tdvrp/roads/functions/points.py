"""Clipping, composition and minimum of functions that carry their distances along.

A function is an array of `POINT`s by strictly rising departure, and is linear between them. A
point's `meters` hold up to the next. One that runs from 0 to `DAY` repeats daily; one without
points never arrives. Each kernel writes to the start of `out` and returns the number of points.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.roads.network.arrays import DAY

POINT = np.dtype([("departure", np.float64), ("arrival", np.float64), ("meters", np.float32)])
Points = NDArray[Any]

_TIE = 1e-9


@kernel
def append(out: Points, count: int, departure: float, arrival: float, meters: float) -> int:
    """Add a point. Where rounding has spoilt the order, the later arrival counts."""
    if count > 0:
        arrival = max(arrival, out[count - 1].arrival)
        if departure <= out[count - 1].departure:
            count -= 1
            departure = out[count].departure
    if count == len(out):
        raise MemoryError("an arrival time function has too many breakpoints")
    out[count].departure = departure
    out[count].arrival = arrival
    out[count].meters = meters
    return count + 1


@kernel
def arrival_on(function: Points, piece: int, time: float) -> float:
    """Return the arrival for a departure between point `piece` and the next."""
    left, right = function[piece], function[piece + 1]
    share = (time - left.departure) / (right.departure - left.departure)
    return left.arrival + share * (right.arrival - left.arrival)


@kernel
def clip(function: Points, start: float, end: float, out: Points) -> int:
    """Return the part from `start` to `end` of a function that covers them or repeats daily."""
    last, shift = len(function) - 1, 0.0
    if start < function[0].departure or end > function[last].departure:
        shift = np.floor(start / DAY) * DAY
    piece, above = 0, last
    while above - piece > 1:
        middle = (piece + above) // 2
        if function[middle].departure + shift <= start:
            piece = middle
        else:
            above = middle
    arrival = arrival_on(function, piece, start - shift) + shift
    count = append(out, 0, start, arrival, function[piece].meters)
    while function[piece + 1].departure + shift < end:
        piece += 1
        if piece == last:
            piece, shift = 0, shift + DAY
        point = function[piece]
        count = append(out, count, point.departure + shift, point.arrival + shift, point.meters)
    arrival = arrival_on(function, piece, end - shift) + shift
    return append(out, count, end, arrival, function[piece].meters)


@kernel
def compose(first: Points, second: Points, out: Points) -> int:
    """Write `first` and then `second`, which covers all of its arrivals and a little more."""
    piece = count = 0
    for i in range(len(first)):
        point = first[i]
        while second[piece + 1].departure <= point.arrival:
            piece += 1
            knot, before = second[piece], first[i - 1]
            share = (knot.departure - before.arrival) / (point.arrival - before.arrival)
            time = before.departure + share * (point.departure - before.departure)
            meters = before.meters + knot.meters
            count = append(out, count, min(time, point.departure), knot.arrival, meters)
        arrival = arrival_on(second, piece, point.arrival)
        count = append(out, count, point.departure, arrival, point.meters + second[piece].meters)
    return count


@kernel
def minimum(first: Points, second: Points, out: Points) -> int:
    """Return the faster of two functions on the same interval. `first` wins a tie."""
    time, arrival = first[0].departure, first[0].arrival
    lag = arrival - second[0].arrival - _TIE
    start = second[0] if lag > 0 else first[0]
    count = append(out, 0, time, start.arrival, start.meters)
    i = j = 0
    while i < len(first) - 1:
        knot, other_knot = first[i + 1], second[j + 1]
        until = min(knot.departure, other_knot.departure)
        later = knot.arrival if knot.departure == until else arrival_on(first, i, until)
        other = (
            other_knot.arrival if other_knot.departure == until else arrival_on(second, j, until)
        )
        new_lag = later - other - _TIE
        if (lag > 0) != (new_lag > 0):
            share = lag / (lag - new_lag)
            crossing = min(time + share * (until - time), until)
            meters = second[j].meters if new_lag > 0 else first[i].meters
            count = append(out, count, crossing, arrival + share * (later - arrival), meters)
        winner = other_knot if new_lag > 0 else knot
        if winner.departure == until:
            count = append(out, count, until, winner.arrival, winner.meters)
        i += knot.departure == until
        j += other_knot.departure == until
        time, arrival, lag = until, later, new_lag
    return count
