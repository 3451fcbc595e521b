"""Matching (paper, section 4.3): tours give up a short sequence each, and share them anew.

Unserved items take part, and a sequence may end up outside any tour.
"""

from math import inf

from tdvrp.bonntour.between.assignment import Assignment, assign, new_assignment
from tdvrp.bonntour.between.exchange_costs import (
    MOST_TOURS,
    ExchangeCosts,
    for_all_tours,
    gather,
    new_exchange_costs,
)
from tdvrp.bonntour.between.moves import carry_out
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed
from tdvrp.operators.between.best_move import least_gain


class Parameters(Struct):
    tours: int = 6  # at most 8
    all_tours: bool = False  # as in the paper, and not just those near a seed
    longest: int = 3  # sequence, in stops
    empty: float = 0.2  # the share of tours that give up nothing
    attempts: int = 3  # matchings that may fail their exact price
    table: ExchangeCosts
    assignment: Assignment


def prepare(walk: Walk, parameters: Parameters) -> None:
    tours = min(max(parameters.tours, 1), MOST_TOURS)
    if parameters.all_tours:
        parameters.table = for_all_tours(walk, parameters.longest, parameters.empty, False)
    else:
        parameters.table = new_exchange_costs(walk, tours, parameters.longest, parameters.empty)
    parameters.assignment = new_assignment(parameters.table.costs)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        gather(parameters.table, walk, pick_seed(walk), 1)
        _match(walk, parameters)
        conclude(walk)
        charge(walk)


@inlined
def _match(walk: Walk, parameters: Parameters) -> None:
    """A sequence can always stay, so no tour is forced into a remainder that is infeasible."""
    table, assignment = parameters.table, parameters.assignment
    for slot in range(table.size):
        table.costs[slot, slot] = 0.0
    for _ in range(parameters.attempts):
        walk.solution.scratch.ticks += 2 * table.size**2
        if assign(assignment, table.size) > -least_gain(walk):
            return
        for slot in range(table.size):
            table.source[slot] = assignment.row_of[slot]
        if carry_out(table, walk):
            return
        table.costs[table.source[table.faulty], table.faulty] = inf
