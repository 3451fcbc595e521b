"""What a tour with a battery costs. This is the evaluator's way into the package.

The cost depends on the tour's stops alone, and the search meets the same tours again and again. So
it is remembered under a hash of the stops and their windows.
"""

from math import inf, isnan

from tdvrp.kernels.battery import KEPT, SLIP
from tdvrp.kernels.charging.pauses import keep_delays
from tdvrp.kernels.charging.price import find_charges
from tdvrp.kernels.charging.state import LONG, Charger
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.pricing.pausing import lift_breaks
from tdvrp.kernels.pricing.price import price_timing
from tdvrp.kernels.pricing.timetable import clear_put_offs, copy_timetable
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.updates.assessment import add_up, reassess

_MIXER = 0x2545F4914F6CDD1D


@linked
def price_with_charges(charger: Charger, tour: Tour) -> float:
    """Return the cost of a tour that has passed the rules of its sequence, at its present `cost`.

    It is first priced without charges if those may be needless, or if it needs places for breaks.
    """
    vehicle, scratch, patient, plain = tour.vehicle, tour.scratch, tour.scratch.thorough, 0.0
    is_timed_alone = (
        tour.length <= max(vehicle.battery.at_start, 0.0) + SLIP or len(vehicle.breaks) > 0
    )
    if not (is_timed_alone and vehicle.scheduled):
        tour.is_timed, tour.summed = True, False
        if not lift_breaks(tour):
            return inf
        add_up(tour)
        reassess(tour)
        clear_put_offs(tour)
        copy_timetable(tour, scratch.trial, scratch.chosen)
    if is_timed_alone:
        plain = tour.cost + price_timing(tour, patient)
        is_thorough = patient or tour.instance.tiny  # a station may be the place for a break
        if (plain == inf and not is_thorough) or tour.length <= vehicle.plain_length:
            return plain
    slot = _recall(charger, tour, patient)
    known = charger.known[slot]
    if isnan(known.cost) or known.cost == inf:
        return plain if isnan(known.cost) else inf
    tour.lasts, tour.start = known.lasts, tour.start if 0.0 < plain < inf else known.start
    if tour.size > LONG:
        keep_delays(charger, tour, slot)
        add_up(tour)
        reassess(tour)
    return known.cost


@inlined
def _recall(charger: Charger, tour: Tour, patient: bool) -> int:
    """Return the slot in which the tour's charges are known, once they have been found."""
    scratch, key = tour.scratch, (_key_of(tour) + 2 * patient) * _MIXER | 1
    slot = (key >> 32) & (len(charger.known) - 1)
    known = charger.known[slot]
    if known.key != key:
        copy_timetable(tour, scratch.chosen, charger.uncharged)
        known.cost = find_charges(charger, tour, patient)
        copy_timetable(tour, charger.uncharged, scratch.chosen)
        known.key = 0 if scratch.overflowed else key
        known.lasts, known.start = charger.best_lasts, charger.best_start
        for k in range(KEPT):
            charger.known_delays[slot, k] = charger.best_delays[k]
    return slot


@inlined
def _key_of(tour: Tour) -> int:
    key = tour.vehicle.index + 1
    for position in range(tour.size):
        action = action_at(tour, position)
        key = (key ^ (key >> 29)) * _MIXER + tour.visits[position].action
        key += int(1e6 * (action.opens + 1.37 * action.closes + 2.71 * action.service)) << 12
    tour.scratch.ticks += tour.size // 2
    return (key ^ (key >> 29)) * _MIXER + tour.total[0]
