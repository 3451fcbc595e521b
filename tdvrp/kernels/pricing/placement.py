"""Where a tour takes its breaks, from a given start.

One pass carries a few `labels` along the tour. At each stop a label goes on both without a break
and with each that it may take there. On the road and within a service, it takes a break only when
one falls due (Goel's labelling for driving hours, with windows and costs). Since few labels are
kept, the work grows in line with the tour, over however many days.

The tour's own times must be those without any break.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK
from tdvrp.kernels.pricing.labels import branch, longest_without, may_rest, prune, spend
from tdvrp.kernels.pricing.timetable import driving_time
from tdvrp.kernels.rules.clock.deadlines import fee_and_due
from tdvrp.kernels.rules.clock.driving_hours import counts_as
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.rules.clock.ride_limits import ride_limit
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import next_opening, ready_at
from tdvrp.kernels.travel.arcs import arrival, parking

_INSTANT = 1e-12  # a share of a leg or service, for a break that is due as it begins


@linked
def place_breaks(tour: Tour, start: float) -> bool:
    """Leave in `scratch.labels` the ways to drive the whole tour. Returns whether there is one."""
    labels, vehicle = tour.scratch.labels, tour.vehicle
    _set_out(tour, start)
    for position in range(1, tour.size):
        if position > 1:
            _offer_breaks(tour, position - 1, False)
        _drive(tour, position - 1)
        if position < tour.size - 1:
            _offer_breaks(tour, position - 1, True)
        prune(tour, position)
        if labels.size == 0:
            return False
        is_through = labels.size == 1 and labels.at[0].upcoming == len(vehicle.breaks)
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
    label.upcoming, label.trail = 0, -1
    for k in range(vehicle.windowed, len(vehicle.breaks)):
        rest = vehicle.breaks[k]
        labels.driven[0, k], labels.worked[0, k] = rest.driven, rest.worked
    loading = vehicle.loading if is_loading(tour) else 0.0
    spend(tour, 0, max(ready_at(tour, 0) - start, 0.0) + loading, loading, 0.0)
    _load_stock(tour, 0)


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
            if len(vehicle.breaks) > vehicle.windowed:
                _offer_repeating(tour, index, gap, ahead, ends, begins > label.clock + leg)
        index += 1


@inlined
def _offer_windowed(
    tour: Tour, index: int, gap: int, ahead: bool, ends: float, waits: bool
) -> None:
    """Without a break, the next service `ends` by this time."""
    vehicle, labels, grace = tour.vehicle, tour.scratch.labels, tour.instance.grace
    label, thorough = labels.at[index], tour.scratch.thorough
    for k in range(label.upcoming, vehicle.windowed):
        rest = vehicle.breaks[k]
        # Taking it on arrival is much the same as taking it before the leg, if that was possible.
        is_new = not ahead or waits or gap == 0 or tour.visits[gap].earliest < rest.opens
        is_worthwhile = (
            thorough or rest.empty or labels.spares_rides or (is_new and ends >= rest.opens)
        )
        if is_worthwhile and label.clock <= rest.closes + grace and may_rest(labels, rest):
            branch(tour, index, k, gap, ahead)
        if longest_without(labels, rest, grace) < label.work + grace:
            return


@linked
def _offer_repeating(
    tour: Tour, index: int, gap: int, ahead: bool, ends: float, waits: bool
) -> None:
    vehicle, labels = tour.vehicle, tour.scratch.labels
    time = ends - labels.at[index].clock
    for k in range(vehicle.windowed, len(vehicle.breaks)):
        rest, driven, worked = vehicle.breaks[k], labels.driven[index, k], labels.worked[index, k]
        is_fresh = max(driven, worked) == 0.0
        if ahead:
            is_pressing = worked + time > rest.after_work
            is_handy = waits
        else:
            is_pressing = worked + time > rest.after_work or driven + time > rest.after_driving
            is_pressing &= not is_fresh and not (rest.in_driving and rest.after_work == inf)
            is_handy = False
        is_handy |= tour.scratch.thorough or rest.empty or labels.spares_rides
        is_needed = is_pressing and (waits or not is_fresh)
        if (is_needed or (is_handy and not is_fresh)) and may_rest(labels, rest):
            branch(tour, index, k, gap, ahead)


@inlined
def _drive(tour: Tour, gap: int) -> None:
    labels, network = tour.scratch.labels, tour.vehicle.network
    if tour.vehicle.interrupts:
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
def _serve(tour: Tour, position: int) -> None:
    labels, action = tour.scratch.labels, action_at(tour, position)
    service = 0.0 if tour.vehicle.interrupts else action.service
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
    if tour.vehicle.interrupts:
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
    for k in range(vehicle.windowed, len(vehicle.breaks)):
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
        rest = vehicle.breaks[label.upcoming]
        until = max(rest.closes - label.clock, 0.0)
        may_interrupt = rest.in_service if serving else rest.in_driving
        if may_interrupt and label.clock <= rest.closes and until < allowed:
            _advance(tour, index, serving, until, whole)
            allowed, left = allowed - until, left - until
            if may_rest(labels, rest):
                branch(tour, index, label.upcoming, gap, serving)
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
def _advance(tour: Tour, index: int, serving: bool, time: float, whole: float) -> None:
    label = tour.scratch.labels.at[index]
    spend(tour, index, time, time, 0.0 if serving else time)
    label.done = min(max(label.done + time / whole, label.done + _INSTANT), 1.0 - _INSTANT)


@inlined
def _interrupt(tour: Tour, index: int, gap: int, serving: bool, due: int) -> None:
    """Branch by the break that is due, and by each longer one that would be due before the next."""
    vehicle, labels, needed = tour.vehicle, tour.scratch.labels, tour.vehicle.breaks[due]
    stint, has_branched = min(needed.after_driving, needed.after_work), False
    for k in range(vehicle.windowed, len(vehicle.breaks)):
        rest = vehicle.breaks[k]
        hours = rest.after_driving - labels.driven[index, k]
        hours = min(hours, rest.after_work - labels.worked[index, k])
        may_interrupt = rest.in_service if serving else rest.in_driving
        if counts_as(vehicle, k, due) and may_interrupt and may_rest(labels, rest):
            if k == due or hours < stint or not has_branched:
                branch(tour, index, k, gap, serving)
                has_branched = True
