"""The linear assignment problem, by shortest augmenting paths (Kuhn; Jonker and Volgenant)."""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Flags, Floats, FloatTable, Ints, Struct


class Assignment(Struct):
    """An assignment problem: `costs` by row and column, infinite if forbidden, to `row_of`."""

    costs: FloatTable
    row_of: Ints  # by column; one column more holds the row that is being added
    row_price: Floats
    column_price: Floats
    distance: Floats  # of a column from that row, in reduced costs
    previous: Ints  # the column before it on the way
    reached: Flags


def new_assignment(costs: FloatTable) -> Assignment:
    """Room to solve for any top left square of a table."""
    reals = {name: np.zeros(len(costs) + 1) for name in ("row_price", "column_price", "distance")}
    others = {name: np.zeros(len(costs) + 1) for name in ("row_of", "previous", "reached")}
    return Assignment(costs=costs, **reals, **others)


@linked
def assign(assignment: Assignment, size: int) -> float:
    """Give each of `size` columns its own row. Returns the least cost, or infinity."""
    row_of = assignment.row_of
    for k in range(size + 1):
        row_of[k], assignment.row_price[k], assignment.column_price[k] = -1, 0.0, 0.0
    for row in range(size):
        row_of[size] = row
        column = _nearest_free_column(assignment, size)
        if column < 0:
            return inf
        while column != size:
            row_of[column] = row_of[assignment.previous[column]]
            column = assignment.previous[column]
    total = 0.0
    for column in range(size):
        total += assignment.costs[row_of[column], column]
    return total


@inlined
def _nearest_free_column(assignment: Assignment, size: int) -> int:
    """Dijkstra's algorithm from the new row, which keeps all reduced costs at 0 or more."""
    row_of, distance, reached = assignment.row_of, assignment.distance, assignment.reached
    for column in range(size + 1):
        distance[column], reached[column] = inf, False
    here = size
    while row_of[here] >= 0:
        reached[here] = True
        row, nearest, step = row_of[here], -1, inf
        for column in range(size):
            if not reached[column]:
                prices = assignment.row_price[row] + assignment.column_price[column]
                if assignment.costs[row, column] - prices < distance[column]:
                    distance[column] = assignment.costs[row, column] - prices
                    assignment.previous[column] = here
                if distance[column] < step:
                    nearest, step = column, distance[column]
        if nearest < 0:
            return -1
        for column in range(size + 1):
            if reached[column]:
                assignment.row_price[row_of[column]] += step
                assignment.column_price[column] -= step
            else:
                distance[column] -= step
        here = nearest
    return here
