"""What a leg, a service or a break does to the clock, as segments for `pieces` to pass through.

Segments are sorted and do not overlap. A clock that lies in none of them cannot go on. Where a
function jumps, a tiny gap keeps every start that is chosen clear of rounding errors.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import StepTable
from tdvrp.kernels.tour.legs import trace_leg
from tdvrp.kernels.tour.scratch import Scratch
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import ready_at
from tdvrp.kernels.travel.arcs import step_rows


@linked
def _add(scratch: Scratch, after: float, until: float, value: float, slope: float) -> None:
    """A segment that takes `value` at `after`, or at 0 if it has no lower end."""
    if until <= after:
        return
    if scratch.segment_count == len(scratch.segments):
        scratch.overflowed = True
        return
    segment = scratch.segments[scratch.segment_count]
    scratch.segment_count += 1
    segment.after, segment.until, segment.money, segment.length = after, until, 0.0, 0.0
    segment.money_slope = 0.0
    segment.origin, segment.value, segment.slope = after if after > -inf else 0.0, value, slope


@inlined
def _add_delay(scratch: Scratch, after: float, until: float, delay: float) -> None:
    _add(scratch, after, until, (after if after > -inf else 0.0) + delay, 1.0)


@inlined
def _charge(scratch: Scratch, since: int, money: float, length: float) -> None:
    for k in range(since, scratch.segment_count):
        scratch.segments[k].money, scratch.segments[k].length = money, length


@linked
def stage_drive(tour: Tour, position: int, early: float, late: float) -> None:
    """The leg that leaves a position between `early` and `late`."""
    scratch, arc = tour.scratch, tour.scratch.arc
    trace_leg(tour, position, early, late)
    scratch.segment_count = 0
    _add(scratch, -inf, early, arc.y[0], 0.0)
    stepped = False
    for k in range(1, arc.size):
        leaves, width = arc.x[k - 1], arc.x[k] - arc.x[k - 1]
        if width > 0.0:
            slope = (arc.y[k] - arc.y[k - 1]) / width
            gap = min(tour.instance.nudge, 0.5 * width) if stepped else 0.0
            if k == 1:
                scratch.segment_count = 0
                _add(scratch, leaves - width, arc.x[k], arc.y[0] - slope * width, slope)
            else:
                _add(scratch, leaves + gap, arc.x[k], arc.y[k - 1] + slope * gap, slope)
            stepped = False
        else:
            stepped |= arc.y[k] > arc.y[k - 1]
    _charge(scratch, 0, 0.0, tour.visits[position].length)


@linked
def stage_steps(tour: Tour, position: int, table: StepTable, is_toll: bool) -> bool:
    """The toll of the leg from a position, or its distance beyond the least, if it has steps."""
    scratch, visit = tour.scratch, tour.visits[position]
    if len(table.offsets) == 0:
        return False
    there = tour.visits[position + 1].location
    first, end = step_rows(tour.vehicle.network, table, visit.location, there)
    scratch.segment_count = 0
    for row in range(first, end):
        after = table.steps[row].time - tour.instance.grace if row > first else -inf
        until = table.steps[row + 1].time - tour.instance.nudge if row + 1 < end else inf
        since, value = scratch.segment_count, table.steps[row].value
        _add_delay(scratch, after, until, 0.0)
        _charge(scratch, since, value if is_toll else 0.0, 0.0 if is_toll else value - visit.length)
    return end > first


@linked
def stage_service(tour: Tour, position: int) -> None:
    """Stage the wait and the service at a position, for arrivals that leave time for the rest."""
    instance, scratch, action = tour.instance, tour.scratch, action_at(tour, position)
    latest = tour.visits[position].latest + 0.5 * instance.grace
    scratch.segment_count = 0
    if action.window_count == 0:
        opens = max(action.opens, ready_at(tour, position))
        _window(tour, position, -inf, opens, min(action.closes, latest), -1)
    after = -inf
    for row in range(action.first_window, action.first_window + action.window_count):
        window = instance.windows[row]
        _window(tour, position, after, window.opens, min(window.closes, latest), row)
        after = window.closes + instance.nudge
        if window.late_rate > 0.0 and row + 1 < action.first_window + action.window_count:
            after = min(after, instance.windows[row + 1].opens - instance.grace)  # lateness ends


@linked
def _window(tour: Tour, position: int, after: float, opens: float, until: float, row: int) -> None:
    """The arrivals in (`after`, `until`] for a row of windows or -1, split where a fee sets in."""
    instance, scratch, action = tour.instance, tour.scratch, action_at(tour, position)
    deadline = instance.windows[row].deadline if row >= 0 else inf
    rate = instance.windows[row].late_rate if row >= 0 else 0.0
    end, money = action.first_penalty + action.penalty_count, 0.0
    for step in range(action.first_penalty, end + 1):
        limit = inf
        if step < end:
            limit = deadline + instance.deadline_costs[step].time + instance.grace
        if limit >= opens:
            since, begins, ends = scratch.segment_count, max(after, opens), min(limit, until)
            _add(scratch, after, min(opens, until), opens + action.service, 0.0)
            late = max(deadline, begins) if rate > 0.0 else inf
            _add_delay(scratch, begins, min(ends, late), action.service)
            _charge(scratch, since, money + rate * max(opens - deadline, 0.0), 0.0)
            if late < ends:
                _add_delay(scratch, late, ends, action.service)
                segment = scratch.segments[scratch.segment_count - 1]
                segment.money, segment.money_slope = money + rate * (late - deadline), rate
            after = max(after, limit + instance.nudge)
        if step < end:
            money = instance.deadline_costs[step].value


@linked
def stage_break(tour: Tour, index: int, row: int) -> None:
    """Stage the wait for a break, and the break itself, in this row of its windows."""
    scratch, vehicle, grace = tour.scratch, tour.vehicle, tour.instance.grace
    rest, window = vehicle.breaks[index], vehicle.break_windows[row]
    after = vehicle.break_windows[row - 1].closes + grace if row > rest.first_window else -inf
    scratch.segment_count = 0
    _add(scratch, after, window.opens, window.opens + rest.duration, 0.0)
    _add_delay(scratch, window.opens, window.closes + grace, rest.duration)
    _charge(scratch, 0, rest.deterrent, 0.0)
