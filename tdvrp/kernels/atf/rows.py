"""Reading and writing the rows of an ATF."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.jit import kernel

Rows = NDArray[np.float64]
Offsets = NDArray[np.int64]

DEPARTURE, ARRIVAL = 0, 1
OVERFLOW = -1
TIE = 1e-9
"""Times that differ by no more than this differ by rounding only."""


@kernel
def waits(atf: Rows) -> bool:
    """Whether all early departures arrive at the same time."""
    return len(atf) > 0 and atf[0, DEPARTURE] == -inf


@kernel
def put(out: Rows, row: int, time: float, value: float) -> None:
    """Set one row."""
    out[row, 0] = time
    out[row, 1] = value


@kernel
def copy(rows: Rows, out: Rows) -> int:
    """Copy an ATF or a cost function. `out` may overlap it if it starts no later."""
    if len(out) < len(rows):
        return OVERFLOW
    for row in range(len(rows)):
        put(out, row, rows[row, 0], rows[row, 1])
    return len(rows)


@kernel
def append(out: Rows, count: int, departure: float, arrival: float) -> int:
    """Add a breakpoint to the `count` rows of `out`, which has room, and return the new count.

    Rounding cannot make the function decrease, and a plateau or a step keeps only its two ends.
    """
    if count > 0:
        last_departure, last_arrival = out[count - 1, DEPARTURE], out[count - 1, ARRIVAL]
        if departure <= last_departure:
            if arrival <= last_arrival:
                return count
            departure = last_departure
            if count > 1 and out[count - 2, DEPARTURE] == departure:
                count -= 1
        elif arrival <= last_arrival:
            arrival = last_arrival
            if count > 1 and out[count - 2, ARRIVAL] == arrival:
                count -= 1
    put(out, count, departure, arrival)
    return count + 1


@kernel
def simplify(atf: Rows) -> int:
    """Drop, in place, the inner rows at which the slope does not change. Return the new count."""
    count = min(len(atf), 1)
    least, most = -inf, inf  # the slopes from the last kept row that pass all dropped rows
    for row in range(1, len(atf)):
        departure, arrival = atf[row, DEPARTURE], atf[row, ARRIVAL]
        if row + 1 < len(atf):
            start, level = atf[count - 1, DEPARTURE], atf[count - 1, ARRIVAL]
            if -inf < start < departure < atf[row + 1, DEPARTURE]:
                least = max(least, (arrival - TIE - level) / (departure - start))
                most = min(most, (arrival + TIE - level) / (departure - start))
                slope = (atf[row + 1, ARRIVAL] - level) / (atf[row + 1, DEPARTURE] - start)
                if least <= slope <= most:
                    continue
        count = append(atf, count, departure, arrival)
        least, most = -inf, inf
    return count
