"""Piecewise constant costs, such as tolls or distances, that ride along with ATFs."""

from math import inf, nextafter

from tdvrp.kernels.atf.evaluate import departure_at, rows_before, rows_up_to
from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, OVERFLOW, Rows, put
from tdvrp.kernels.compiler.jit import kernel

TIME, VALUE = 0, 1


@kernel
def cost_at(costs: Rows, time: float) -> float:
    """The cost of departing at `time`."""
    return _value(costs, max(rows_up_to(costs, TIME, time), 1))


@kernel
def compose_costs(first: Rows, first_costs: Rows, second_costs: Rows, out: Rows) -> int:
    """The costs of the ATF `first` plus `second_costs` at its arrival. Room: rows of both + 1.

    The first row's time is -inf. Where `first` never arrives, the cost means nothing.
    """
    if len(out) < len(first_costs) + len(second_costs) + 1:
        return OVERFLOW
    if len(first) == 0:
        return 0
    i = j = 1
    time, count = -inf, 0
    reached = _reaching(first, _change(second_costs, j))
    while time < inf:
        count = append_cost(out, count, time, _value(first_costs, i) + _value(second_costs, j))
        time = min(_change(first_costs, i), reached)
        if time < reached:
            i += 1
        else:
            j += 1
            reached = max(time, _reaching(first, _change(second_costs, j)))
    return count


@kernel
def select_costs(winners: Rows, first_costs: Rows, second_costs: Rows, out: Rows) -> int:
    """`second_costs` where `winners` is 1, else `first_costs`. Room: the rows of all three + 1.

    With `minimum.winners`, these are the costs of a minimum. The first row's time is -inf.
    """
    if len(out) < len(winners) + len(first_costs) + len(second_costs) + 1:
        return OVERFLOW
    turn = i = j = 1
    time, count = -inf, 0
    while time < inf:
        cost = _value(second_costs, j) if _value(winners, turn) else _value(first_costs, i)
        count = append_cost(out, count, time, cost)
        time = min(_change(winners, turn), _change(first_costs, i), _change(second_costs, j))
        turn += _change(winners, turn) == time
        i += _change(first_costs, i) == time
        j += _change(second_costs, j) == time
    return count


@kernel
def append_cost(out: Rows, count: int, time: float, value: float) -> int:
    """Let `value` hold from `time` on, after the `count` rows of `out`. Return the new count."""
    if count > 0 and out[count - 1, TIME] >= time:
        count -= 1
    if count > 0 and out[count - 1, VALUE] == value:
        return count
    put(out, count, time, value)
    return count + 1


@kernel
def _value(costs: Rows, passed: int) -> float:
    return costs[passed - 1, VALUE] if len(costs) > 0 else 0.0


@kernel
def _change(costs: Rows, passed: int) -> float:
    return costs[passed, TIME] if passed < len(costs) else inf


@kernel
def _reaching(atf: Rows, arrival: float) -> float:
    """The earliest departure that arrives at `arrival` or later."""
    if arrival == inf:
        return inf
    row = rows_before(atf, ARRIVAL, arrival)
    hit = row < len(atf) and atf[row, ARRIVAL] == arrival
    departure = atf[row, DEPARTURE] if hit else departure_at(atf, row, arrival)
    if row > 0 and departure <= atf[row - 1, DEPARTURE]:
        return nextafter(atf[row - 1, DEPARTURE], inf)
    return departure
