"""The arrival time function of one arc: evaluate it, invert it, or list its breakpoints.

All times must be finite. No road gives an infinite arrival.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Floats, Struct
from tdvrp.kernels.instance import CONSTANT, EXPLICIT, PROFILED, Network, StepTable
from tdvrp.kernels.travel.prefetch import prefetch


class Curve(Struct):
    """A buffer for the breakpoints (x, y) of a piecewise linear function."""

    x: Floats
    y: Floats
    size: int


@inlined
def arrival(network: Network, here: int, there: int, departure: float) -> float:
    """When a vehicle arrives, and has parked."""
    if network.form == CONSTANT:
        return departure + constant_time(network, here, there)
    return _arrival(network, here, there, departure)


@inlined
def latest_departure(network: Network, here: int, there: int, deadline: float) -> float:
    """The latest departure that arrives by `deadline`, on an arc that has a road."""
    if network.form == CONSTANT:
        return deadline - constant_time(network, here, there)
    return _latest_departure(network, here, there, deadline)


@inlined
def fetch_detour(network: Network, here: int, by: int, there: int) -> None:
    """Start to load the breakpoints of two legs, so that the waits for memory overlap."""
    if network.form == EXPLICIT:
        _fetch(network, here, by)
        _fetch(network, by, there)


@inlined
def _fetch(network: Network, here: int, there: int) -> None:
    if not is_free(network, here, there):
        first = network.offsets[here * network.size + there]
        for line in range(5):  # of the cache, with four breakpoints each
            prefetch(network.points, first + 4 * line)


@inlined
def constant_time(network: Network, here: int, there: int) -> float:
    """The travel time in a constant network. The smaller table is kinder to the cache."""
    return network.least[here, there] if network.whole else network.times[here, there]


@inlined
def length(network: Network, here: int, there: int) -> float:
    """The distance, at its least if it depends on the time; 0 where distances do not matter."""
    if not network.measured:
        return 0.0
    way = network.shortest[here, there] if network.whole else network.lengths[here, there]
    if network.time_share > 0.0:
        return way + network.time_share * constant_time(network, here, there)
    return way


@inlined
def parking(network: Network, here: int, there: int) -> float:
    """The time that a leg takes beside its driving: to park, and to walk from and to doors."""
    if network.parks and max(here, there) < network.size:
        if network.spot[here] != network.spot[there]:
            return network.leaving[here] + network.parking[there]
    return 0.0


@inlined
def is_free(network: Network, here: int, there: int) -> bool:
    """Whether a leg takes no driving: it stays where it is, or an end of it is "anywhere"."""
    return here == there or max(here, there) == network.size


@inlined
def step_rows(network: Network, table: StepTable, here: int, there: int) -> tuple[int, int]:
    """The first row and the end of a leg's step function in a table that is in use."""
    if is_free(network, here, there):
        return 0, 0
    arc = here * network.size + there
    return table.offsets[arc], table.offsets[arc + 1]


@inlined
def step_row_at(network: Network, table: StepTable, first: int, end: int, time: float) -> int:
    """Which of these rows holds for a departure. There must be one."""
    steps, time = table.steps, time + 2.0 * network.grace
    row = first + int(_share_of_day(network, time) * (end - first))
    while row + 1 < end and steps[row + 1].time <= time:
        row += 1
    while row > first and steps[row].time > time:
        row -= 1
    return row


@linked
def step_value(network: Network, table: StepTable, here: int, there: int, time: float) -> float:
    """A leg's toll or distance for a departure, from a table that is in use; 0 if it has none."""
    first, end = step_rows(network, table, here, there)
    return table.steps[step_row_at(network, table, first, end, time)].value if first < end else 0.0


@inlined
def _share_of_day(network: Network, time: float) -> float:
    return min(max((time - network.dawn) * network.per_horizon, 0.0), 0.999999)


@inlined
def _period(network: Network, time: float) -> int:
    period = network.periods[int(_share_of_day(network, time) * len(network.periods))]
    while time >= network.boundaries[period + 1]:
        period += 1
    return period


@inlined
def first_departing_from(network: Network, first: int, end: int, time: float) -> int:
    """The first breakpoint in `first:end` that departs at `time` or later, or else `end`."""
    points = network.points
    k = min(first + 1 + int(_share_of_day(network, time) * (end - first - 1)), end)
    while k < end and points[k].departure < time:
        k += 1
    while k > first and points[k - 1].departure >= time:
        k -= 1
    return k


@inlined
def first_arriving_after(network: Network, first: int, end: int, time: float) -> int:
    """The first breakpoint in `first:end` that arrives later than `time`, or else `end`."""
    points = network.points
    k = min(first + 1 + int(_share_of_day(network, time) * (end - first - 1)), end)
    while k < end and points[k].arrival <= time:
        k += 1
    while k > first and points[k - 1].arrival > time:
        k -= 1
    return k


@linked
def _arrival(network: Network, here: int, there: int, time: float) -> float:
    delay = parking(network, here, there)
    if is_free(network, here, there):
        return time + delay
    if network.form == PROFILED:
        left, speeds = network.times[here, there], network.speeds[network.classes[here, there]]
        period = _period(network, time)
        while time + left / speeds[period] > network.boundaries[period + 1]:
            left -= (network.boundaries[period + 1] - time) * speeds[period]
            period += 1
            time = network.boundaries[period]
        return time + left / speeds[period] + delay
    arc = here * network.size + there
    first, end = network.offsets[arc], network.offsets[arc + 1]
    if first == end:
        return inf
    k = first_departing_from(network, first, end, time - network.grace)
    before, after = network.points[max(k - 1, first)], network.points[min(k, end - 1)]
    if k == first or k == end:
        return after.arrival + (time - after.departure) + delay
    if time >= after.departure:
        return after.arrival + delay
    share = (time - before.departure) / (after.departure - before.departure)
    return before.arrival + share * (after.arrival - before.arrival) + delay


@linked
def _latest_departure(network: Network, here: int, there: int, time: float) -> float:
    time -= parking(network, here, there)
    if is_free(network, here, there):
        return time
    if network.form == PROFILED:
        left, speeds = network.times[here, there], network.speeds[network.classes[here, there]]
        period = _period(network, time)
        while time - left / speeds[period] < network.boundaries[period]:
            left -= (time - network.boundaries[period]) * speeds[period]
            time = network.boundaries[period]
            period -= 1
        return time - left / speeds[period]
    arc, points = here * network.size + there, network.points
    first, end = network.offsets[arc], network.offsets[arc + 1]
    k = first_arriving_after(network, first, end, time)
    before, after = points[max(k - 1, first)], points[min(k, end - 1)]
    if k == first or k == end:
        return after.departure + (time - after.arrival)
    share = (time - before.arrival) / (after.arrival - before.arrival)
    return before.departure + share * (after.departure - before.departure)


@inlined
def append(curve: Curve, x: float, y: float) -> None:
    """Add a breakpoint; the caller has made sure of the room."""
    curve.x[curve.size], curve.y[curve.size] = x, y
    curve.size += 1


@linked
def trace(network: Network, here: int, there: int, early: float, late: float, out: Curve) -> None:
    """The arc's function for departures from `early` to `late`: both ends, and all between."""
    out.size = 0
    append(out, early, arrival(network, here, there, early))
    if network.form != CONSTANT and not is_free(network, here, there):
        delay = parking(network, here, there)
        if network.form == PROFILED:
            _trace_profile(network, network.classes[here, there], delay, late, out)
        else:
            arc = here * network.size + there
            first, end = network.offsets[arc], network.offsets[arc + 1]
            for k in range(first_departing_from(network, first, end, early - network.grace), end):
                point = network.points[k]
                if point.departure >= late - network.grace:
                    break
                append(out, max(point.departure, early), point.arrival + delay)
    append(out, late, max(arrival(network, here, there, late), out.y[out.size - 1]))


@inlined
def _trace_profile(network: Network, kind: int, delay: float, late: float, out: Curve) -> None:
    """Move departure and arrival on by equal stretches of road, until either meets a boundary."""
    boundaries, speeds = network.boundaries, network.speeds[kind]
    leave, reach = out.x[0], out.y[0] - delay
    leaving, reaching = _period(network, leave), _period(network, reach)
    while True:
        behind = (boundaries[leaving + 1] - leave) * speeds[leaving]
        ahead = (boundaries[reaching + 1] - reach) * speeds[reaching]
        road = max(min(behind, ahead), 0.0)
        leave += road / speeds[leaving]
        reach += road / speeds[reaching]
        if leave >= late:
            return
        append(out, leave, reach + delay)
        if behind <= ahead:
            leaving += 1
        else:
            reaching += 1
