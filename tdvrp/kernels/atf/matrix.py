"""ATFs of speed profiles, and operations on all the arcs of a matrix."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.atf.approximate import approximate
from tdvrp.kernels.atf.evaluate import restrict, travel_range
from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, OVERFLOW, Offsets, Rows, append, copy
from tdvrp.kernels.atf.tighten import tighten
from tdvrp.kernels.compiler.jit import kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@kernel
def drive(length: float, boundaries: Floats, speeds: Floats, out: Rows) -> int:
    """The ATF of an arc under positive speeds (Ichoua, Gendreau and Potvin, 2003).

    `speeds[k]` holds from `boundaries[k]` on, and the first also before. The breakpoints are where
    the departure or the arrival passes a change of speed. Room: twice the boundaries.
    """
    periods = len(boundaries)
    if len(out) < 2 * periods:
        return OVERFLOW
    if length == inf:
        return 0
    # The next boundary that the departure and the arrival will pass, and the way to each of them.
    leave = reach = 1
    leave_way = reach_way = 0.0
    count = 0
    while leave < periods and length > 0:
        if reach < periods and reach_way - length <= leave_way:
            arrival, changes = boundaries[reach], speeds[reach] != speeds[reach - 1]
            departure = boundaries[leave] - (leave_way - reach_way + length) / speeds[leave - 1]
            reach_way += _way(boundaries, speeds, reach)
            reach += 1
        else:
            departure, changes = boundaries[leave], speeds[leave] != speeds[leave - 1]
            passed = reach_way - _way(boundaries, speeds, reach - 1)
            arrival = boundaries[reach - 1] + (leave_way + length - passed) / speeds[reach - 1]
            leave_way += _way(boundaries, speeds, leave)
            leave += 1
        if changes and (count == 0 or departure > out[count - 1, DEPARTURE]):
            count = append(out, count, departure, max(arrival, departure))
    return count if count > 0 else append(out, 0, 0.0, length / speeds[0])


@kernel
def _way(boundaries: Floats, speeds: Floats, period: int) -> float:
    """How far a vehicle gets in a period; 0 for the last, which has no end."""
    if period + 1 == len(boundaries):
        return 0.0
    return (boundaries[period + 1] - boundaries[period]) * speeds[period]


@kernel
def drive_all(
    lengths: Floats, classes: Ints, boundaries: Floats, speeds: Floats, out: Rows, offsets: Offsets
) -> None:
    """Write the ATF of each arc, with the speeds of its class, to `out` and `offsets`."""
    offsets[0] = 0
    for arc in range(len(lengths)):
        count = drive(lengths[arc], boundaries, speeds[classes[arc]], out[offsets[arc] :])
        offsets[arc + 1] = offsets[arc] + count


@kernel
def restrict_all(
    points: Rows,
    offsets: Offsets,
    horizon: tuple[float, float],
    stay: int,
    out: Rows,
    ends: Offsets,
) -> None:
    """Restrict each arc to the horizon, and let the arc `stay` take no time.

    They are written to `out` from row `ends[0]` on, and the rest of `ends` tells where each ends.
    On an infinite side of the horizon an arc keeps its own end. Room: the rows + 2 for each arc.
    """
    for arc in range(len(offsets) - 1):
        atf, target = points[offsets[arc] : offsets[arc + 1]], out[ends[arc] :]
        earliest, latest = horizon
        if earliest == -inf:
            earliest = min(atf[0, DEPARTURE] if len(atf) > 0 else 0.0, latest)
        if latest == inf:
            latest = max(atf[-1, DEPARTURE] if len(atf) > 0 else 0.0, earliest)
        if arc == stay:
            count = append(target, append(target, 0, earliest, earliest), latest, latest)
        else:
            count = restrict(atf, earliest, latest, target)
            if horizon[1] == inf and count > 0 and latest == atf[-1, DEPARTURE]:
                count = append(target, count, latest, atf[-1, ARRIVAL])  # a final step
        ends[arc + 1] = ends[arc] + count


@kernel
def approximate_all(
    points: Rows, offsets: Offsets, share: float, out: Rows, ends: Offsets, scratch: Rows
) -> None:
    """Approximate each arc within `share` of its least travel time, as `restrict_all` writes.

    Room: all rows in `out`, and 4 times the longest arc's in `scratch`.
    """
    for arc in range(len(offsets) - 1):
        atf = points[offsets[arc] : offsets[arc + 1]]
        least = travel_range(atf)[0]
        error = share * least if least < inf else 0.0
        count = approximate(atf, error, scratch)
        if count < len(atf):
            count = tighten(atf, scratch[:count], error)
        ends[arc + 1] = ends[arc] + copy(scratch[:count], out[ends[arc] :])
