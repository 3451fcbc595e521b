"""The price of each further driver whom an item with several visits sees."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.plan_rules.members import forget_groups, is_first_meeting, places_of
from tdvrp.kernels.solution.journal import Solution, is_served
from tdvrp.kernels.week.gate import vehicle_of


@inlined
def has_price(solution: Solution, group: int) -> bool:
    """Whether a group may see further drivers, but not for free."""
    return 0.0 < solution.instance.plan_rules.week.driver_price[group] < inf


@linked
def new_driver_at(solution: Solution, first: int, place: int) -> int:
    """Return the driver of the member at a place, or -1 if it has none or an earlier one's."""
    members, drivers = (
        solution.instance.plan_rules.members,
        solution.instance.plan_rules.week.driver,
    )
    if not is_served(solution, members[place]):
        return -1
    driver = drivers[vehicle_of(solution, members[place])]
    for k in range(first, place):
        if is_served(solution, members[k]) and drivers[vehicle_of(solution, members[k])] == driver:
            return -1
    return driver


@linked
def cost_of_drivers(solution: Solution, group: int) -> float:
    """Return what the group's served visits pay for their drivers after the first."""
    if not has_price(solution, group):
        return 0.0
    (first, end), seen = places_of(solution, group), 0
    for place in range(first, end):
        seen += new_driver_at(solution, first, place) >= 0
    solution.scratch.ticks += end - first
    return solution.instance.plan_rules.week.driver_price[group] * max(seen - 1, 0)


@linked
def _growth(solution: Solution, pays: bool) -> float:
    paid, growth = solution.calendar.paid, 0.0
    forget_groups(solution)
    for k in range(solution.noted_count):
        group = solution.instance.plan_rules.group[solution.noted[k]]
        if group >= 0 and is_first_meeting(solution, group):
            cost = cost_of_drivers(solution, group)
            growth += cost - paid[group]
            paid[group] = cost if pays else paid[group]
    return growth


@linked
def price_drivers(solution: Solution) -> float:
    """Return by how much the cost of further drivers has grown since the commit."""
    return _growth(solution, False)


@linked
def pay_drivers(solution: Solution) -> float:
    """Return what `price_drivers` does, and commit it."""
    return _growth(solution, True)
