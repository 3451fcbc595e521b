"""Lin and Kernighan's search of variable depth, for a path whose arcs differ by direction.

As with Kanellakis and Papadimitriou, a chain consists of 3-exchanges that reverse nothing, and each
takes out the arc that closed the one before. A reversal may end a chain.
"""

from tdvrp.bonntour.within.exchanges import (
    ExchangeGraph,
    find_moves,
    keep,
    make,
    measure,
    new_graph,
    next_awake,
    restore,
    wake_ends,
)
from tdvrp.bonntour.within.subtour import PATIENCE, adopt, select, violation
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed


class Parameters(Struct):
    stops: int = 50  # in a subtour
    candidates: int = 5  # successors tried for each stop
    depth: int = 4  # exchanges in a chain
    graph: ExchangeGraph


def prepare(walk: Walk, parameters: Parameters) -> None:
    parameters.graph = new_graph(walk, parameters.stops, parameters.candidates)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        index = walk.solution.places[pick_seed(walk)].tour
        if index >= 0:
            optimise(walk, parameters, walk.solution.tours[index])
        conclude(walk)
        charge(walk)


@linked
def optimise(walk: Walk, parameters: Parameters, tour: Tour) -> bool:
    """Reorder a subtour of a tour within a step. Returns whether the tour got cheaper."""
    graph, improved, limit = parameters.graph, False, tour.scratch.ticks + PATIENCE
    if not select(walk, graph.subtour, tour):
        return False
    measure(graph, walk.scale)
    while tour.scratch.ticks < limit:
        node = next_awake(graph)
        if node < 0:
            break
        if _chain(walk, graph, node, parameters.depth):
            improved = graph.awake[node] = True
            keep(graph)
        else:
            restore(graph)
    return improved


@inlined
def _chain(walk: Walk, graph: ExchangeGraph, node: int, depth: int) -> bool:
    """Try each move that gains overall; failing that, go on from the most promising one."""
    credit, before = 0.0, -1
    for _ in range(depth):
        find_moves(graph, node, credit)
        best, most = -1, 0.0
        for k in range(graph.move_count):
            move = graph.moves[k]
            if move.gain > graph.noise:
                make(graph, k)
                if violation(graph.subtour, 0.0) == 0.0 and adopt(walk, graph.subtour, walk.doubt):
                    wake_ends(graph, k)
                    return True
                make(graph, k)
            elif move.open_gain > most and move.closer != before:
                best, most = k, move.open_gain
        if best < 0:
            break
        make(graph, best)
        credit, before, node = graph.moves[best].gain, node, int(graph.moves[best].closer)
    return False
