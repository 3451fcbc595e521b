"""The best solution that a walk has met. Only the tours that have changed are copied to it."""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.compiler.struct import (
    Flags,
    Floats,
    IndexTable,
    Ints,
    Struct,
)
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour


class Incumbent(Struct):
    """The best solution so far, by tour index. `stale` lists the tours that have changed since."""

    actions: IndexTable
    sizes: Ints
    vehicles: Ints
    costs: Floats
    cost: float  # tours and forfeited penalties
    missing: int  # above the number of items while there is no record
    missing_by_level: Ints
    tours: int
    stale: Ints
    stale_count: int
    is_stale: Flags
    amounts: Ints  # by item, if any is split
    pins: Floats  # by action, if there are links


@inlined
def note_touched(best: Incumbent, solution: Solution) -> None:
    """Before a commit, list the tours that it changes."""
    for k in range(solution.touched_count):
        tour = solution.tours[solution.touched[k]]
        if not best.is_stale[tour.index]:
            best.is_stale[tour.index] = True
            best.stale[best.stale_count] = tour.index
            best.stale_count += 1


@inlined
def copy_solution(best: Incumbent, solution: Solution) -> None:
    """Make the committed solution the best one."""
    for k in range(best.stale_count):
        best.is_stale[best.stale[k]] = False
        _copy_out(solution.tours[best.stale[k]], best)
        _copy_amounts(solution, solution.tours[best.stale[k]], best)
    best.stale_count, best.cost = 0, solution.cost + solution.forfeited
    best.missing, best.tours = solution.missing, solution.used
    for level in range(len(best.missing_by_level)):
        best.missing_by_level[level] = solution.missing_by_level[level]
    for action in solution.instance.links.actions:
        best.pins[action] = solution.pins.low[action]


@inlined
def _copy_out(tour: Tour, best: Incumbent) -> None:
    best.sizes[tour.index], best.vehicles[tour.index] = tour.size - 2, tour.vehicle.index
    best.costs[tour.index] = tour.cost
    for position in range(1, tour.size - 1):
        best.actions[tour.index, position - 1] = tour.visits[position].action


@inlined
def _copy_amounts(solution: Solution, tour: Tour, best: Incumbent) -> None:
    for position in range(1, tour.size - 1 if len(best.amounts) > 0 else 0):
        action = tour.visits[position].action
        if action < len(best.amounts):
            best.amounts[action] = solution.cuts.amounts[action]
