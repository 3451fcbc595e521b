"""All rules of a tour, and the evaluator's paths that follow from those that apply to a vehicle.

Windows and the price of a tour's duration and length are the evaluator's own. Priorities and
groups concern a whole plan, and are in `kernels.plan_rules`.
"""

from collections.abc import Sequence
from functools import reduce
from operator import and_

import numpy as np

from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.rules.cargo import (
    break_loads,
    capacity,
    categories,
    reloads,
    sorting,
    stock_places,
)
from tdvrp.kernels.rules.clock import (
    breaks,
    deadlines,
    driving_hours,
    driving_limit,
    loading,
    ride_limits,
    wages,
    wait_limit,
)
from tdvrp.kernels.rules.road import distance, tolls
from tdvrp.kernels.rules.rule import KernelRule, Shortcut
from tdvrp.kernels.rules.stops import locks, skills, stop_limit, territories

RULES = (
    capacity.RULE,
    categories.RULE,
    reloads.RULE,
    sorting.RULE,
    stock_places.RULE,
    locks.RULE,
    skills.RULE,
    stop_limit.LIMIT_RULE,
    stop_limit.BALANCE_RULE,
    territories.RULE,
    distance.LIMIT_RULE,
    breaks.RULE,
    break_loads.RULE,
    driving_hours.RULE,
    driving_limit.RULE,
    loading.RULE,
    ride_limits.RULE,
    deadlines.RULE,
    wages.RULE,
    distance.TIME_OF_DAY_RULE,
    tolls.RULE,
    wait_limit.RULE,
)


def apply_rules(instance: Instance, vehicle: Vehicle, own: Sequence[KernelRule] = ()) -> None:
    """Give a vehicle the rules that apply to it, and take from it the shortcuts that they bar.

    A user's `own` rules are numbered after the built-in ones.
    """
    rules = {k: rule for k, rule in enumerate((*RULES, *own)) if rule.applies(instance, vehicle)}
    allowed = reduce(and_, (rule.allows for rule in rules.values()), ~Shortcut.NONE)
    timeless = [k for k, rule in rules.items() if Shortcut.NO_TIMETABLE in rule.allows]
    vehicle.sequence_rules = np.array(timeless, np.int64)
    vehicle.timetable_rules = np.array([k for k in rules if k not in timeless], np.int64)
    vehicle.scheduled = Shortcut.NO_TIMETABLE not in allowed
    vehicle.tracks_loads |= Shortcut.TOTAL_LOAD not in allowed
    vehicle.needs_prices = Shortcut.SURE_SCANS not in allowed
    vehicle.surcharged = Shortcut.PLAIN_ESTIMATES not in allowed
    vehicle.monotone = all(rule.monotone for rule in rules.values())
    vehicle.puts_off = any(rule.puts_off for rule in rules.values())
