"""The values of an ATF and of its inverse."""

from math import inf

from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, OVERFLOW, Rows, append, waits
from tdvrp.kernels.compiler.jit import kernel

_ROUNDING = 2.0**-52


@kernel
def evaluate(atf: Rows, departure: float) -> float:
    """The arrival for a departure above -inf, in logarithmic time. It is inf if there is none."""
    if len(atf) == 0:
        return inf
    return arrival_at(atf, rows_before(atf, DEPARTURE, departure), departure)


@kernel
def invert(atf: Rows, arrival: float) -> float:
    """The latest departure that arrives by `arrival`, or -inf if none does.

    Rounding errs early: `evaluate` never finds the result late.
    """
    if len(atf) == 0:
        return -inf
    if arrival == inf:
        return atf[-1, DEPARTURE] if atf[-1, ARRIVAL] == inf else inf
    row = rows_up_to(atf, ARRIVAL, arrival)
    departure = departure_at(atf, row, arrival)
    if departure == -inf:
        return departure
    floor = atf[row - 1, DEPARTURE] if row > 0 else -inf
    nudge = _ROUNDING * max(abs(departure), abs(arrival), 1.0)
    while departure > floor and arrival_at(atf, row, departure) > arrival:
        departure = max(departure - nudge, floor)
        nudge *= 2
    return departure


@kernel
def travel_range(atf: Rows) -> tuple[float, float]:
    """The least and the greatest travel time. With a wait or a deadline the greatest is inf."""
    least, greatest = inf, inf if len(atf) == 0 else 0.0
    for row in range(len(atf)):
        travel = atf[row, ARRIVAL] - atf[row, DEPARTURE]
        least, greatest = min(least, travel), max(greatest, travel)
    return least, greatest


@kernel
def restrict(atf: Rows, earliest: float, latest: float, out: Rows) -> int:
    """The ATF between two finite departures, with constant travel times beyond. Room: rows + 2."""
    if len(out) < len(atf) + 2:
        return OVERFLOW
    if evaluate(atf, earliest) == inf:
        return 0
    row = rows_before(atf, DEPARTURE, earliest)
    count = append(out, 0, earliest, arrival_at(atf, row, earliest))
    while row < len(atf) and atf[row, DEPARTURE] < latest:
        count = append(out, count, atf[row, DEPARTURE], atf[row, ARRIVAL])
        row += 1
    arrival = arrival_at(atf, row, latest)
    return count if arrival == inf else append(out, count, latest, arrival)


@kernel
def rows_before(rows: Rows, column: int, time: float) -> int:
    """How many rows are below `time` in `column`."""
    low, high = 0, len(rows)
    while low < high:
        middle = (low + high) >> 1
        if rows[middle, column] < time:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def rows_up_to(rows: Rows, column: int, time: float) -> int:
    """How many rows are at most `time` in `column`."""
    low, high = 0, len(rows)
    while low < high:
        middle = (low + high) >> 1
        if rows[middle, column] <= time:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def arrival_at(atf: Rows, row: int, departure: float) -> float:
    """The arrival for a departure that is after row `row - 1` and not after row `row`."""
    if row == len(atf):
        arrival = atf[row - 1, ARRIVAL] + (departure - atf[row - 1, DEPARTURE])
    elif row == 0:
        arrival = atf[0, ARRIVAL] - (atf[0, DEPARTURE] - departure)
    else:
        low, high, end = atf[row - 1, ARRIVAL], atf[row, ARRIVAL], atf[row, DEPARTURE]
        slope = (high - low) / (end - atf[row - 1, DEPARTURE])
        arrival = max(high - (end - departure) * slope, low)
    return max(arrival, departure)


@kernel
def departure_at(atf: Rows, row: int, arrival: float) -> float:
    """The latest departure for an arrival that is before row `row` and not before `row - 1`."""
    if row == len(atf):
        departure = atf[row - 1, DEPARTURE] + (arrival - atf[row - 1, ARRIVAL])
    elif row == 0:
        departure = -inf if waits(atf) else atf[0, DEPARTURE] - (atf[0, ARRIVAL] - arrival)
    else:
        low, high, start = atf[row - 1, DEPARTURE], atf[row, DEPARTURE], atf[row - 1, ARRIVAL]
        slope = (high - low) / (atf[row, ARRIVAL] - start)
        departure = min(low + (arrival - start) * slope, high)
    return min(departure, arrival)
