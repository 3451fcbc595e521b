"""A group whose items are all served, on any vehicles, or not at all."""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.solution.journal import Solution, is_served


@inlined
def served_without_the_rest(solution: Solution, group: int) -> int:
    """A member that is served although another is not, or -1."""
    first, end = places_of(solution, group)
    for k in range(first, end):
        if not is_served(solution, solution.instance.plan_rules.members[k]):
            return served_member(solution, group)
    return -1
