"""A group whose served items share a tour, in which each is finished before the next begins."""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.plan_rules.members import places_of
from tdvrp.kernels.plan_rules.same_vehicle import in_another_tour
from tdvrp.kernels.solution.journal import Solution, is_served


@inlined
def _last_position(solution: Solution, item: int) -> int:
    partner = solution.instance.actions[item].partner
    return solution.places[partner if partner >= 0 else item].position


@inlined
def out_of_turn(solution: Solution, group: int) -> int:
    """A member that is in another tour, or begins before the one ahead is finished; or -1."""
    stray = in_another_tour(solution, group)
    if stray >= 0:
        return stray
    first, end = places_of(solution, group)
    ahead = -1
    for k in range(first, end):
        item = solution.instance.plan_rules.members[k]
        if is_served(solution, item):
            if ahead >= 0 and solution.places[item].position < _last_position(solution, ahead):
                return ahead if solution.instance.locked[item] else item
            ahead = item
    return -1


@inlined
def gaps_in_turn(solution: Solution, group: int, item: int) -> tuple[int, int]:
    """The first and last position of the group's tour that an unserved member may follow."""
    first, end = places_of(solution, group)
    earliest, latest = 0, solution.instance.max_visits
    for k in range(first, end):
        other = solution.instance.plan_rules.members[k]
        if is_served(solution, other) and other < item:
            earliest = _last_position(solution, other)
        elif is_served(solution, other):
            latest = min(latest, solution.places[other].position - 1)
    return earliest, latest
