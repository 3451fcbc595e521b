"""Which days the visits of `Calendar.group` take, given what a visit costs on each day.

Days share no tour, so their costs add up. Patterns are compared one by one. Without patterns, a
dynamic program finds the cheapest days that lie far enough apart.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.plan_rules.members import places_of
from tdvrp.kernels.solution.journal import Solution, is_served
from tdvrp.kernels.week.gate import vehicle_of


@inlined
def has_day(days: int, day: int) -> bool:
    """Whether a set of days, as bits, has this one."""
    return (days >> day) & 1 == 1


@linked
def open_days(solution: Solution) -> bool:
    """Fill in `Calendar.open`, beside the visits that are served. Returns if there is a choice."""
    calendar, rules = solution.calendar, solution.instance.plan_rules
    week, (first, end) = rules.week, places_of(solution, calendar.group)
    for k in range(end - first):
        item = rules.members[first + k]
        calendar.open[k] = week.days[item]
        if is_served(solution, item):
            calendar.open[k] = 1 << week.day[vehicle_of(solution, item)]
        if k > 0:
            earliest = calendar.open[k - 1] & -calendar.open[k - 1]
            calendar.open[k] &= -(earliest << week.gap[item])
    for k in range(end - first - 1, 0, -1):
        latest = week.day_count - 1
        while latest > 0 and not has_day(calendar.open[k], latest):
            latest -= 1
        calendar.open[k - 1] &= ((2 << latest) - 1) >> week.gap[rules.members[first + k]]
    _keep_days_of_patterns(solution, end - first)
    several = False
    for k in range(end - first):
        several |= calendar.open[k] & (calendar.open[k] - 1) != 0
    return several


@inlined
def _keep_days_of_patterns(solution: Solution, count: int) -> None:
    calendar, week = solution.calendar, solution.instance.plan_rules.week
    start, stop = week.offsets[calendar.group], week.offsets[calendar.group + 1]
    possible = 0 if start < stop else -1
    for row in range(start, stop, count):
        fits, days = True, 0
        for k in range(count):
            fits &= has_day(calendar.open[k], week.patterns[row + k])
            days |= 1 << week.patterns[row + k]
        possible |= days if fits else 0
    for k in range(count):
        calendar.open[k] &= possible


@inlined
def _cost(solution: Solution, first: int, k: int, day: int) -> float:
    if not has_day(solution.calendar.open[k], day):
        return inf
    served = is_served(solution, solution.instance.plan_rules.members[first + k])
    return 0.0 if served else solution.calendar.costs[day]


@linked
def choose_days(solution: Solution) -> float:
    """Put the cheapest of the open days in `Calendar.chosen`, and return their cost or infinity."""
    calendar, week = solution.calendar, solution.instance.plan_rules.week
    first, end = places_of(solution, calendar.group)
    start, stop = week.offsets[calendar.group], week.offsets[calendar.group + 1]
    if start == stop:
        return _spread_days(solution, first, end - first)
    least = inf
    for row in range(start, stop, end - first):
        total = 0.0
        for k in range(end - first):
            total += _cost(solution, first, k, week.patterns[row + k])
        if total < least:
            least = total
            for k in range(end - first):
                calendar.chosen[k] = week.patterns[row + k]
    return least


@inlined
def _spread_days(solution: Solution, first: int, count: int) -> float:
    """`totals[k, day]` is the least cost of the visits up to the k-th, if that is by this day."""
    calendar, rules = solution.calendar, solution.instance.plan_rules
    totals, week = calendar.totals, rules.week
    for k in range(count):
        gap, least = week.gap[rules.members[first + k]], inf
        for day in range(week.day_count):
            before = 0.0 if k == 0 else totals[k - 1, day - gap] if day >= gap else inf
            least = min(least, before + _cost(solution, first, k, day))
            totals[k, day] = least
    day = week.day_count - 1
    if totals[count - 1, day] == inf:
        return inf
    for k in range(count - 1, -1, -1):
        while day > 0 and totals[k, day - 1] == totals[k, day]:
            day -= 1
        calendar.chosen[k] = day
        day -= week.gap[rules.members[first + k]]
    return totals[count - 1, week.day_count - 1]
