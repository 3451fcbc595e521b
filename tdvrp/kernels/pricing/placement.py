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
from tdvrp.kernels.pricing.interruptions import work_through
from tdvrp.kernels.pricing.labels import (
    NEVER_DUE,
    branch,
    is_awaited,
    longest_without,
    may_rest,
    prune,
    spend,
)
from tdvrp.kernels.pricing.moved_breaks import start_hours
from tdvrp.kernels.rules.clock.deadlines import fee_and_due
from tdvrp.kernels.rules.clock.driving_hours import counts_as
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.rules.clock.ride_limits import ride_limit
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import next_opening, ready_at
from tdvrp.kernels.travel.arcs import arrival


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


@linked
def _carry_labels(tour: Tour, start: float) -> bool:
    labels = tour.scratch.labels
    _set_out(tour, start)
    for position in range(1, tour.size):
        if position > 1:
            if len(tour.vehicle.rests_at) > 0 and tour.vehicle.rests_at[position - 1] >= 0:
                _impose_break(tour, position - 1)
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
    start_hours(tour, start)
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
            if labels.breaks > vehicle.windowed and not _has_worked_too_long(tour, index):
                _offer_by_hours(tour, index, gap, ahead, ends, begins - label.clock - leg)
        index += 1


@inlined
def _impose_break(tour: Tour, gap: int) -> None:
    """Keep only the labels that take the break during which the vehicle charges."""
    labels, k = tour.scratch.labels, tour.vehicle.rests_at[gap]
    for index in range(labels.size):
        label = labels.at[index]
        is_open = not label.settled >> k & 1 and label.clock <= tour.vehicle.breaks[k].closes
        if label.clock < inf and is_open and may_rest(tour, k, gap, False):
            branch(tour, index, k, gap, False, 0.0)
        label.clock = inf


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
    """Branch by the breaks with a window. Without one, the next service `ends` by this time."""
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
    """Branch by the breaks by hours. Without one, the next service `ends` so, after a `wait`."""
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
        work_through(tour, gap, False)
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
        work_through(tour, position - 1, True)
    labels.pairs -= action.kind == DELIVERY
    labels.rides += has_limit if action.kind == PICKUP else -has_limit
    if action.kind == RELOAD:
        labels.collected = 0
        _load_stock(tour, position)
