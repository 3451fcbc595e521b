"""A group of visits: all are served or none, on days that fit, and perhaps by one vehicle."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.plan_rules.all_or_none import served_without_the_rest
from tdvrp.kernels.plan_rules.members import places_of
from tdvrp.kernels.solution.journal import Solution, is_served


@inlined
def vehicle_of(solution: Solution, item: int) -> int:
    """The index of the vehicle type that serves an item."""
    return solution.tours[solution.places[item].tour].vehicle.index


@linked
def misplaced_visit(solution: Solution) -> float:
    """A served member that breaks the rule of the group `Calendar.group`, or -1."""
    calendar, members = solution.calendar, solution.instance.plan_rules.members
    first, end = places_of(solution, calendar.group)
    stray = served_without_the_rest(solution, calendar.group)
    if stray >= 0 or not is_served(solution, members[first]):
        return float(stray)
    week = solution.instance.plan_rules.week
    driver = week.driver[vehicle_of(solution, members[first])]
    for k in range(end - first):
        item = members[first + k]
        vehicle = vehicle_of(solution, item)
        calendar.chosen[k] = week.day[vehicle]
        if k > 0 and calendar.chosen[k] < calendar.chosen[k - 1] + week.gap[item]:
            return float(item)
        if week.driver_price[calendar.group] == inf and week.driver[vehicle] != driver:
            return float(item)
    return -1.0 if _is_a_pattern(solution, end - first) else float(members[first])


@inlined
def _is_a_pattern(solution: Solution, count: int) -> bool:
    calendar, week = solution.calendar, solution.instance.plan_rules.week
    start, stop = week.offsets[calendar.group], week.offsets[calendar.group + 1]
    for row in range(start, stop, count):
        same = True
        for k in range(count):
            same &= week.patterns[row + k] == calendar.chosen[k]
        if same:
            return True
    return start == stop
