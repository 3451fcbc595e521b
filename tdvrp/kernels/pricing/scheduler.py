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

from math import inf, isnan, nan

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Break
from tdvrp.kernels.pricing.composition import compose, quickest_point
from tdvrp.kernels.pricing.known_prices import key_of, slot_for
from tdvrp.kernels.pricing.labels import best_label
from tdvrp.kernels.pricing.pausing import keep_pauses, lift_breaks, take_pauses
from tdvrp.kernels.pricing.pieces import schedule_optimally
from tdvrp.kernels.pricing.placement import may_move_breaks, may_owe, place_breaks
from tdvrp.kernels.pricing.starts import cheapest_start_on
from tdvrp.kernels.pricing.timetable import (
    clear_put_offs,
    drive_timetable,
    follow_trail,
    judge_timetable,
)
from tdvrp.kernels.rules.clock.breaks import HAS_MOVED, taken_breaks
from tdvrp.kernels.rules.clock.deadlines import best_delay
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.rules.clock.ride_limits import BROKEN, KEPT, put_off_rides
from tdvrp.kernels.rules.clock.wait_limit import put_off_trips
from tdvrp.kernels.rules.road.tolls import cheaper_departure
from tdvrp.kernels.tour.legs import drive_back
from tdvrp.kernels.tour.pauses import leave_pausing, pauses_in
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import latest_arrival
from tdvrp.kernels.updates.assessment import add_up, reassess
from tdvrp.kernels.updates.timing import allow_lateness

_LATER_STARTS = 2  # the most starts that are tried because they just avoid a break
_PUT_OFFS = 24  # the most rounds of putting pickups off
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
    else:
        lift_breaks(tour)
    add_up(tour)
    reassess(tour)
    return scratch.chosen.cost


@linked
def schedule_tiny_tour(tour: Tour) -> float:
    """Like a thorough `schedule_tour`, on a tiny problem. It may leave no timetable behind."""
    key = key_of(tour)
    known = slot_for(tour, key)
    if known.key != key:
        cost = schedule_tour(tour, True)
        if not tour.scratch.overflowed:
            known.key, known.cost, known.start = key, cost, tour.start
        return cost
    lift_breaks(tour)
    if known.cost < inf:
        tour.start, tour.duration_due = known.start, -inf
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
    """If need be, also with breaks that the tour is just too long to skip, or none in a ride."""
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
    """Starts from just after a break's window closes need not take it, nor any before it."""
    vehicle, first, last = tour.vehicle, tour.visits[0], tour.visits[tour.size - 1]
    tour.scratch.labels.has_skipped = False
    lift_breaks(tour)
    if vehicle.fixed_start:
        _try_start(tour, action_at(tour, 0).opens, True)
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
        if unhurried > early and _try_start(tour, unhurried, True):
            _try_better_start(tour, early)
        elif _try_start(tour, early, True):
            _try_better_start(tour, early)
        elif unhurried > early and _try_start(tour, 0.5 * (early + unhurried), True):
            _try_better_start(tour, early)
        return
    clear_put_offs(tour)
    if not _place(tour, early):
        return
    start = _best_start(tour, early)
    if isnan(start):
        return
    if not _try_start(tour, start, False) and vehicle.puts_off and start > early:
        if not _try_start(tour, early, True):
            return
    _try_without_waits(tour)
    for direction in range(-1, 2 if len(vehicle.network.tolls.offsets) > 0 else -1, 2):
        if trial.end < inf and take_pauses(tour, trial):
            departure = cheaper_departure(tour, direction)
            if not isnan(departure):
                _try_start(tour, max(_start_for(tour, scratch.stack[0], departure), early), False)


@inlined
def _try_better_start(tour: Tour, early: float) -> None:
    """After a timetable with breaks that fall due on the way has been driven."""
    start = tour.scratch.trial.start
    if tour.scratch.trial.waited > 0.0 and not tour.scratch.thorough:
        _try_without_waits(tour)
        return
    better = _best_start(tour, early)
    if abs(better - start) > tour.instance.nudge and _try_start(tour, better, True):
        _try_without_waits(tour)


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
        delay = _start_for(tour, stop, time.ends + delay - time.waited) - start
    if not _try_start(tour, start + delay, False):  # slower traffic may have used up the slack
        _try_start(tour, start + 0.9 * delay, False)


@linked
def _best_start(tour: Tour, early: float) -> float:
    """From `early` on, for the trial's pauses and without further deadline costs; or else NaN."""
    scratch, vehicle = tour.scratch, tour.vehicle
    if not take_pauses(tour, scratch.trial):
        return nan
    if not compose(tour, early, max(tour.visits[0].latest, early)):
        return nan
    start = scratch.curve.x[quickest_point(scratch.curve)]
    untaken = ~taken_breaks(tour, tour.pauses, tour.pause_count) & ((1 << vehicle.windowed) - 1)
    if len(vehicle.wages) > 0 or untaken:
        return cheapest_start_on(tour, scratch.curve, start)
    return start


@linked
def _start_for(tour: Tour, gap: int, clock: float) -> float:
    """The latest start from which the service at a position ends by this time."""
    for position in range(gap, 0, -1):
        clock = latest_arrival(tour.instance, action_at(tour, position), clock)
        first, end = pauses_in(tour, position - 1)
        if first < end:
            clock = leave_pausing(tour, first, end, clock)
        else:
            clock = drive_back(tour, position - 1, clock)
    tour.scratch.ticks += 3 * gap
    return clock


@linked
def _place(tour: Tour, start: float) -> bool:
    """Give the trial timetable the best breaks for a start."""
    labels = tour.scratch.labels
    if len(tour.vehicle.breaks) == 0:
        return True
    lift_breaks(tour)
    if not place_breaks(tour, start):
        return False
    best = labels.at[best_label(labels)]
    labels.has_skipped |= best.longest < inf
    return follow_trail(tour, best.trail, is_loading(tour))


@linked
def _try_start(tour: Tour, start: float, places: bool) -> bool:
    """Drive and judge one start, with the trial's breaks unless it `places` them anew.

    Returns whether windows, rides and waits fit. If not, the trial's end is infinite.
    """
    vehicle, trial = tour.vehicle, tour.scratch.trial
    clear_put_offs(tour)
    if vehicle.interrupts or taken_breaks(tour, trial.pauses, trial.pause_count) & HAS_MOVED:
        places = True  # where such breaks lie depends on the start
    for turn in range(_PUT_OFFS):
        trial.start, trial.end = max(start, trial.times[0].not_before), inf
        if trial.start > action_at(tour, 0).closes:
            break
        if (places or turn > 0) and not _place(tour, trial.start):
            break
        if not drive_timetable(tour):
            break
        verdict = KEPT
        if len(vehicle.ride_limits) > 0:
            least = turn * trial.slack / _PUT_OFFS + tour.instance.nudge
            verdict = put_off_rides(tour, least if tour.scratch.thorough else 0.0)
        if verdict != BROKEN and vehicle.max_wait < inf:
            verdict = max(verdict, put_off_trips(tour))
        if verdict == KEPT:
            judge_timetable(tour)
            return True
        if verdict == BROKEN:
            break
    trial.end = inf
    return False


@inlined
def _try_optimal(tour: Tour) -> None:
    """It is optimal under all rules but limits on rides and waits, and breaks due on the way."""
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
        if _try_start(tour, start, False) and not tour.vehicle.fixed_start:
            _try_without_waits(tour)
