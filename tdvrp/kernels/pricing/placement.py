"""Where a tour takes its breaks, from a given start.

One pass carries a few `labels` along the tour. At each stop a label goes on both without a break
and with each that it may take there. On the road and within a service, it takes a break only when
one falls due (Goel's labelling for driving hours, with windows and costs). Since few labels are
kept, the work grows in line with the tour, over however many days.

The tour's own times must be those without any break.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK, Break
from tdvrp.kernels.pricing.labels import (
    NEVER_DUE,
    branch,
    is_awaited,
    longest_without,
    may_rest,
    prune,
    spend,
)
from tdvrp.kernels.pricing.timetable import driving_time
from tdvrp.kernels.rules.clock.breaks import lies_beside
from tdvrp.kernels.rules.clock.deadlines import fee_and_due
from tdvrp.kernels.rules.clock.driving_hours import counts_as
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.rules.clock.ride_limits import ride_limit
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import next_opening, ready_at
from tdvrp.kernels.travel.arcs import arrival, parking

_INSTANT = 1e-12  # a share of a leg or service, for a break that is due as it begins
_SLOWER = 1.1  # how much longer other traffic may make a tour


@linked
def place_breaks(tour: Tour, start: float) -> bool:
    """Leave in `scratch.labels` the ways to drive the whole tour. Returns whether there is one.

    A break lies in the first quarter of its hours only if there is no other way.
    """
    labels = tour.scratch.labels
    labels.may_be_early = labels.was_early = False
    if _carry_labels(tour, start):
        return True
    labels.may_be_early = True
    return labels.was_early and _carry_labels(tour, start)


@inlined
def may_owe(tour: Tour, moved: Break, start: float) -> bool:
    """Whether the tour, from this start, may last long enough beside a window to owe this break."""
    labels, breaks = tour.scratch.labels, tour.vehicle.breaks
    end, resting = max(labels.bare_end, start + labels.bare_work), 0.0
    for k in range(tour.vehicle.unmoved):
        resting += 0.0 if k == moved.original else breaks[k].duration
    is_long = _SLOWER * (end - start) + resting > moved.after
    return is_long and lies_beside(moved, start, end, tour.instance.grace)


@inlined
def may_move_breaks(tour: Tour, start: float) -> bool:
    """Whether the tour, from this start, may owe any moved break."""
    for k in range(tour.vehicle.unmoved, len(tour.vehicle.breaks)):
        if may_owe(tour, tour.vehicle.breaks[k], start):
            return True
    return False


@linked
def _carry_labels(tour: Tour, start: float) -> bool:
    labels = tour.scratch.labels
    _set_out(tour, start)
    for position in range(1, tour.size):
        if position > 1:
            _offer_breaks(tour, position - 1, False)
        _drive(tour, position - 1)
        if position < tour.size - 1:
            _offer_breaks(tour, position - 1, True)
            if labels.breaks > tour.vehicle.windowed:
                _wait(tour, position)
        prune(tour, position)
        if labels.size == 0:
            return False
        is_through = labels.size == 1 and labels.at[0].upcoming == labels.breaks
        if is_through or position == tour.size - 1:
            break
        _serve(tour, position)
    return True


@inlined
def _set_out(tour: Tour, start: float) -> None:
    vehicle, labels, label = tour.vehicle, tour.scratch.labels, tour.scratch.labels.at[0]
    labels.size, labels.start, tour.scratch.trail_size = 1, start, 0
    labels.collected, labels.pairs, labels.rides = 0, 0, 0
    label.clock, label.work, label.latest_start = start, 0.0, action_at(tour, 0).closes
    label.longest, label.fees, label.unpaid, label.done = inf, 0.0, 0.0, 0.0
    label.upcoming, label.settled, label.trail = 0, 0, -1
    _start_hours(tour, start)
    loading = vehicle.loading if is_loading(tour) else 0.0
    spend(tour, 0, max(ready_at(tour, 0) - start, 0.0) + loading, loading, 0.0)
    _load_stock(tour, 0)


@inlined
def _start_hours(tour: Tour, start: float) -> None:
    """Set the first label's hours, and note which breaks can fall due by them.

    A moved break can make its tour run into the next window. If nothing may be skipped, the tour
    waits for that window instead.
    """
    vehicle, labels, moves = tour.vehicle, tour.scratch.labels, False
    labels.awaited, end = -inf, max(labels.bare_end, start + labels.bare_work)
    for k in range(vehicle.windowed, len(vehicle.breaks)):
        rest = vehicle.breaks[k]
        labels.driven[0, k], labels.worked[0, k] = rest.driven, rest.worked
        if k >= vehicle.unmoved:
            is_owed = may_owe(tour, rest, start)
            if is_owed and start + _SLOWER * (end - start) + rest.duration > rest.due_until:
                labels.has_skipped = True
                if not labels.may_skip:
                    is_owed, labels.awaited = False, rest.due_until
            labels.worked[0, k] = 0.0 if is_owed else NEVER_DUE
            moves |= is_owed
    labels.breaks = len(vehicle.breaks) if moves else vehicle.unmoved
    labels.interrupts = moves or vehicle.interrupts


@inlined
def _load_stock(tour: Tour, position: int) -> None:
    labels = tour.scratch.labels
    for later in range(position + 1, tour.size - 1 if labels.spares_rides else 0):
        action = action_at(tour, later)
        if action.kind == RELOAD:
            return
        labels.rides += action.kind == STOCK and ride_limit(tour, action) < inf


@inlined
def _ready(tour: Tour, position: int, arrives: float) -> float:
    """When the service at a position begins."""
    clock = max(arrives, ready_at(tour, position), tour.scratch.trial.times[position].not_before)
    opens = next_opening(tour.instance, action_at(tour, position), clock - tour.instance.slip)
    return max(clock, opens)


@inlined
def _offer_breaks(tour: Tour, gap: int, ahead: bool) -> None:
    """Branch at one end of a gap. The new labels may take further breaks there."""
    vehicle, labels, index = tour.vehicle, tour.scratch.labels, 0
    busy = tour.visits[gap + 1].busy - tour.visits[gap].busy - action_at(tour, gap).service
    leg = 0.0 if ahead else 2.0 * busy  # with room for other traffic
    while index < labels.size:
        label = labels.at[index]
        if label.clock < inf:
            begins = _ready(tour, gap + 1, label.clock + leg)
            ends = begins + action_at(tour, gap + 1).service
            if label.upcoming < vehicle.windowed:
                _offer_windowed(tour, index, gap, ahead, ends, begins > label.clock + leg)
            if labels.breaks > vehicle.windowed and not _has_worked_too_long(tour, index):
                _offer_by_hours(tour, index, gap, ahead, ends, begins - label.clock - leg)
        index += 1


@inlined
def _has_few_places(tour: Tour, rest: Break) -> bool:
    """Whether a break is tried at every stop, and not only where it is likely to be best."""
    scratch = tour.scratch
    has_terms = rest.empty or rest.limits_load or rest.window_count > 1
    return has_terms or scratch.thorough or scratch.labels.spares_rides


@inlined
def _offer_windowed(
    tour: Tour, index: int, gap: int, ahead: bool, ends: float, waits: bool
) -> None:
    """Without a break, the next service `ends` by this time."""
    vehicle, labels, grace = tour.vehicle, tour.scratch.labels, tour.instance.grace
    label = labels.at[index]
    possible = ((1 << vehicle.windowed) - 1) & ~int(label.settled)
    for k in range(label.upcoming, vehicle.windowed):
        if possible >> k == 0:
            return
        if not possible >> k & 1:
            continue
        rest = vehicle.breaks[k]
        # Taking it on arrival is much the same as taking it before the leg, if that was possible.
        is_new = not ahead or waits or gap == 0 or tour.visits[gap].earliest < rest.opens
        is_last_chance = gap == tour.size - 2 and is_awaited(labels, rest)
        is_worthwhile = _has_few_places(tour, rest) or is_last_chance
        is_worthwhile |= is_new and ends >= rest.opens
        if is_worthwhile and label.clock <= rest.closes + grace and may_rest(tour, k, gap, False):
            branch(tour, index, k, gap, ahead, 0.0)
        if longest_without(labels, rest, grace) < label.work + grace:
            possible &= ~int(rest.precedes)


@linked
def _offer_by_hours(
    tour: Tour, index: int, gap: int, ahead: bool, ends: float, wait: float
) -> None:
    """Without a break, the next service `ends` by this time, after so long a `wait`."""
    vehicle, labels = tour.vehicle, tour.scratch.labels
    time, waits = ends - labels.at[index].clock, wait > tour.instance.slip
    for k in range(vehicle.windowed, labels.breaks):
        rest, driven, worked = vehicle.breaks[k], labels.driven[index, k], labels.worked[index, k]
        if worked == NEVER_DUE:
            continue
        delay = _delay_in_wait(tour, index, k, wait) if ahead else 0.0
        is_fresh = k < vehicle.unmoved and max(driven, worked + delay) == 0.0
        if ahead:
            is_pressing = worked + time > rest.after_work
            is_handy = waits
        else:
            is_pressing = worked + time > rest.after_work or driven + time > rest.after_driving
            is_pressing &= not is_fresh and not (rest.in_driving and rest.after_work == inf)
            is_handy = False
        is_handy |= _has_few_places(tour, rest)
        is_needed = is_pressing and (waits or not is_fresh)
        if (is_needed or (is_handy and not is_fresh)) and may_rest(tour, k, gap, False):
            branch(tour, index, k, gap, ahead, delay)


@inlined
def _delay_in_wait(tour: Tour, index: int, k: int, wait: float) -> float:
    """Return how far into a wait break k begins. Waiting is work, so it is as late as it can be."""
    vehicle, labels, hours = tour.vehicle, tour.scratch.labels, inf
    for other in range(vehicle.windowed, labels.breaks):
        if counts_as(vehicle, k, other):
            hours = min(hours, vehicle.breaks[other].after_work - labels.worked[index, other])
    return max(min(hours, wait - vehicle.breaks[k].duration), 0.0) if hours < inf else 0.0


@inlined
def _drive(tour: Tour, gap: int) -> None:
    labels, network = tour.scratch.labels, tour.vehicle.network
    if labels.interrupts:
        _work_through(tour, gap, False)
        return
    here, there = tour.visits[gap].location, tour.visits[gap + 1].location
    for index in range(labels.size):
        label = labels.at[index]
        if label.clock < inf:
            time = arrival(network, here, there, label.clock) - label.clock
            spend(tour, index, time, time, time)
    tour.scratch.ticks += 5 * labels.size


@inlined
def _wait(tour: Tour, position: int) -> None:
    """Let the labels wait for a service. That is work, so they are only comparable afterwards."""
    labels = tour.scratch.labels
    for index in range(labels.size):
        label = labels.at[index]
        if label.clock < inf:
            spend(tour, index, _ready(tour, position, label.clock) - label.clock, 0.0, 0.0)
        if _has_worked_too_long(tour, index):
            label.clock = inf


@inlined
def _has_worked_too_long(tour: Tour, index: int) -> bool:
    vehicle, labels, most = tour.vehicle, tour.scratch.labels, -inf
    for k in range(vehicle.windowed, labels.breaks):
        most = max(most, labels.worked[index, k] - vehicle.breaks[k].after_work)
    return most > tour.instance.grace


@inlined
def _serve(tour: Tour, position: int) -> None:
    labels, action = tour.scratch.labels, action_at(tour, position)
    service = 0.0 if labels.interrupts else action.service
    for index in range(labels.size):
        label = labels.at[index]
        begins = _ready(tour, position, label.clock)
        fee, due = fee_and_due(tour.instance, action, begins)
        label.fees += fee
        label.latest_start = min(label.latest_start, due - label.work)
        spend(tour, index, begins - label.clock + service, service, 0.0)
        if begins > action.closes + tour.instance.slip:
            label.clock = inf
    has_limit = int(ride_limit(tour, action) < inf)
    labels.collected += action.kind == COLLECT
    labels.pairs += action.kind == PICKUP
    if labels.interrupts:
        _work_through(tour, position - 1, True)
    labels.pairs -= action.kind == DELIVERY
    labels.rides += has_limit if action.kind == PICKUP else -has_limit
    if action.kind == RELOAD:
        labels.collected = 0
        _load_stock(tour, position)


@linked
def _work_through(tour: Tour, gap: int, serving: bool) -> None:
    """Take all labels over a gap's leg, or through the service after it, with breaks as due."""
    labels, index = tour.scratch.labels, 0
    here, there = tour.visits[gap].location, tour.visits[gap + 1].location
    parks = 0.0 if serving else parking(tour.vehicle.network, here, there)
    while index < labels.size:
        label = labels.at[index]
        if label.clock < inf:
            whole = action_at(tour, gap + 1).service
            if not serving:
                whole = driving_time(tour, gap, label.clock)
            _work_until_due(tour, index, gap, serving, whole, parks)
        index += 1
    tour.scratch.ticks += 10 * labels.size


@inlined
def _work_until_due(
    tour: Tour, index: int, gap: int, serving: bool, whole: float, parks: float
) -> None:
    """Finish the work for one label, or end the label where a break interrupts it."""
    vehicle, labels, grace = tour.vehicle, tour.scratch.labels, tour.instance.grace
    label = labels.at[index]
    left = (1.0 - label.done) * whole
    allowed, due = left + 0.0, -1
    for k in range(vehicle.windowed, labels.breaks):
        rest = vehicle.breaks[k]
        hours = rest.after_work - labels.worked[index, k] - parks
        if not serving:
            hours = min(hours, rest.after_driving - labels.driven[index, k])
        if hours + grace < left and hours < allowed:
            allowed, due = hours, k
    if whole == inf or allowed < -parks - grace or (due >= 0 and left == 0.0):
        label.clock = inf
        return
    if label.upcoming < vehicle.windowed and whole > 0.0:
        spent = _interrupt_at_close(tour, index, gap, serving, allowed, whole)
        allowed, left = allowed - spent, left - spent
    if due < 0:
        spend(tour, index, left + parks, left + parks, 0.0 if serving else left)
        label.done = 0.0
        return
    was_done = label.done
    _advance(tour, index, serving, max(allowed, 0.0), whole)
    if (
        label.done > was_done + 2 * _INSTANT
        or labels.worked[index, due] + labels.driven[index, due] > 0.0
    ):
        _interrupt(tour, index, gap, serving, due)
    label.clock = inf


@inlined
def _interrupt_at_close(
    tour: Tour, index: int, gap: int, serving: bool, allowed: float, whole: float
) -> float:
    """Branch where a window of a label's next break closes. Returns the work done until then."""
    vehicle, label, spent = tour.vehicle, tour.scratch.labels.at[index], 0.0
    first = int(label.upcoming)
    for k in range(first + 1, vehicle.windowed):
        if vehicle.breaks[k].closes < vehicle.breaks[first].closes and not label.settled >> k & 1:
            first = first if vehicle.breaks[first].precedes >> k & 1 else k
    rest = vehicle.breaks[first]
    if rest.in_service if serving else rest.in_driving:
        for row in range(rest.first_window, rest.first_window + rest.window_count):
            until = vehicle.break_windows[row].closes - label.clock
            if 0.0 <= until < allowed - spent:
                _advance(tour, index, serving, until, whole)
                spent += until
                if may_rest(tour, first, gap, serving):
                    branch(tour, index, first, gap, serving, 0.0)
    return spent


@inlined
def _advance(tour: Tour, index: int, serving: bool, time: float, whole: float) -> None:
    label = tour.scratch.labels.at[index]
    spend(tour, index, time, time, 0.0 if serving else time)
    label.done = min(max(label.done + time / whole, label.done + _INSTANT), 1.0 - _INSTANT)


@inlined
def _interrupt(tour: Tour, index: int, gap: int, serving: bool, due: int) -> None:
    """Branch by the break that is due, and by each longer one that would be due before the next."""
    vehicle, labels, needed = tour.vehicle, tour.scratch.labels, tour.vehicle.breaks[due]
    stint, has_branched = min(needed.after_driving, needed.after_work), False
    for k in range(vehicle.windowed, labels.breaks):
        rest = vehicle.breaks[k]
        hours = rest.after_driving - labels.driven[index, k]
        hours = min(hours, rest.after_work - labels.worked[index, k])
        may_interrupt = rest.in_service if serving else rest.in_driving
        if counts_as(vehicle, k, due) and may_interrupt and may_rest(tour, k, gap, serving):
            if k == due or hours < stint or not has_branched:
                branch(tour, index, k, gap, serving, 0.0)
                has_branched = True
