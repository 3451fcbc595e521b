"""A timetable for one tour that keeps clear of the other tours' bookings.

It begins from the timetable that the tour has `alone`. A stay that finds no dock is put off until
one is free, and `starts` tries others that shorten such waits. Between `begin_timing` and
`end_timing`, the best timetable so far is `scratch.chosen`. It follows from the stops and their
`not_before` alone, so a tour can take it along to another search.
"""

from math import inf

from tdvrp.kernels.compiler.addresses import call_with
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.docks.calendar import last_free, next_free
from tdvrp.kernels.instance import CHARGE
from tdvrp.kernels.pricing.attempts import place_best
from tdvrp.kernels.pricing.pausing import keep_pauses, lift_breaks
from tdvrp.kernels.pricing.price import price_tour, price_tour_optimally
from tdvrp.kernels.pricing.timetable import (
    clear_put_offs,
    copy_timetable,
    drive_timetable,
    price_timetable,
)
from tdvrp.kernels.rules.clock.loading import loading_time
from tdvrp.kernels.rules.rule import pass_gate
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.updates.assessment import add_up, reassess

_PUT_OFFS = 24  # the most rounds of putting stops off, beyond one for each stop


@inlined
def _has_docks(tour: Tour, position: int) -> bool:
    return tour.instance.plan_rules.docks.count[tour.visits[position].location] > 0


@inlined
def loads_at_dock(tour: Tour) -> bool:
    """Whether the tour needs a dock at its start."""
    return _has_docks(tour, 0) and loading_time(tour) > 0.0


@linked
def needs_docks(tour: Tour) -> bool:
    """Whether any visit of the tour does."""
    if tour.size == 2 or tour.instance.plan_rules.docks.waived[tour.vehicle.index]:
        return False
    for position in range(1, tour.size - 1):
        if _has_docks(tour, position) and action_at(tour, position).service > 0.0:
            return True
    tour.scratch.ticks += tour.size // 2
    return loads_at_dock(tour)


@linked
def begin_timing(solution: Solution, tour: Tour, was_priced_last: bool) -> bool:
    """Note the tour that is to be `timed`, and its timetable without docks, if it has one."""
    vehicle, bookings, chosen = tour.vehicle, solution.bookings, tour.scratch.chosen
    is_tiny = vehicle.scheduled and tour.instance.tiny  # a known price leaves no timetable
    if is_tiny or (not was_priced_last and price_tour(tour) == inf):
        price_tour_optimally(tour)
    bookings.timed, cost = tour, tour.cost
    if tour.length > vehicle.plain_length and cost < inf:
        cost = call_with(bookings.charge, tour.scratch.charger, solution)
    if cost == inf:
        return False
    timed = bookings.timed
    bookings.untimed_cost = pass_gate(timed, timed.vehicle.sequence_rules)
    if not vehicle.scheduled:
        chosen.start, chosen.pause_count = timed.start, 0
        chosen.rank = chosen.cost = cost - bookings.untimed_cost
    copy_timetable(timed, chosen, bookings.alone)
    chosen.cost = chosen.rank = inf
    return True


@linked
def end_timing(solution: Solution, tour: Tour) -> float:
    """Give the tour the chosen timetable, and return its price with that; infinite if none is."""
    chosen = tour.scratch.chosen
    if len(tour.vehicle.breaks) > 0 and solution.bookings.timed.size == tour.size:
        if chosen.cost < inf:
            keep_pauses(tour)
        else:
            lift_breaks(tour)
        add_up(tour)
        reassess(tour)
    if chosen.cost < inf:
        tour.start = solution.bookings.timed.start = chosen.start
        tour.lasts = chosen.end - chosen.start
    return solution.bookings.untimed_cost + chosen.cost


@inlined
def is_as_good_as_alone(solution: Solution, rank: float) -> bool:
    """Whether a timetable of this rank pays nothing for the docks."""
    least = solution.bookings.alone.rank
    return rank <= least + 1e-9 * abs(least - solution.instance.tour_weight) + 1e-7


@linked
def _drive_as_alone(solution: Solution, tour: Tour) -> bool:
    trial, alone = tour.scratch.trial, solution.bookings.alone
    trial.pause_count = alone.pause_count
    for k in range(alone.pause_count):
        trial.pauses[k] = alone.pauses[k]
    return drive_timetable(tour)


@linked
def _drive(solution: Solution, tour: Tour) -> bool:
    """Drive the trial's put-offs, with the breaks as they are alone or else placed anew."""
    trial, start = tour.scratch.trial, action_at(tour, 0)
    trial.start = start.opens
    if not tour.vehicle.fixed_start:
        trial.start = max(trial.times[0].not_before, tour.visits[0].earliest)
    elif trial.times[0].not_before > start.opens and not loads_at_dock(tour):
        return False
    is_driven = trial.start <= start.closes and _drive_as_alone(solution, tour)
    if len(tour.vehicle.breaks) == 0:
        return is_driven
    rank = inf
    if is_driven:
        price_timetable(tour)
        rank = trial.rank
    if is_as_good_as_alone(solution, rank):
        return True
    if place_best(tour, trial.start) and drive_timetable(tour):
        price_timetable(tour)
        if trial.rank < rank or rank == inf:
            return True
    return is_driven and _drive_as_alone(solution, tour)


@inlined
def dock_of(tour: Tour, position: int, duration: float) -> int:
    """Return the location at which a visit of this duration takes a dock, or -1."""
    takes = _has_docks(tour, position) and duration > 2.0 * tour.instance.nudge
    takes &= action_at(tour, position).kind != CHARGE
    return int(tour.visits[position].location) if takes else -1


@linked
def _put_off_a_stay(solution: Solution, tour: Tour) -> bool:
    """Put off the first stay of the trial timetable that finds no dock, if there is one."""
    times = tour.scratch.trial.times
    for position in range(tour.size - 1):
        time = times[position]
        if dock_of(tour, position, time.ends - time.begins) >= 0:
            if _put_off(solution, tour, position, time.begins, time.ends - time.begins):
                return True
    return False


@linked
def _put_off(solution: Solution, tour: Tour, position: int, begins: float, lasts: float) -> bool:
    """Put off a stay of the trial timetable until it finds a dock. Returns whether it must wait."""
    bookings, location = solution.bookings, int(tour.visits[position].location)
    free = next_free(solution, location, begins, lasts)
    if free > begins:
        if bookings.first_wait < 0:
            bookings.first_wait = position
            bookings.first_wanted = last_free(solution, location, begins, lasts)
        tour.scratch.trial.times[position].not_before, bookings.last_wait = free, position
    return free > begins


@inlined
def _sum_of_put_offs(tour: Tour) -> float:
    total = 0.0
    for position in range(tour.size - 1):
        total += max(tour.scratch.trial.times[position].not_before - tour.visits[0].earliest, -1.0)
    return total


@linked
def try_put_offs(solution: Solution, tour: Tour) -> bool:
    """Add to the trial's put-offs until all fits, and choose it if it is the best so far.

    Pricing a timetable also puts off what makes a ride or a wait too long.
    """
    trial, chosen, bookings = tour.scratch.trial, tour.scratch.chosen, solution.bookings
    bookings.first_wait = bookings.last_wait = -1
    if loads_at_dock(tour):  # this much is known without driving
        start = max(trial.times[0].not_before, tour.visits[0].earliest)
        _put_off(solution, tour, 0, start, tour.vehicle.loading)
    for _ in range(_PUT_OFFS + tour.size):
        before = _sum_of_put_offs(tour)
        if not _drive(solution, tour):
            return False
        if _put_off_a_stay(solution, tour):
            continue
        price_timetable(tour)
        if _sum_of_put_offs(tour) != before:
            continue
        if trial.rank < chosen.rank - 1e-11 * abs(trial.rank):
            copy_timetable(tour, trial, chosen)
            for position in range(tour.size):
                chosen.times[position] = trial.times[position]
        return trial.rank < inf
    return False


@linked
def follow_row(solution: Solution, row: int) -> None:
    """Try the put-offs of a row of stays, if it is of a tour with as many visits."""
    bookings, tour, k = solution.bookings, solution.bookings.timed, 0
    if bookings.sizes[row] == tour.size - tour.charges - 1:
        clear_put_offs(tour)
        for position in range(tour.size - 1):
            if action_at(tour, position).kind != CHARGE:
                tour.scratch.trial.times[position].not_before = bookings.stays[row, k].not_before
                k += 1
        try_put_offs(solution, tour)


@linked
def write_row(solution: Solution, row: int) -> None:
    """Write the chosen timetable's stays into a row."""
    bookings, tour, k = solution.bookings, solution.bookings.timed, 0
    for position in range(tour.size - 1):
        if action_at(tour, position).kind != CHARGE:
            stay, time = bookings.stays[row, k], tour.scratch.chosen.times[position]
            stay.not_before, stay.begins, stay.ends = time.not_before, time.begins, time.ends
            stay.location, k = dock_of(tour, position, time.ends - time.begins), k + 1
    bookings.sizes[row] = k
