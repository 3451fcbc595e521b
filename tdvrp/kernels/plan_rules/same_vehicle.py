"""A group whose served items share a tour."""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.solution.journal import Solution


@inlined
def shared_tour(solution: Solution, group: int) -> int:
    """The index of the tour that the group is bound to, or -1 while no member is served."""
    member = served_member(solution, group)
    return solution.places[member].tour if member >= 0 else -1


@inlined
def in_another_tour(solution: Solution, group: int) -> int:
    """A member that is served outside the group's tour, or -1."""
    first, end = places_of(solution, group)
    shared = shared_tour(solution, group)
    for k in range(first, end):
        item = solution.instance.plan_rules.members[k]
        if 0 <= solution.places[item].tour != shared:
            return item
    return -1
