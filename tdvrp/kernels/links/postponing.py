"""Start loose actions later than they must, where their tours gain from that.

At their earliest times, a tour may have to set out early for a linked stop and then wait, or drive
in a rush hour. So each tour raises the lower bounds of its loose actions to the times that it would
choose, as far as that makes no other tour late.
"""

from math import inf

from tdvrp.kernels.compiler.addresses import call_with
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.links.bounds import begins, is_loose, noise, roll_back
from tdvrp.kernels.links.spreading import MANY_CHANGES, narrow, notice_all, notice_tour, spread
from tdvrp.kernels.pricing.timetable import clear_put_offs, copy_timetable, drive_timetable
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.solution.journal import Solution, is_served, touch
from tdvrp.kernels.solution.settling import exact_cost
from tdvrp.kernels.tour.state import Tour, same_tour
from tdvrp.kernels.walk.steps import Walk

_ROUNDS = 3
_PRICING = 0.1  # the share of steps in which tours choose their times by their exact prices
_KEEPING = 0.5  # the chance that the pins of changed tours begin where they were


@linked
def postpone(walk: Walk, carefully: bool) -> bool:
    """Raise the bounds of the loose actions. Returns False if the step must be undone.

    `carefully`, or now and then, tours are priced for that: only a price knows of their breaks.
    """
    solution, pins, random = walk.solution, walk.solution.pins, walk.random
    by_price, mark = carefully or chance(random, _PRICING), pins.trail_size
    if not (carefully and chance(random, 0.5)):
        notice_all(solution)
        if not spread(solution, MANY_CHANGES, inf, True) and not roll_back(solution, mark):
            return False
    for turn in range(_ROUNDS + 1 + carefully):
        mark, fits = pins.trail_size, True
        if turn == 0:
            fits = _begin_at_random(walk) if solution.instance.tiny else _begin_as_before(walk)
        for k in range(solution.touched_count if turn > 0 else 0):
            fits = fits and _choose(solution, solution.tours[solution.touched[k]], by_price)
        if not spread(solution, MANY_CHANGES, inf if fits else -inf, False) or not fits:
            if not roll_back(solution, mark):
                return False
        if turn > 0 and pins.trail_size == mark:
            break
    return True


@linked
def _raise_to(solution: Solution, action: int, time: float) -> bool:
    if time <= begins(solution, action) + 16 * noise(solution):
        return True
    return narrow(solution, action, time, inf, MANY_CHANGES)


@inlined
def _latest(solution: Solution, action: int) -> float:
    """Return the latest start of a served action at its tour's present price for lateness."""
    place = solution.places[action]
    return solution.tours[place.tour].visits[place.position].latest - 8 * noise(solution)


@inlined
def _begin_as_before(walk: Walk) -> bool:
    """Keep what earlier steps have found: the old pins, but perhaps not in the changed tours."""
    solution, links, pins = walk.solution, walk.solution.instance.links, walk.solution.pins
    pins.round += 1
    for k in range(0 if chance(walk.random, _KEEPING) else solution.touched_count):
        if not same_tour(solution.tours[solution.touched[k]], solution.backups[k]):
            pins.marks[solution.touched[k]] = pins.round
    for k in range(pins.loose_count):
        first, end = links.offsets[pins.loose[k]], links.offsets[pins.loose[k] + 1]
        keeps = True
        for slot in range(first, end):
            index = solution.places[links.actions[slot]].tour
            keeps &= index >= 0 and pins.marks[max(index, 0)] != pins.round
        for slot in range(first, end if keeps else first):
            action = links.actions[slot]
            if not _raise_to(solution, action, min(pins.before[slot], _latest(solution, action))):
                return False
    return True


@inlined
def _begin_at_random(walk: Walk) -> bool:
    """Half of the time, start one action anywhere up to its latest time."""
    solution, links, pins = walk.solution, walk.solution.instance.links, walk.solution.pins
    number = pins.loose[below(walk.random, pins.loose_count)]
    first, end = links.offsets[number], links.offsets[number + 1]
    action = links.actions[first + below(walk.random, end - first)]
    if not is_served(solution, action) or chance(walk.random, 0.5):
        return True
    early, share = begins(solution, action), min(1.25 * uniform(walk.random), 1.0)
    return _raise_to(solution, action, early + share * (_latest(solution, action) - early))


@linked
def _choose(solution: Solution, tour: Tour, by_price: bool) -> bool:
    """Raise a tour's loose actions to their times from its best start, or one without waits."""
    visits, times, last = tour.visits, tour.scratch.trial.times, 0
    for position in range(1, tour.size - 1):
        last = position if is_loose(solution, visits[position].action) else last
    solution.scratch.ticks += tour.size // 2
    by_price = (by_price and not tour.vehicle.exact_estimates) or _may_charge(tour)
    if last == 0 or (by_price and not _drive(solution, tour)):
        return last == 0
    if by_price:  # its breaks may have moved
        notice_tour(solution, tour, 1, last)
    end = visits[tour.size - 1]
    start = min(visits[0].latest - 8 * noise(solution), end.earliest - end.busy)
    for position in range(1, last + 1):
        action = visits[position].action
        if is_loose(solution, action):
            time = min(start + visits[position].busy, _latest(solution, action))
            if not _raise_to(solution, action, times[position].begins if by_price else time):
                return False
    return True


@inlined
def _drive(solution: Solution, tour: Tour) -> bool:
    """Price a tour afresh, and leave the times of that price in the trial timetable."""
    touch(solution, tour)
    solution.drift += tour.estimate
    if exact_cost(solution, tour) == inf:
        return False
    if _may_charge(tour):
        return call_with(solution.pins.drive_charged, tour.scratch.charger, tour) > 0.0
    return drive_priced(tour)


@inlined
def _may_charge(tour: Tour) -> bool:
    return tour.length > tour.vehicle.plain_length


@linked
def drive_priced(tour: Tour) -> bool:
    """Put the times of the tour that was priced last in the trial timetable."""
    trial = tour.scratch.trial
    clear_put_offs(tour)
    if tour.vehicle.scheduled:
        copy_timetable(tour, tour.scratch.chosen, trial)
    else:
        trial.start, trial.pause_count = tour.start, 0
    return drive_timetable(tour)
