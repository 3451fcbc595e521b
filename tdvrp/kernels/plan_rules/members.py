"""What all kinds of group need to know about their members."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.solution.journal import Solution, is_served


@inlined
def places_of(solution: Solution, group: int) -> tuple[int, int]:
    """The range that a group takes up in `PlanRules.members`."""
    offsets = solution.instance.plan_rules.offsets
    return offsets[group], offsets[group + 1]


@linked
def served_member(solution: Solution, group: int) -> int:
    """A locked member, or else the first that is served, or else -1."""
    first, end = places_of(solution, group)
    found = -1
    for k in range(first, end):
        item = solution.instance.plan_rules.members[k]
        if is_served(solution, item) and (found < 0 or solution.instance.locked[item]):
            found = item
    solution.scratch.ticks += end - first
    return found


@inlined
def forget_groups(solution: Solution) -> None:
    """Begin a loop that deals with each group once."""
    solution.group_mark += 1


@inlined
def is_first_meeting(solution: Solution, group: int) -> bool:
    """True once for each group after `forget_groups`."""
    fresh = solution.group_marks[group] != solution.group_mark
    solution.group_marks[group] = solution.group_mark
    return fresh
