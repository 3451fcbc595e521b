"""The one test of groups, which every step passes before it is kept, and every plan that is loaded.

Each kind of group has a function that names a member which must leave the plan for the group to be
in order. Only the groups that the changes since the last commit have reached are tested.
"""

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.grouping import ALL_OR_NONE, ONE_OF, SAME_VEHICLE, SHARES, VISITS
from tdvrp.kernels.plan_rules.all_or_none import served_without_the_rest
from tdvrp.kernels.plan_rules.in_order import out_of_turn
from tdvrp.kernels.plan_rules.members import forget_groups, is_first_meeting
from tdvrp.kernels.plan_rules.one_of import second_alternative
from tdvrp.kernels.plan_rules.same_vehicle import in_another_tour
from tdvrp.kernels.solution.journal import Solution, has_links, limits_hours
from tdvrp.kernels.tour.state import action_at


@linked
def offender(solution: Solution) -> int:
    """A served item that breaks its group, its links or its driver's hours, or else -1."""
    forget_groups(solution)
    for k in range(solution.noted_count):
        found = _offender_beside(solution, solution.noted[k])
        if found >= 0:
            return found
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        solution.scratch.ticks += tour.size
        for position in range(1, tour.size - 1):
            found = _offender_beside(solution, action_at(tour, position).item)
            if found >= 0:
                return found
    found = int(call_at(solution.pins.judge, solution)) if has_links(solution) else -1
    if found >= 0:
        return found
    return int(call_at(solution.timesheet.judge, solution)) if limits_hours(solution) else -1


@linked
def _offender_beside(solution: Solution, item: int) -> int:
    rules = solution.instance.plan_rules
    group = rules.group[item] if item >= 0 else -1
    if group < 0 or not is_first_meeting(solution, group):
        return -1
    if rules.kinds[group] == ALL_OR_NONE:
        return served_without_the_rest(solution, group)
    if rules.kinds[group] == ONE_OF:
        return second_alternative(solution, group)
    if rules.kinds[group] == SAME_VEHICLE:
        return in_another_tour(solution, group)
    if rules.kinds[group] == VISITS:
        solution.calendar.group = group
        return int(call_at(solution.calendar.judge, solution))
    if rules.kinds[group] == SHARES:
        solution.cuts.group = group
        return int(call_at(solution.cuts.judge, solution))
    return out_of_turn(solution, group)
