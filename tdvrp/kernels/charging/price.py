"""The price of a tour that may be beyond its range: that of the best charges that are found.

It depends on the tour's stops alone, and the search meets the same tours again and again. So prices
are remembered under a hash of the stops and their windows.
"""

from math import inf, nan

from tdvrp.kernels.charging.amounts import charge_in_waits, charge_late, km_as_driven
from tdvrp.kernels.charging.distances import measure
from tdvrp.kernels.charging.layout import follow_charges, lay_out, price_copy
from tdvrp.kernels.charging.state import Charger
from tdvrp.kernels.charging.stations import choose_stations
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.timetable import clear_put_offs, copy_timetable, drive_timetable
from tdvrp.kernels.tour.state import Tour, action_at

_MIXER = 0x2545F4914F6CDD1D
_TRIES, _THOROUGH_TRIES = 3, 12  # of the labels that reach the end
_SHORT = 4  # a tour of so few visits decides if an item fits at all
_ROUNDS = 3  # of fitting the amounts to the distances at the times when they are driven


@linked
def price_with_charges(charger: Charger, tour: Tour) -> float:
    """Return the cost of a tour that is feasible but for its range; NaN if that suffices."""
    patient = tour.scratch.thorough
    key = (_key_of(tour) + 2 * patient) * _MIXER | 1
    known = charger.known[(key >> 32) & (len(charger.known) - 1)]
    if known.key == key:
        tour.lasts = known.lasts
        return known.cost
    copy_timetable(tour, tour.scratch.chosen, charger.uncharged)
    cost = find_charges(charger, tour, patient)
    copy_timetable(tour, charger.uncharged, tour.scratch.chosen)
    tour.lasts = charger.best_lasts
    if not tour.scratch.overflowed:
        known.key, known.cost, known.lasts = key, cost, tour.lasts
    return cost


@inlined
def _key_of(tour: Tour) -> int:
    key = tour.vehicle.index + 1
    for position in range(tour.size):
        action = action_at(tour, position)
        key = (key ^ (key >> 29)) * _MIXER + tour.visits[position].action
        key += int(1e6 * (action.opens + 1.37 * action.closes + 2.71 * action.service)) << 12
    tour.scratch.ticks += tour.size // 2
    return (key ^ (key >> 29)) * _MIXER + tour.total[0]


@linked
def find_charges(charger: Charger, tour: Tour, patient: bool) -> float:
    """Leave the best charges that are found in `Charger.best`, and return the tour's cost.

    That is NaN if the tour needs none at any time. A `patient` search looks much further.
    """
    charger.best_cost = charger.best_rank = inf
    charger.thorough, charger.optimally, charger.best_lasts = False, tour.instance.tiny, tour.lasts
    if measure(charger, tour) <= tour.vehicle.battery.at_start:
        return nan
    if tour.length <= tour.vehicle.battery.at_start:  # the time of day decides
        charger.count = 0
        if lay_out(charger, tour) and _judge(charger) < inf:
            return charger.best_cost
    _propose(charger, tour)
    if patient or tour.instance.tiny or tour.size <= _SHORT:
        charger.thorough = True
        charger.optimally |= charger.best_cost == inf
        _propose(charger, tour)
        _trim(charger, tour)
    return charger.best_cost


@linked
def price_best(charger: Charger, tour: Tour) -> float:
    """Make `Charger.tour` the tour with the best charges that were found, and return its cost."""
    charger.count = charger.best_count
    for k in range(charger.count):
        charger.charges[k] = charger.best[k]
    lay_out(charger, tour)
    return price_copy(charger)


@linked
def _propose(charger: Charger, tour: Tour) -> None:
    """Try stations that are chosen without regard to breaks, and then with the breaks in view."""
    charger.rest_count = 0
    choose_stations(charger, tour)
    if charger.front.size == 0:
        return
    end = _try_labels(charger, tour)
    if len(tour.vehicle.breaks) > 0:
        _list_rests(charger, tour, end)
        if charger.rest_count > 0:
            choose_stations(charger, tour)
            _try_labels(charger, tour)


@inlined
def _list_rests(charger: Charger, tour: Tour, end: float) -> None:
    """List the breaks of the copy's timetable; without one, those due before the `end`."""
    vehicle, chosen, count = tour.vehicle, tour.scratch.chosen, 0
    if charger.best_cost < inf and (end == -inf or price_best(charger, tour) < inf):
        for k in range(chosen.pause_count):
            pause, rest = chosen.pauses[k], charger.rests[count]
            if 0 <= pause.rest < vehicle.unmoved:
                terms, rest.rest, rest.duration = (
                    vehicle.breaks[pause.rest],
                    pause.rest,
                    pause.duration,
                )
                rest.opens, rest.closes = terms.opens, terms.closes
                if pause.rest >= vehicle.windowed:  # the labels count from the earliest start
                    hours = min(terms.after_driving, terms.after_work)
                    rest.opens, rest.closes = -inf, pause.begins + 0.25 * hours
                count += 1
    else:
        for k in range(vehicle.windowed):
            terms, rest = vehicle.breaks[k], charger.rests[count]
            rest.rest, rest.duration = k, terms.duration
            rest.opens, rest.closes = terms.opens, terms.closes
            count += terms.due_from < end and terms.due_until > tour.start
    charger.rest_count = count


@linked
def _try_labels(charger: Charger, tour: Tour) -> float:
    """Try the labels that have reached the end, the most promising first.

    Returns when the first of them ends; or minus infinity if the last try was the best so far.
    """
    front, end, rank = charger.front, 0.0, charger.best_rank
    for turn in range(min(_THOROUGH_TRIES if charger.thorough else _TRIES, front.size)):
        best = 0
        for k in range(front.size):
            best = k if front.at[k].score < front.at[best].score else best
        label = front.at[best]
        label.score, end = inf, end if turn > 0 else label.clock
        if follow_charges(charger, label.trail) and lay_out(charger, tour):
            if _try_amounts(charger) and not charger.thorough:
                is_current = charger.tour.cost == charger.best_cost and charger.best_rank < rank
                return -inf if is_current and charger.tour.priced else end
    return end


@inlined
def _try_amounts(charger: Charger) -> bool:
    """Charge as late as possible, and then in waits. Returns whether either is feasible."""
    copy, battery = charger.tour, charger.tour.vehicle.battery
    charge_late(charger, 0, battery.at_start)
    cost = _judge(charger)
    if charger.count < 2 or battery.fills or (cost < inf and not copy.vehicle.counts_time):
        return cost < inf
    if charge_in_waits(charger, copy.start if cost < inf else action_at(copy, 0).opens):
        cost = min(cost, _judge(charger))
    return cost < inf


@linked
def _judge(charger: Charger) -> float:
    """Price the charges on trial, and keep them if they are the best so far."""
    copy = charger.tour
    copy.priced, cost = False, price_copy(charger)
    copy.priced = cost < inf
    chosen = copy.scratch.chosen
    rank = cost + (chosen.rank - chosen.cost if cost < inf and copy.vehicle.scheduled else 0.0)
    if rank < charger.best_rank - 1e-7:
        charger.best_cost, charger.best_rank, charger.best_count = cost, rank, charger.count
        charger.best_lasts = copy.lasts
        for k in range(charger.count):
            charger.best[k] = charger.charges[k]
    return cost


@linked
def _trim(charger: Charger, tour: Tour) -> None:
    """Where distances depend on the time, charge for the timetable's, and not the longest."""
    copy, scratch = charger.tour, tour.scratch
    is_stepped = len(tour.vehicle.network.length_steps.offsets) > 0
    if not is_stepped or charger.best_cost == inf or price_best(charger, tour) == inf:
        return
    for turn in range(_ROUNDS):
        clear_put_offs(copy)
        copy_timetable(copy, scratch.chosen, scratch.trial)
        if not drive_timetable(copy):
            return
        for gap in range(copy.size - 1):
            km = km_as_driven(copy, gap)
            charger.km[gap] = km if turn == 0 else max(km, charger.km[gap])
        charge_late(charger, 0, tour.vehicle.battery.at_start)
        if _judge(charger) < inf:
            return
        copy_timetable(copy, scratch.trial, scratch.chosen)
