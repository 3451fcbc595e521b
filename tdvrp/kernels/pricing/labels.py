"""Labels: the ways in which a tour from a given start can have taken its breaks so far.

A label has a clock, the next break with a window that it may take, and for each repeating break
the driving and the work since that last counted. `placement` carries the labels along the tour.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Break
from tdvrp.kernels.rules.cargo.break_loads import is_light_enough
from tdvrp.kernels.rules.clock.breaks import window_at
from tdvrp.kernels.rules.clock.deadlines import delay_cost
from tdvrp.kernels.rules.clock.driving_hours import counts_as
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.tour.scratch import Label, Labels
from tdvrp.kernels.tour.state import Tour

NEVER_DUE = -inf
"""As the work towards a moved break: it has been taken, or the tour does not owe it."""

_EARLY = 1e6  # in a label's score, for each break in the first quarter of its hours
_QUICK_WIDTH, _THOROUGH_WIDTH = 6, 48
_SLACK_WEIGHT = 0.02
"""Of two labels that cost about the same, the one that leaves more room for changes is better."""


@inlined
def _copy(tour: Tour, source: int, target: int) -> None:
    labels = tour.scratch.labels
    labels.at[target] = labels.at[source]
    for k in range(tour.vehicle.windowed, labels.breaks):
        labels.driven[target, k] = labels.driven[source, k]
        labels.worked[target, k] = labels.worked[source, k]


@inlined
def spend(tour: Tour, index: int, time: float, busy: float, driving: float) -> None:
    """Let time pass for a label, of which `busy` is no wait, and `driving` is on the road."""
    labels = tour.scratch.labels
    labels.at[index].clock += time
    labels.at[index].work += busy
    for k in range(tour.vehicle.windowed, labels.breaks):
        labels.driven[index, k] += driving
        labels.worked[index, k] += time


@inlined
def may_rest(tour: Tour, k: int, gap: int, serving: bool) -> bool:
    """Whether what is aboard allows break k in a gap, or within the service that follows it."""
    labels = tour.scratch.labels
    if labels.spares_rides and labels.rides > 0:
        return False
    if tour.vehicle.breaks[k].empty and labels.collected + labels.pairs > 0:
        return False
    return is_light_enough(tour, k, gap, serving)


@inlined
def longest_without(labels: Labels, rest: Break, grace: float) -> float:
    """How long a tour that runs into a break's window may last without taking it."""
    if labels.start >= rest.due_until - grace:
        return inf
    return rest.after + grace if labels.may_skip else 0.0


@inlined
def is_awaited(labels: Labels, rest: Break) -> bool:
    """Whether the tour must take a break although it could end before the window opens."""
    return rest.due_from == -inf or rest.opens == labels.awaited


@inlined
def _is_early(tour: Tour, index: int, k: int, delay: float) -> bool:
    """Whether a break by hours that begins after this delay lies in the first quarter of them."""
    labels, rest = tour.scratch.labels, tour.vehicle.breaks[k]
    driven, worked = labels.driven[index, k], labels.worked[index, k] + delay
    return max(driven / rest.after_driving, worked / rest.after_work) < 0.25


@linked
def branch(tour: Tour, index: int, k: int, gap: int, ahead: bool, delay: float) -> None:
    """Add a label that goes on from another by taking break k where that one is.

    A break with a window waits for that. Another begins after the `delay`.
    """
    scratch, vehicle, labels = tour.scratch, tour.vehicle, tour.scratch.labels
    is_early = k >= vehicle.windowed and _is_early(tour, index, k, delay)
    labels.was_early |= is_early
    scratch.overflowed |= scratch.trail_size == len(scratch.trail)
    if scratch.trail_size == len(scratch.trail) or labels.size == len(labels.at):
        return
    if is_early and not labels.may_be_early:
        return
    new, rest = labels.size, vehicle.breaks[k]
    labels.size += 1
    _copy(tour, index, new)
    label, step = labels.at[new], scratch.trail[scratch.trail_size]
    step.rest, step.gap, step.ahead, step.into = k, gap, ahead, label.done
    step.opens, step.closes = label.clock + delay if delay > 0.0 else -inf, inf
    if k < vehicle.windowed:
        step.opens, step.closes = window_at(vehicle, rest, label.clock - tour.instance.grace)
    step.previous, label.trail = label.trail, scratch.trail_size
    scratch.trail_size += 1
    spend(tour, new, max(step.opens - label.clock, 0.0), 0.0, 0.0)
    label.latest_start = min(label.latest_start, step.closes - label.work)
    label.clock += rest.duration
    label.work += rest.duration
    label.unpaid += 0.0 if rest.paid else rest.duration
    label.fees += rest.deterrent + (_EARLY if is_early else 0.0)
    _count_break(tour, new, k)
    scratch.ticks += 6


@inlined
def _settle(label: Label, k: int) -> None:
    label.settled |= 1 << k
    while label.settled >> label.upcoming & 1:
        label.upcoming += 1


@inlined
def _pass_over(tour: Tour, label: Label, k: int) -> None:
    allowed = longest_without(tour.scratch.labels, tour.vehicle.breaks[k], tour.instance.grace)
    label.longest = min(label.longest, allowed)
    _settle(label, k)


@inlined
def _count_break(tour: Tour, index: int, k: int) -> None:
    """Update which breaks a label owes, now that it has taken break k."""
    vehicle, labels, label = tour.vehicle, tour.scratch.labels, tour.scratch.labels.at[index]
    if k < vehicle.windowed:
        for earlier in range(label.upcoming, k):
            if not label.settled >> earlier & 1 and vehicle.breaks[earlier].precedes >> k & 1:
                _pass_over(tour, label, earlier)
        _settle(label, k)
    for other in range(vehicle.windowed, vehicle.unmoved):
        if counts_as(vehicle, k, other):
            labels.driven[index, other] = labels.worked[index, other] = 0.0
    for other in range(vehicle.unmoved, labels.breaks):  # a moved break's hours include others
        labels.worked[index, other] += NEVER_DUE if other == k else vehicle.breaks[k].duration


@inlined
def _pass_over_breaks(tour: Tour, label: Label, has_ended: bool) -> None:
    """Leave behind the breaks that a label can no longer take."""
    vehicle, labels, grace = tour.vehicle, tour.scratch.labels, tour.instance.grace
    for k in range(label.upcoming, vehicle.windowed):
        rest = vehicle.breaks[k]
        if label.clock <= rest.opens and not has_ended:
            return
        is_ahead = label.clock <= (rest.opens if has_ended else rest.closes) + grace
        is_missed = not is_ahead or (has_ended and is_awaited(labels, rest))
        if is_missed and not label.settled >> k & 1:
            _pass_over(tour, label, k)


@inlined
def _score(tour: Tour, label: Label, position: int) -> float:
    """Estimate what the whole tour costs, for a label that has just arrived at a position.

    The rest is taken from the tour's times, which have no breaks. Infinite if it cannot be kept.
    """
    vehicle, visit, last = tour.vehicle, tour.visits[position], tour.visits[tour.size - 1]
    fees, latest = label.fees, visit.latest + tour.instance.slip
    if label.clock > latest:
        if vehicle.leeway == 0.0 or label.clock == inf:
            return inf
        fees += delay_cost(tour, position, label.clock, inf)
        latest = label.clock + tour.scratch.slack
    to_come = last.busy - visit.busy
    end = max(last.earliest, label.clock + to_come)
    span = end - min(label.latest_start, latest - label.work)
    duration = max(label.work + to_come, span)
    exact = position == tour.size - 1 and not tour.scratch.thorough
    if duration > label.longest * (1.0 if exact else 1.1) and vehicle.leeway == 0.0:
        return inf
    if label.work + to_come > 1.1 * label.longest:
        return inf
    cost = running_cost(vehicle, duration, label.unpaid, 0.0) + fees
    return cost + (_SLACK_WEIGHT * vehicle.time_rate + 1e-9) * span


@inlined
def _dominates(tour: Tour, one: int, other: int) -> bool:
    vehicle, labels = tour.vehicle, tour.scratch.labels
    mine, theirs = labels.at[one], labels.at[other]
    if mine.settled != theirs.settled or mine.longest < theirs.longest:
        return False
    if mine.score > theirs.score:
        return False
    is_through = mine.upcoming == labels.breaks and not tour.scratch.thorough
    if mine.clock > theirs.clock + 1e-9 and not is_through:
        return False
    for k in range(vehicle.windowed, labels.breaks):
        rest = vehicle.breaks[k]
        if rest.after_driving < inf and labels.driven[one, k] > labels.driven[other, k] + 1e-9:
            return False
        if rest.after_work < inf and labels.worked[one, k] > labels.worked[other, k] + 1e-9:
            return False
    return True


@inlined
def _outlook(tour: Tour, index: int) -> float:
    """A label's clock, with the breaks that it has yet to take. Smaller is better."""
    vehicle, labels = tour.vehicle, tour.scratch.labels
    clock = labels.at[index].clock
    for k in range(labels.at[index].upcoming, labels.breaks):
        rest, share = vehicle.breaks[k], 1.0 - (labels.at[index].settled >> k & 1)
        if k >= vehicle.windowed:
            driven, worked = labels.driven[index, k], labels.worked[index, k]
            share = max(driven / rest.after_driving, worked / rest.after_work)
        clock += share * rest.duration
    return clock


@inlined
def best_label(labels: Labels) -> int:
    """Return the label with the least score."""
    best = 0
    for index in range(1, labels.size):
        if labels.at[index].score < labels.at[best].score:
            best = index
    return best


@inlined
def _drop(tour: Tour, index: int) -> None:
    tour.scratch.labels.size -= 1
    _copy(tour, tour.scratch.labels.size, index)


@linked
def prune(tour: Tour, position: int) -> None:
    """Score the labels, which have just arrived at a position, and keep only the few best."""
    labels = tour.scratch.labels
    for index in range(labels.size - 1, -1, -1):
        label = labels.at[index]
        _pass_over_breaks(tour, label, position == tour.size - 1)
        label.score = _score(tour, label, position)
        if label.score == inf:
            _drop(tour, index)
    tour.scratch.ticks += labels.size * (3 + labels.size // 2)
    for index in range(labels.size - 1, -1, -1):
        for other in range(labels.size):
            if other != index and _dominates(tour, other, index):
                _drop(tour, index)
                break
    while labels.size > (_THOROUGH_WIDTH if tour.scratch.thorough else _QUICK_WIDTH):
        worst, furthest, spared = 0, -inf, best_label(labels)
        for index in range(labels.size):
            if index != spared and _outlook(tour, index) > furthest:
                worst, furthest = index, _outlook(tour, index)
        tour.scratch.ticks += 2 * labels.size
        _drop(tour, worst)
