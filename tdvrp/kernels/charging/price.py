"""Find a tour's best charges: have stations proposed, give them amounts, and price the copies."""

from math import inf, nan

from tdvrp.kernels.battery import SLIP
from tdvrp.kernels.charging.amounts import charge_early, charge_in_waits, charge_late, km_as_driven
from tdvrp.kernels.charging.distances import measure
from tdvrp.kernels.charging.layout import follow_charges, lay_out, price_copy
from tdvrp.kernels.charging.pauses import note_delays
from tdvrp.kernels.charging.state import EXACT, EXHAUSTIVE, LONG, ROUGH, THOROUGH, Charger
from tdvrp.kernels.charging.stations import choose_stations
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.timetable import clear_put_offs, copy_timetable, drive_timetable
from tdvrp.kernels.tour.state import Tour, action_at

_TRIES, _THOROUGH_TRIES = 3, 16  # of the labels that reach the end
_SHORT = 4  # a tour of so few visits decides if an item fits at all
_FEW = 6  # visits, for which a tiny problem tries all labels
_LEEWAY = 0.25  # the share of its hours by which other charges may put off a break by hours
_EARLY = 3  # so many first charges are tried at their longest
_ROUNDS = 3  # of fitting the amounts to the distances at the times when they are driven


@linked
def find_charges(charger: Charger, tour: Tour, patient: bool) -> float:
    """Leave the best charges that are found in `Charger.best`, and return the tour's cost.

    That is NaN if the tour needs none at any time. A `patient` search looks much further.
    """
    charger.best_cost = charger.best_rank = inf
    charger.hopeful, charger.optimally = False, tour.instance.tiny
    if measure(charger, tour) <= max(tour.vehicle.battery.at_start, 0.0) + SLIP:
        return nan
    is_thorough = patient or tour.instance.tiny or tour.size <= _SHORT
    if tour.length <= tour.vehicle.battery.at_start + SLIP:  # the time of day decides
        charger.count = 0
        if lay_out(charger, tour) and _judge(charger, tour) == inf and is_thorough:
            charger.optimally = True
            _judge(charger, tour)
        if charger.best_cost < inf and not tour.instance.tiny:
            return charger.best_cost
    _raise_effort(charger, tour, is_thorough)
    if len(tour.vehicle.network.length_steps.offsets) > 0:
        if is_thorough or (charger.best_cost == inf and not charger.was_late):
            charger.hopeful = True
            measure(charger, tour)
            _raise_effort(charger, tour, is_thorough)
        if is_thorough and charger.best_cost < inf:
            _trim(charger, tour)
    return charger.best_cost


@linked
def _raise_effort(charger: Charger, tour: Tour, is_thorough: bool) -> None:
    """Propose charges with the least effort that suits the tour, and then with more if need be."""
    _propose(charger, tour, ROUGH if tour.size > LONG else EXACT)
    if charger.effort == ROUGH and charger.best_cost == inf and charger.was_late:
        _propose(charger, tour, EXACT)
    if is_thorough:
        charger.optimally |= charger.best_cost == inf
        _propose(charger, tour, THOROUGH)
    if tour.instance.tiny and tour.size <= _FEW:
        _propose(charger, tour, EXHAUSTIVE)


@linked
def price_best(charger: Charger, tour: Tour) -> float:
    """Make `Charger.tour` the tour with the best charges that were found, and return its cost."""
    charger.count = charger.best_count
    for k in range(charger.count):
        charger.charges[k] = charger.best[k]
    lay_out(charger, tour)
    return price_copy(charger)


@linked
def _propose(charger: Charger, tour: Tour, effort: int) -> None:
    """Try stations that are chosen without regard to breaks, and then with the breaks in view."""
    charger.effort, charger.rest_count = effort, 0
    choose_stations(charger, tour)
    if charger.front.size == 0:
        return
    is_current = _try_labels(charger, tour)
    if len(tour.vehicle.breaks) > 0:
        _list_rests(charger, tour, is_current)
        if charger.rest_count > 0:
            choose_stations(charger, tour)
            _try_labels(charger, tour)


@inlined
def _list_rests(charger: Charger, tour: Tour, is_current: bool) -> None:
    """List the breaks of the best copy's timetable; without one, those that a label meets."""
    vehicle, chosen = tour.vehicle, tour.scratch.chosen
    if charger.best_cost == inf or not (is_current or price_best(charger, tour) < inf):
        label = charger.front.at[0]
        start = min(label.latest_start, label.clock - label.work)
        for k in range(vehicle.windowed):
            rest = vehicle.breaks[k]
            if rest.due_from < label.clock and rest.due_until > start:
                _add_rest(charger, tour, k, rest.opens, rest.closes)
        return
    for index in range(chosen.pause_count):
        pause = chosen.pauses[index]
        if 0 <= pause.rest < vehicle.unmoved:
            rest = vehicle.breaks[pause.rest]
            if pause.rest < vehicle.windowed:
                _add_rest(charger, tour, pause.rest, rest.opens, rest.closes)
            else:
                leeway = _LEEWAY * min(rest.after_driving, rest.after_work)
                _add_rest(charger, tour, pause.rest, -inf, pause.begins + leeway)


@inlined
def _add_rest(charger: Charger, tour: Tour, k: int, opens: float, closes: float) -> None:
    rest = charger.rests[charger.rest_count]
    rest.rest, rest.duration = k, tour.vehicle.breaks[k].duration
    rest.opens, rest.closes = opens, closes
    charger.rest_count += 1


@linked
def _try_labels(charger: Charger, tour: Tour) -> bool:
    """Try the labels that have reached the end, the most promising first.

    Returns whether the last try was the best so far.
    """
    front, rank, is_quick = charger.front, charger.best_rank, charger.effort < THOROUGH
    for k in range(min(_TRIES if is_quick else _THOROUGH_TRIES, front.size)):
        if follow_charges(charger, front.at[k].trail) and lay_out(charger, tour):
            if _try_amounts(charger, tour) and is_quick:
                is_best = charger.tour.cost == charger.best_cost and charger.best_rank < rank
                return is_best and charger.tour.priced
    return False


@inlined
def _try_amounts(charger: Charger, tour: Tour) -> bool:
    """Charge late, then in waits, and if thorough early. Returns whether any is feasible."""
    copy, battery = charger.tour, charger.tour.vehicle.battery
    charge_late(charger, 0, battery.at_start)
    cost = _judge(charger, tour)
    if charger.count < 2 or battery.fills:
        return cost < inf
    if cost == inf or (copy.vehicle.counts_time and copy.lasts > copy.work + copy.instance.nudge):
        if charge_in_waits(charger, copy.start if cost < inf else action_at(copy, 0).opens):
            cost = min(cost, _judge(charger, tour))
    for k in range(charger.count - 1 if charger.effort >= THOROUGH else 0):
        if k < _EARLY and charge_early(charger, k):
            cost = min(cost, _judge(charger, tour))
    return cost < inf


@linked
def _judge(charger: Charger, tour: Tour) -> float:
    """Price the charges on trial, and keep them if they are the best so far."""
    copy = charger.tour
    copy.priced, cost = False, price_copy(charger)
    copy.priced = cost < inf
    chosen = copy.scratch.chosen
    rank = cost + (chosen.rank - chosen.cost if cost < inf and copy.vehicle.scheduled else 0.0)
    if rank < charger.best_rank - 1e-7:
        charger.best_cost, charger.best_rank, charger.best_count = cost, rank, charger.count
        charger.best_lasts, charger.best_start = copy.lasts, copy.start
        note_delays(charger, tour)
        for k in range(charger.count):
            charger.best[k] = charger.charges[k]
    return cost


@linked
def _trim(charger: Charger, tour: Tour) -> None:
    """Where distances depend on the time, charge for the timetable's, and not the longest."""
    copy, scratch = charger.tour, tour.scratch
    if price_best(charger, tour) == inf:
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
        if _judge(charger, tour) < inf:
            return
        copy_timetable(copy, scratch.trial, scratch.chosen)
