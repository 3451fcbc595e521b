"""Labels: the ways in which a tour from a given start can have taken its breaks so far.

A label has a clock, the next break with a window that it may take, and for each repeating break
the driving and the work since that last counted. `placement` carries the labels along the tour.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Break
from tdvrp.kernels.rules.clock.deadlines import delay_cost
from tdvrp.kernels.rules.clock.driving_hours import counts_as
from tdvrp.kernels.rules.pay import running_cost
from tdvrp.kernels.tour.scratch import Label, Labels
from tdvrp.kernels.tour.state import Tour

_QUICK_WIDTH, _THOROUGH_WIDTH = 6, 48
_SLACK_WEIGHT = 0.02
"""Of two labels that cost about the same, the one that leaves more room for changes is better."""


@inlined
def _copy(tour: Tour, source: int, target: int) -> None:
    labels = tour.scratch.labels
    labels.at[target] = labels.at[source]
    for k in range(tour.vehicle.windowed, len(tour.vehicle.breaks)):
        labels.driven[target, k] = labels.driven[source, k]
        labels.worked[target, k] = labels.worked[source, k]


@inlined
def spend(tour: Tour, index: int, time: float, busy: float, driving: float) -> None:
    """Let time pass for a label, of which `busy` is no wait, and `driving` is on the road."""
    labels = tour.scratch.labels
    labels.at[index].clock += time
    labels.at[index].work += busy
    for k in range(tour.vehicle.windowed, len(tour.vehicle.breaks)):
        labels.driven[index, k] += driving
        labels.worked[index, k] += time


@inlined
def may_rest(labels: Labels, rest: Break) -> bool:
    """Whether what is aboard allows this break."""
    if labels.spares_rides and labels.rides > 0:
        return False
    return not rest.empty or labels.collected + labels.pairs == 0


@inlined
def longest_without(labels: Labels, rest: Break, grace: float) -> float:
    """How long a tour that runs into a break's window may last without taking it."""
    if labels.start >= rest.closes - grace:
        return inf
    return rest.after + grace if labels.may_skip else 0.0


@linked
def branch(tour: Tour, index: int, k: int, gap: int, ahead: bool) -> None:
    """Add a label that goes on from another by taking break k where that one is."""
    scratch, vehicle, labels = tour.scratch, tour.vehicle, tour.scratch.labels
    if scratch.trail_size == len(scratch.trail):
        scratch.overflowed = True
        return
    if labels.size == len(labels.at):
        return
    new, rest = labels.size, vehicle.breaks[k]
    labels.size += 1
    _copy(tour, index, new)
    label, step = labels.at[new], scratch.trail[scratch.trail_size]
    step.rest, step.gap, step.ahead, step.into = k, gap, ahead, label.done
    step.previous, label.trail = label.trail, scratch.trail_size
    scratch.trail_size += 1
    spend(tour, new, max(rest.opens - label.clock, 0.0), 0.0, 0.0)
    label.latest_start = min(label.latest_start, rest.closes - label.work)
    label.clock += rest.duration
    label.work += rest.duration
    label.unpaid += 0.0 if rest.paid else rest.duration
    if k < vehicle.windowed:
        for passed in range(label.upcoming, k):
            allowed = longest_without(labels, vehicle.breaks[passed], tour.instance.grace)
            label.longest = min(label.longest, allowed)
        label.upcoming = k + 1
    for other in range(vehicle.windowed, len(vehicle.breaks)):
        if counts_as(vehicle, k, other):
            labels.driven[new, other] = labels.worked[new, other] = 0.0
    scratch.ticks += 6


@inlined
def _pass_over_breaks(tour: Tour, label: Label, has_ended: bool) -> None:
    """Leave behind the breaks that a label can no longer take."""
    vehicle, labels, grace = tour.vehicle, tour.scratch.labels, tour.instance.grace
    while label.upcoming < vehicle.windowed:
        rest = vehicle.breaks[label.upcoming]
        if label.clock <= (rest.opens if has_ended else rest.closes) + grace:
            return
        label.longest = min(label.longest, longest_without(labels, rest, grace))
        label.upcoming += 1


@inlined
def _score(tour: Tour, label: Label, position: int) -> float:
    """About what the whole tour costs, for a label that has just arrived at a position.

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
    if mine.upcoming != theirs.upcoming or mine.longest < theirs.longest:
        return False
    if mine.score > theirs.score:
        return False
    is_through = mine.upcoming == len(vehicle.breaks) and not tour.scratch.thorough
    if mine.clock > theirs.clock + 1e-9 and not is_through:
        return False
    for k in range(vehicle.windowed, len(vehicle.breaks)):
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
    for k in range(labels.at[index].upcoming, len(vehicle.breaks)):
        rest, share = vehicle.breaks[k], 1.0
        if k >= vehicle.windowed:
            driven, worked = labels.driven[index, k], labels.worked[index, k]
            share = max(driven / rest.after_driving, worked / rest.after_work)
        clock += share * rest.duration
    return clock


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
        worst, furthest = 0, -inf
        for index in range(labels.size):
            if _outlook(tour, index) > furthest:
                worst, furthest = index, _outlook(tour, index)
        tour.scratch.ticks += 2 * labels.size
        _drop(tour, worst)
