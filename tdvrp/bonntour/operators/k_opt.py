"""An iterated search in the manner of Helsgaun's LKH-3, which may pass through infeasible orders.

A trial kicks the best order with a double bridge, and descends by exchanges of two, three and four
arcs along candidate lists. Orders rank by their violation first, and then by cost.
"""

from math import inf

from tdvrp.bonntour.within.exchanges import (
    ExchangeGraph,
    arc,
    cut_before,
    find_moves,
    keep,
    list_move,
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
from tdvrp.kernels.random import below
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed


class Parameters(Struct):
    stops: int = 50  # in a subtour
    candidates: int = 5  # successors tried for each stop
    kicks: int = 5
    block: int = 5  # the most stops between two cuts of a kick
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
    for trial in range(1 + parameters.kicks):
        if trial > 0:
            _kick(walk, graph, parameters.block)
        if _descend(graph, limit) == 0.0 and adopt(walk, graph.subtour, walk.doubt):
            improved = True
            keep(graph)
        restore(graph)
        if tour.scratch.ticks >= limit:
            break
    return improved


@inlined
def _kick(walk: Walk, graph: ExchangeGraph, block: int) -> None:
    """Swap two short blocks, with a third between them where there is room."""
    inner, random = graph.subtour.size - 2, walk.random
    first = 1 + below(random, min(block, inner - 1))
    second = 1 + below(random, min(block, inner - first))
    between = min(1 + below(random, block), inner - first - second)
    a = below(random, inner - first - between - second + 1)
    graph.move_count = 0
    list_move(graph, a, a + first, a + first + between, a + first + between + second, 0.0)
    make(graph, 0)
    wake_ends(graph, 0)


@inlined
def _descend(graph: ExchangeGraph, limit: int) -> float:
    """Make moves until none helps, or the ticks reach `limit`. Returns the violation."""
    subtour = graph.subtour
    penalty = violation(subtour, inf)
    while subtour.tour.scratch.ticks < limit:
        node = next_awake(graph)
        if node < 0:
            break
        find_moves(graph, node, 0.0)
        _find_bridges(graph, subtour.place[node])
        for k in range(graph.move_count):
            gains = graph.moves[k].gain > graph.noise
            if gains or penalty > 0.0:
                make(graph, k)
                fresh = violation(subtour, penalty)
                if fresh < penalty * (1.0 - 1e-9) or (gains and fresh <= penalty):
                    penalty = fresh
                    wake_ends(graph, k)
                    break
                make(graph, k)
    return penalty


@inlined
def _crossing_gain(graph: ExchangeGraph, one: int, two: int) -> float:
    """Return the gain if two nodes trade their successors, which splits off a cycle."""
    before = arc(graph, one, one + 1) + arc(graph, two, two + 1)
    return before - arc(graph, one, two + 1) - arc(graph, two, one + 1)


@linked
def _find_bridges(graph: ExchangeGraph, one: int) -> None:
    """List non-sequential 4-exchanges: a crossing that gains, and the best that mends the path."""
    for k in range(len(graph.keys)):
        two = cut_before(graph, one, k)
        gain = _crossing_gain(graph, one, two) if two >= 0 else 0.0
        if gain <= 0.0:
            continue
        low, high = min(one, two), max(one, two)
        inside, outside, most = -1, -1, -gain
        for three in range(low + 1, high):
            for j in range(len(graph.keys)):
                four = cut_before(graph, three, j)
                if (0 <= four < low or four > high) and _crossing_gain(graph, three, four) > most:
                    inside, outside, most = three, four, _crossing_gain(graph, three, four)
        graph.subtour.tour.scratch.ticks += (high - low) * len(graph.keys)
        if outside > high:
            list_move(graph, low, inside, high, outside, gain + most)
        elif outside >= 0:
            list_move(graph, outside, low, inside, high, gain + most)
