"""Pack the days of the vehicles, and the rules of the groups of visits."""

from collections.abc import Sequence

import numpy as np

from tdvrp.kernels.grouping import Week
from tdvrp.model.problem import Problem
from tdvrp.model.week.days import days_of, least_gaps, patterns_of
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
    return Week(
        day_count=count,
        day=day,
        driver=driver,
        vehicle=vehicle,
        days=[sum(1 << (int(d) - 1) for d in set(days)) for days in allowed],
        gap=gap,
        same_vehicle=[bool(problem.items[members[0]].same_vehicle) for members in groups],
        offsets=np.cumsum([0, *map(len, patterns)]),
        patterns=[d for own in patterns for d in own],
    )
