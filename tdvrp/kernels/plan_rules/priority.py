"""Priorities: a required item outranks any number of required items of lower priority.

No weights in floating point can express that for many priorities. So the items that are left out
are counted for each level of priority, and the highest level at which two counts differ decides.
"""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.compiler.struct import Ints
from tdvrp.kernels.instance import Instance
from tdvrp.kernels.solution.journal import Solution

OPTIONAL = -1
"""The precedence of an optional item, which is below that of all required ones."""


@inlined
def precedence(instance: Instance, item: int) -> int:
    """The level of a required item, or `OPTIONAL`."""
    return instance.plan_rules.level[item] if instance.required[item] else OPTIONAL


@inlined
def compare_levels(one: Ints, other: Ints) -> int:
    """The difference of two counts by level, at the highest level where there is one."""
    for level in range(len(one) - 1, -1, -1):
        if one[level] != other[level]:
            return one[level] - other[level]
    return 0


@inlined
def tally(solution: Solution, item: int, change: int) -> None:
    """Count an item that leaves the plan (1) or enters it (-1), until `close_tally`."""
    solution.tally[solution.instance.plan_rules.level[item]] += change


@inlined
def close_tally(solution: Solution) -> int:
    """How many more items are out, at the highest level at which their number has changed."""
    decisive = 0
    for level in range(len(solution.tally)):
        decisive = solution.tally[level] if solution.tally[level] != 0 else decisive
        solution.tally[level] = 0
    return decisive
