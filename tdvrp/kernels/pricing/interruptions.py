"""Carry the labels over a leg or through a service, which a break interrupts when it falls due."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.labels import (
    branch,
    may_rest,
    spend,
)
from tdvrp.kernels.pricing.timetable import driving_time
from tdvrp.kernels.rules.clock.driving_hours import counts_as
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.travel.arcs import parking

_INSTANT = 1e-12  # a share of a leg or service, for a break that is due as it begins


@linked
def work_through(tour: Tour, gap: int, serving: bool) -> None:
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
