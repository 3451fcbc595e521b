"""Pack the days and the total hours of the vehicles, and the rules of the groups of visits."""

from collections.abc import Sequence
from math import inf

import numpy as np

from tdvrp.kernels.grouping import Hours, Week
from tdvrp.model.problem import Problem
from tdvrp.model.week.days import days_of, least_gaps, patterns_of
from tdvrp.model.week.drivers import counts_from, driver_price, limited_drivers
from tdvrp.model.week.names import split_day


def pack_week(problem: Problem, groups: Sequence[Sequence[int]]) -> Week:
    """The week of a problem with `days`, whose packed groups have these members."""
    count, drivers = problem.days or 1, dict[str, int]()
    day = [(vehicle.day or 1) - 1 for vehicle in problem.vehicles]
    driver = [drivers.setdefault(split_day(v.id)[0], len(drivers)) for v in problem.vehicles]
    vehicle = np.full((len(drivers), count), -1, np.int32)
    vehicle[driver, day] = np.arange(len(day))
    gap, patterns = np.zeros(len(problem.items), np.int64), []
    for members in groups:
        visits = [problem.items[index] for index in members if problem.items[index].visit]
        if visits:
            gap[list(members)] = least_gaps(visits)
        patterns.append(
            [d - 1 for pattern in (patterns_of(visits) if visits else ()) for d in pattern]
        )
    allowed = (days_of(item) or range(1, count + 1) for item in problem.items)
    leaders = (problem.items[members[0]] for members in groups)
    prices = [driver_price(item) if item.visit else 0.0 for item in leaders]
    return Week(
        day_count=count,
        day=day,
        driver=driver,
        vehicle=vehicle,
        days=[sum(1 << (int(d) - 1) for d in set(days)) for days in allowed],
        gap=gap,
        driver_price=prices,
        prices_drivers=any(0 < price < inf for price in prices),
        offsets=np.cumsum([0, *map(len, patterns)]),
        patterns=[d for own in patterns for d in own],
    )


def pack_hours(problem: Problem) -> Hours:
    """The drivers' `max_total_duration`. Each type without one is a ring of its own."""
    if not (drivers := limited_drivers(problem.vehicles)):
        return Hours(limit=[])
    next_shift = np.arange(len(problem.vehicles))
    for types in drivers.values():
        next_shift[types] = np.roll(types, -1)
    return Hours(
        limit=[v.max_total_duration + 0.75 * problem.tolerance for v in problem.vehicles],
        next_shift=next_shift,
        since=list(map(counts_from, problem.vehicles)),
    )
