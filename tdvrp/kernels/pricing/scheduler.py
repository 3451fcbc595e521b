"""Find a good timetable for a tour whose price needs one.

The price of any valid timetable is a true upper bound, and the search walks on such prices. This
scheduler proposes a few: it places the breaks, takes the best start for those places, and tries a
handful of other starts where waits, tolls or ride limits suggest them. It is a function of the
tour's stops alone, so a tour costs the same wherever it is priced.

Timetables are compared by their cost and a deterrent for each break, which is at least the wages
that the break can save. So a tour takes no break that it could do without.

When it is `thorough`, it keeps more ways to place the breaks, tries more starts, and also has the
optimal scheduler of `pieces` make its proposal.
"""

from math import inf, isnan

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Break
from tdvrp.kernels.pricing.attempts import best_start, place_best, start_for, try_start
from tdvrp.kernels.pricing.known_prices import key_of, slot_for
from tdvrp.kernels.pricing.moved_breaks import may_move_breaks, may_owe
from tdvrp.kernels.pricing.pausing import keep_pauses, lift_breaks, take_pauses
from tdvrp.kernels.pricing.pieces import schedule_optimally
from tdvrp.kernels.pricing.timetable import (
    clear_put_offs,
    drive_timetable,
    follow_trail,
    judge_timetable,
)
from tdvrp.kernels.rules.clock.deadlines import best_delay, fee_sets_in, late_fee
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.rules.road.tolls import cheaper_departure
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.updates.assessment import add_up, reassess
from tdvrp.kernels.updates.timing import allow_lateness

_LATER_STARTS = 2  # the most starts that are tried because they just avoid a break
_SPREAD = 16  # starts that a thorough search tries evenly, where `pieces` cannot know the best


@linked
def schedule_tour(tour: Tour, thorough: bool) -> float:
    """Leave the best timetable found in `scratch.chosen`, and its pauses in the tour."""
    scratch = tour.scratch
    scratch.chosen.cost = scratch.chosen.rank = inf
    overflowed_before, scratch.overflowed = scratch.overflowed, False
    if lift_breaks(tour):
        last = tour.visits[tour.size - 1]
        scratch.labels.bare_end, scratch.labels.bare_work = last.earliest, last.busy
        scratch.labels.bare_latest = tour.visits[0].latest + tour.vehicle.leeway
        _try_all_ways(tour, False)
        if thorough:
            if is_beyond_pieces(tour):
                _try_all_ways(tour, True)
            _try_optimal(tour)
    if scratch.overflowed:  # or the price would depend on the room
        scratch.chosen.cost = inf
    scratch.overflowed |= overflowed_before
    if scratch.chosen.cost < inf:
        keep_pauses(tour)
        tour.lasts = scratch.chosen.end - scratch.chosen.start
    else:
        lift_breaks(tour)
    add_up(tour)
    reassess(tour)
    return scratch.chosen.cost


@linked
def schedule_tiny_tour(tour: Tour) -> float:
    """Return a tiny problem's thorough price, from memory if it can. It may leave no timetable."""
    key = key_of(tour)
    known = slot_for(tour, key)
    if known.key != key:
        cost = schedule_tour(tour, True)
        if not tour.scratch.overflowed:
            known.key, known.cost, known.start, known.lasts = key, cost, tour.start, tour.lasts
        return cost
    lift_breaks(tour)
    if known.cost < inf:
        tour.start, tour.lasts, tour.duration_due = known.start, known.lasts, -inf
    add_up(tour)
    reassess(tour)
    return known.cost


@linked
def is_beyond_pieces(tour: Tour) -> bool:
    """Whether the tour that was scheduled last may meet a rule for which `pieces` is not exact."""
    vehicle, labels = tour.vehicle, tour.scratch.labels
    unhurried = min(labels.bare_end - labels.bare_work, labels.bare_latest)
    for k in range(vehicle.unmoved, len(vehicle.breaks)):
        moved = vehicle.breaks[k]
        start = action_at(tour, 0).opens
        if not vehicle.fixed_start:
            start = max(min(unhurried, _last_start_beside(tour, moved)), moved.due_from, start)
        if start <= labels.bare_latest + tour.instance.grace and may_owe(tour, moved, start):
            return True
    return vehicle.interrupts or vehicle.puts_off


@inlined
def _last_start_beside(tour: Tour, moved: Break) -> float:
    """Return about the last start from which a tour with this break ends before the next window."""
    return moved.due_until - tour.scratch.labels.bare_work - moved.duration


@linked
def _try_all_ways(tour: Tour, thorough: bool) -> None:
    """Try the starts; if need be again with no break skipped, and then with none in a ride."""
    scratch, labels = tour.scratch, tour.scratch.labels
    scratch.thorough, labels.may_skip, labels.spares_rides = thorough, True, False
    _try_starts(tour)
    if labels.has_skipped and (thorough or scratch.chosen.cost == inf):
        labels.may_skip = False
        _try_starts(tour)
    has_both = len(tour.vehicle.ride_limits) > 0 and len(tour.vehicle.breaks) > 0
    if has_both and (thorough or scratch.chosen.cost == inf):
        labels.may_skip, labels.spares_rides = False, True
        _try_starts(tour)


@linked
def _try_starts(tour: Tour) -> None:
    """Try the earliest starts, and those just after a break's window, which may avoid it."""
    vehicle, first, last = tour.vehicle, tour.visits[0], tour.visits[tour.size - 1]
    tour.scratch.labels.has_skipped = False
    lift_breaks(tour)
    if vehicle.fixed_start:
        try_start(tour, action_at(tour, 0).opens, True)
        return
    earliest, latest, thorough = (
        first.earliest,
        max(first.latest, first.earliest),
        tour.scratch.thorough,
    )
    unhurried = min(latest, last.earliest - last.busy)  # an earlier start only adds waiting
    avoided = 0
    while avoided < vehicle.windowed and vehicle.breaks[avoided].closes <= max(unhurried, earliest):
        avoided += 1
    for k in range(avoided - 1, -2, -1):
        closes = vehicle.breaks[k].closes if k >= 0 else -inf
        _try_starts_from(tour, max(closes, earliest), unhurried)
        if closes <= earliest or (tour.scratch.chosen.cost < inf and not thorough):
            break
    for k in range(avoided, min(avoided + _LATER_STARTS, vehicle.windowed)):
        if vehicle.breaks[k].closes <= latest:
            _try_starts_from(tour, vehicle.breaks[k].closes, unhurried)
    if thorough:
        lift_breaks(tour)
        allow_lateness(tour)
        latest = max(first.latest, earliest)
        for k in range(_SPREAD + 1):
            _try_starts_from(tour, earliest + (latest - earliest) * k / _SPREAD, -inf)


@linked
def _try_starts_from(tour: Tour, early: float, unhurried: float) -> None:
    scratch, vehicle, trial = tour.scratch, tour.vehicle, tour.scratch.trial
    if vehicle.interrupts or may_move_breaks(tour, max(early, unhurried)):
        # Waits count as work, and move the breaks that follow. So begin near the likely start.
        if unhurried > early and try_start(tour, unhurried, True):
            _try_better_start(tour, early)
        elif try_start(tour, early, True):
            _try_better_start(tour, early)
        elif unhurried > early and try_start(tour, 0.5 * (early + unhurried), True):
            _try_better_start(tour, early)
        return
    clear_put_offs(tour)
    if not place_best(tour, early):
        return
    start = best_start(tour, early)
    if isnan(start):
        return
    if not try_start(tour, start, False) and vehicle.puts_off and start > early:
        if not try_start(tour, early, True):
            return
    if vehicle.several_windows and vehicle.leeway > 0.0:
        _try_before_fees(tour, early)
    _try_without_waits(tour)
    for direction in range(-1, 2 if len(vehicle.network.tolls.offsets) > 0 else -1, 2):
        if trial.end < inf and take_pauses(tour, trial):
            departure = cheaper_departure(tour, direction)
            if not isnan(departure):
                try_start(tour, max(start_for(tour, scratch.stack[0], departure), early), False)


@inlined
def _try_better_start(tour: Tour, early: float) -> None:
    """Try the best start for the breaks of the trial timetable, which fell due on the way."""
    start = tour.scratch.trial.start
    if tour.scratch.trial.waited > 0.0 and not tour.scratch.thorough:
        _try_without_waits(tour)
        return
    better = best_start(tour, early)
    if abs(better - start) > tour.instance.nudge and try_start(tour, better, True):
        _try_without_waits(tour)


@linked
def _try_before_fees(tour: Tour, early: float) -> None:
    """Start earlier than the trial timetable while that spares a stop of several windows its fee.

    The latest times let such a stop pass over the late end of one window to the next.
    """
    instance, trial, position = tour.instance, tour.scratch.trial, tour.size - 2
    while position > 0 and trial.end < inf:
        action, begins = action_at(tour, position), trial.times[position].begins
        if action.window_count > 1 and late_fee(instance, action, begins) > 0.0:
            take_pauses(tour, trial)
            start = start_for(
                tour, position, fee_sets_in(instance, action, begins) + action.service
            )
            if early <= start < trial.start:
                try_start(tour, start, False)
        position -= 1


@linked
def _try_without_waits(tour: Tour) -> None:
    """Start later than the trial timetable by what it waits, if that is worth the lateness."""
    trial, stop = tour.scratch.trial, 0
    delay, start = min(trial.waited, trial.slack), trial.start
    if trial.end < inf and delay > tour.instance.nudge and tour.vehicle.leeway > 0.0:
        delay = best_delay(tour, delay)
        stop = tour.scratch.stack[0]
    if trial.end == inf or delay <= tour.instance.nudge:
        return
    if stop > 0 and take_pauses(tour, trial):
        time = trial.times[stop]
        delay = start_for(tour, stop, time.ends + delay - time.waited) - start
    if not try_start(tour, start + delay, False):  # slower traffic may have used up the slack
        try_start(tour, start + 0.9 * delay, False)


@inlined
def _try_optimal(tour: Tour) -> None:
    """Try the timetable of `pieces`, which is the best unless the tour `is_beyond_pieces`."""
    scratch = tour.scratch
    lift_breaks(tour)
    allow_lateness(tour)
    scratch.labels.may_skip, scratch.labels.spares_rides = True, False
    if schedule_optimally(tour) and follow_trail(tour, scratch.best_trail, is_loading(tour)):
        start = scratch.best_start
        if tour.vehicle.interrupts:
            clear_put_offs(tour)
            scratch.trial.start = start
            if drive_timetable(tour):
                judge_timetable(tour)
        if try_start(tour, start, False) and not tour.vehicle.fixed_start:
            _try_without_waits(tour)
