"""Allocate a charger, and tell the evaluator where to find it."""

import numpy as np

from tdvrp.kernels.battery import KEPT, MAX_CHARGES
from tdvrp.kernels.charging.amounts import keeps_range
from tdvrp.kernels.charging.costs import price_with_charges
from tdvrp.kernels.charging.price import find_charges, price_best
from tdvrp.kernels.charging.state import DELAY, KNOWN_COST, LABEL, REST, STOP, WAY, Charger, Front
from tdvrp.kernels.charging.stations import ARRIVING
from tdvrp.kernels.compiler.addresses import address_of
from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.rules.cargo import sorting
from tdvrp.kernels.rules.register import RULES
from tdvrp.kernels.rules.stops import locks
from tdvrp.kernels.tour.scratch import Scratch
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.updates.allocation import new_timetable, new_tours

_LABELS = 128
_TRAIL = 2**15
_KNOWN_COSTS = 2**16  # a power of two


def add_charger(instance: Instance, scratch: Scratch) -> None:
    """Give the working memory a charger. Its rule is numbered after a user's own, if any."""
    vehicles, visits, actions = instance.vehicles, instance.max_visits, instance.actions.copy()
    numbers = (k for each in vehicles for k in (*each.sequence_rules, *each.timetable_rules))
    rule = max(len(RULES), max(numbers, default=0) + 1)
    rests_at = np.full(visits, -1)
    stations = max(len(each.battery.stations) for each in vehicles if each.has_battery)
    slots = _KNOWN_COSTS if instance.max_tours else 64
    charger = Charger(
        tour=new_tours(instance, scratch, 1)[0],
        vehicles=[
            _for_copies(each, rule, instance.tiny).replace(actions=actions, rests_at=rests_at)
            for each in vehicles
        ],
        known=np.zeros(slots, KNOWN_COST),
        known_delays=np.zeros((slots, KEPT), DELAY),
        best_delays=np.zeros(KEPT, DELAY),
        front=Front(at=np.zeros(_LABELS, LABEL)),
        next_front=Front(at=np.zeros(_LABELS, LABEL)),
        drafts=np.zeros(ARRIVING + 2, LABEL),
        chain=np.zeros(ARRIVING, STOP),
        trail=np.zeros(_TRAIL, STOP),
        ways=np.zeros(stations, WAY),
        rests=np.zeros(instance.max_pauses + 1, REST),
        remaining=np.zeros(visits),
        latest=np.zeros(visits),
        uncharged=new_timetable(instance),
        charges=np.zeros(MAX_CHARGES, STOP),
        km=np.zeros(visits),
        positions=np.zeros(visits, np.int64),
        best=np.zeros(MAX_CHARGES, STOP),
    )
    scratch.rule_costs = np.append(scratch.rule_costs, address_of(keeps_range))
    scratch.charger, scratch.price_with_charges = charger._address, address_of(price_with_charges)
    scratch._charger = charger  # type: ignore[attr-defined]


def with_charges(tour: Tour, patient: bool = True) -> Tour:
    """Return a priced tour's copy with its best charges, or the tour itself if it needs none."""
    scratch, charger = tour.scratch, tour.scratch._charger  # type: ignore[attr-defined]
    if tour.length <= tour.vehicle.plain_length:
        return tour
    cost = find_charges(charger, tour, patient)
    while scratch.overflowed:
        scratch.grow()
        cost = find_charges(charger, tour, True)
    if cost == np.inf and not patient:
        return with_charges(tour)
    if not cost < np.inf:
        return tour
    price_best(charger, tour)
    return charger.tour  # type: ignore[no-any-return]


def _for_copies(vehicle: Vehicle, rule: int, is_tiny: bool) -> Vehicle:
    """Return the vehicle of a copy. The original has passed the rules that count positions."""
    passed = [RULES.index(locks.RULE), RULES.index(sorting.RULE)]
    return vehicle.replace(
        sequence_rules=[k for k in vehicle.sequence_rules if k not in passed],
        timetable_rules=[rule, *vehicle.timetable_rules],
        plain_length=np.inf,
        has_battery=False,
        # Where the start decides the distances, the thorough scheduler then tries many.
        puts_off=vehicle.puts_off or (is_tiny and len(vehicle.network.length_steps.offsets) > 0),
    )
