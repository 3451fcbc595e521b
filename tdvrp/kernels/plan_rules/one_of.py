"""A group of alternatives, of which at most one is served.

The others stay in the solution's list of unserved items, but cost nothing: see `PlanRules.counts`.
"""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.grouping import ONE_OF
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.solution.journal import Solution, is_served


@inlined
def second_alternative(solution: Solution, group: int) -> int:
    """A member that is served beside another, or -1."""
    first, end = places_of(solution, group)
    chosen = served_member(solution, group)
    for k in range(first, end):
        item = solution.instance.plan_rules.members[k]
        if item != chosen and is_served(solution, item):
            return item
    return -1


@inlined
def is_alternative(solution: Solution, item: int) -> bool:
    """Whether an item belongs to such a group."""
    rules = solution.instance.plan_rules
    return rules.group[item] >= 0 and rules.kinds[rules.group[item]] == ONE_OF


@inlined
def is_excused(solution: Solution, item: int) -> bool:
    """Whether another is served in the place of an unserved item."""
    group = solution.instance.plan_rules.group[item]
    return is_alternative(solution, item) and served_member(solution, group) >= 0
