"""The faster of two ATFs."""

from math import inf, nextafter

from tdvrp.kernels.atf.costs import append_cost
from tdvrp.kernels.atf.evaluate import arrival_at
from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, OVERFLOW, TIE, Rows, append, copy, waits
from tdvrp.kernels.compiler.jit import kernel


@kernel
def minimum(first: Rows, second: Rows, out: Rows) -> int:
    """The earlier arrival for each departure, in linear time. Room: twice the rows of both."""
    if len(out) < 2 * (len(first) + len(second)):
        return OVERFLOW
    if len(first) == 0 or len(second) == 0:
        return copy(first, out) + copy(second, out)
    i, j, lag = _start(first, second)
    before, count = -inf, 0
    if i == j == 1:
        count = append(out, count, -inf, min(first[0, ARRIVAL], second[0, ARRIVAL]))
    while i < len(first) or j < len(second):
        time = min(_knot(first, i), _knot(second, j))
        first_at, second_at = arrival_at(first, i, time), arrival_at(second, j, time)
        first_after, next_i = _pass(first, i, time, first_at)
        second_after, next_j = _pass(second, j, time, second_at)
        lag_at, lag_after = _lag(first_at, second_at), _lag(first_after, second_after)
        if lag * lag_at < 0:
            crossing = _crossing(before, lag, time, lag_at)
            arrival = min(arrival_at(first, i, crossing), arrival_at(second, j, crossing))
            count = append(out, count, min(crossing, arrival), arrival)
        first_bends = next_i > i and min(lag_at, lag_after) <= 0
        if first_bends or (next_j > j and max(lag_at, lag_after) >= 0):
            count = append(out, count, time, min(first_at, second_at))
            count = append(out, count, time, min(first_after, second_after))
        i, j, before, lag = next_i, next_j, time, lag_after
    return count


@kernel
def winners(first: Rows, second: Rows, out: Rows) -> int:
    """A cost function that is 1 where `second` is faster, else 0. Room: twice the rows of both + 1.

    `costs.select_costs` turns it into the costs of the minimum. Where the two only touch, or
    exactly where they cross, either may be named.
    """
    if len(out) < 2 * (len(first) + len(second)) + 1:
        return OVERFLOW
    if len(first) == 0 or len(second) == 0:
        return append_cost(out, 0, -inf, 1.0 if len(second) > 0 else 0.0)
    i, j, lag = _start(first, second)
    before, since, count = -inf, -inf, 0
    while i < len(first) or j < len(second):
        time = min(_knot(first, i), _knot(second, j))
        first_at, second_at = arrival_at(first, i, time), arrival_at(second, j, time)
        first_after, i = _pass(first, i, time, first_at)
        second_after, j = _pass(second, j, time, second_at)
        lag_at = _lag(first_at, second_at)
        if lag * lag_at < 0:
            count = append_cost(out, count, since, 1.0 if lag > 0 else 0.0)
            since = max(since, _crossing(before, lag, time, lag_at))
            count = append_cost(out, count, since, 1.0 if lag_at > 0 else 0.0)
        else:
            count = append_cost(out, count, since, 1.0 if max(lag, lag_at) > 0 else 0.0)
        stepped = first_after > first_at or second_after > second_at
        since = nextafter(time, inf) if stepped else time
        before, lag = time, _lag(first_after, second_after)
    return append_cost(out, count, since, 1.0 if lag > 0 else 0.0)


@kernel
def _start(first: Rows, second: Rows) -> tuple[int, int, float]:
    """The first finite row of each, and the lag of `first` long ago if only one of them waits."""
    i, j = int(waits(first)), int(waits(second))
    return i, j, 0.0 if i == j else (i - j) * inf


@kernel
def _knot(atf: Rows, row: int) -> float:
    return atf[row, DEPARTURE] if row < len(atf) else inf


@kernel
def _pass(atf: Rows, row: int, time: float, arrival: float) -> tuple[float, int]:
    """Move past the rows at `time`. Return the arrival just after it, and the next row."""
    while row < len(atf) and atf[row, DEPARTURE] == time:
        arrival = atf[row, ARRIVAL]
        row += 1
    return arrival, row


@kernel
def _lag(arrival: float, other: float) -> float:
    return arrival - other if abs(arrival - other) > TIE else 0.0


@kernel
def _crossing(before: float, lag_before: float, time: float, lag: float) -> float:
    if before == -inf:
        return time - abs(lag)
    return min(before + (time - before) * lag_before / (lag_before - lag), time)
