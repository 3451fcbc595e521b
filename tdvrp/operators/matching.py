"""Matching (paper, section 4.3): nearby tours give up a short sequence each, and share them anew.

Unserved items take part, and a sequence may end up outside any tour.
"""

from math import inf

from tdvrp.kernels.link import inlined, linked
from tdvrp.kernels.seeds import pick_seed
from tdvrp.kernels.struct import Struct
from tdvrp.kernels.walk import Walk, charge, conclude, proceed
from tdvrp.operators.between.assignment import Assignment, assign, new_assignment
from tdvrp.operators.between.boards import MOST_TOURS, Board, deal, new_board, play
from tdvrp.operators.between.contests import least_gain


class Parameters(Struct):
    tours: int = 6  # at most 8
    longest: int = 3  # sequence, in stops
    empty: float = 0.2  # the share of tours that give up nothing
    attempts: int = 3  # matchings that may fail their exact price
    board: Board
    assignment: Assignment


def prepare(walk: Walk, parameters: Parameters) -> None:
    tours = min(max(parameters.tours, 1), MOST_TOURS)
    parameters.board = new_board(walk, tours, parameters.longest, parameters.empty)
    parameters.assignment = new_assignment(parameters.board.costs)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        deal(parameters.board, walk, pick_seed(walk), 1)
        _match(walk, parameters)
        conclude(walk)
        charge(walk)


@inlined
def _match(walk: Walk, parameters: Parameters) -> None:
    """A sequence can always stay, so no tour is forced into a remainder that is infeasible."""
    board, assignment = parameters.board, parameters.assignment
    for slot in range(board.size):
        board.costs[slot, slot] = 0.0
    for _ in range(parameters.attempts):
        walk.solution.scratch.ticks += 2 * board.size**2
        if assign(assignment, board.size) > -least_gain(walk):
            return
        for slot in range(board.size):
            board.source[slot] = assignment.row_of[slot]
        if play(board, walk):
            return
        board.costs[board.source[board.faulty], board.faulty] = inf
