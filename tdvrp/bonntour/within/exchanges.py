"""Exchanges of arcs in a subtour, found along candidate lists and ranked by fixed arc costs."""

from math import inf
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.bonntour.within.subtour import Subtour, new_subtour, node_action
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import (
    Flags,
    Floats,
    FloatTable,
    Ints,
    IntTable,
    Struct,
    from_dtype,
    records,
)
from tdvrp.kernels.travel.arcs import length
from tdvrp.kernels.walk.steps import Walk

MOVE = records(
    a="i4",  # The nodes after index a up to b change places with those after c up to d.
    b="i4",
    c="i4",  # -1 if the former are reversed instead
    d="i4",
    closer="i4",  # the node that the move's last new arc leaves
    gain="f8",
    open_gain="f8",  # without that arc
)


class ExchangeGraph(Struct):
    """A subtour with a cost for each arc, and a list of moves."""

    subtour: Subtour
    costs: FloatTable
    noise: float  # smaller gains are rounding errors
    candidates: IntTable  # [node, k]: promising successors, or -1
    cheapest_in: Floats
    keys: Floats
    moves: Annotated[NDArray[np.void], from_dtype(MOVE)[::1]]
    move_count: int
    kept: Ints  # an order to go back to
    awake: Flags  # by node: moves from it may have changed since it was last tried


def new_graph(walk: Walk, stops: int, candidates: int) -> ExchangeGraph:
    """Room for this many stops."""
    subtour = new_subtour(walk, stops)
    nodes = len(subtour.order)
    width = min(max(candidates, 1), nodes)
    return ExchangeGraph(
        subtour=subtour,
        costs=np.zeros((nodes, nodes)),
        candidates=np.zeros((nodes, width), np.int64),
        cheapest_in=np.zeros(nodes),
        keys=np.zeros(width),
        moves=np.zeros(width * (width + 2), MOVE),
        kept=np.zeros(nodes, np.int64),
        awake=np.zeros(nodes, bool),
    )


@linked
def measure(graph: ExchangeGraph, scale: float) -> None:
    """Cost the arcs of a new subtour. Those that no feasible tour can have are very dear."""
    subtour, barred = graph.subtour, 1e6 * scale
    vehicle, clock = subtour.tour.vehicle, subtour.tour.visits[subtour.first].earliest
    graph.noise = 1e-7 * scale
    for node in range(subtour.size):
        graph.cheapest_in[node], graph.awake[node], graph.kept[node] = inf, True, node
    for node in range(subtour.size - 1):
        here = node_action(subtour, node)
        leaves = max(here.opens, clock) + here.service if node > 0 else clock
        for other in range(1, subtour.size):
            there, cost = node_action(subtour, other), barred
            time = vehicle.network.least[here.location, there.location]
            in_time = time < inf and (leaves + time <= there.closes or not vehicle.timed)
            if in_time and other != node and other != subtour.pickup[node]:
                way = length(vehicle.network, here.location, there.location)
                cost = min(vehicle.time_rate * time + vehicle.length_rate * way, barred)
            graph.costs[node, other] = cost
            graph.cheapest_in[other] = min(graph.cheapest_in[other], cost)
    for node in range(subtour.size - 1):
        _choose_candidates(graph, node, barred)
    subtour.tour.scratch.ticks += 2 * subtour.size**2


@inlined
def _choose_candidates(graph: ExchangeGraph, node: int, barred: float) -> None:
    """Choose arcs by their cost above the cheapest into their head, which helps remote nodes."""
    candidates, keys = graph.candidates, graph.keys
    for k in range(len(keys)):
        candidates[node, k], keys[k] = -1, inf
    for other in range(1, graph.subtour.size):
        key, k = graph.costs[node, other] - graph.cheapest_in[other], len(keys) - 1
        if key < keys[k] and graph.costs[node, other] < barred:
            while k > 0 and keys[k - 1] > key:
                candidates[node, k], keys[k] = candidates[node, k - 1], keys[k - 1]
                k -= 1
            candidates[node, k], keys[k] = other, key


@inlined
def arc(graph: ExchangeGraph, one: int, other: int) -> float:
    """The cost of going from the node at one index to the node at another."""
    return graph.costs[graph.subtour.order[one], graph.subtour.order[other]]


@inlined
def cut_before(graph: ExchangeGraph, index: int, k: int) -> int:
    """The index before the k-th candidate of the node at `index`; -1 if it has no new one."""
    candidate = graph.candidates[graph.subtour.order[index], k]
    cut = graph.subtour.place[candidate] - 1 if candidate >= 0 else -1
    return -1 if cut == index else cut


@inlined
def list_move(graph: ExchangeGraph, a: int, b: int, c: int, d: int, gain: float) -> None:
    """Add a move that cannot be continued."""
    move = graph.moves[graph.move_count]
    move.a, move.b, move.c, move.d, move.gain, move.open_gain = a, b, c, d, gain, -inf
    graph.move_count += 1


@linked
def find_moves(graph: ExchangeGraph, node: int, credit: float) -> None:
    """List the reversals and the 3-exchanges without reversal that begin with a node's arc.

    Gains include `credit`, and stay positive until the last arc (Lin and Kernighan's criterion).
    """
    subtour, width = graph.subtour, len(graph.keys)
    one, graph.move_count = subtour.place[node], 0
    subtour.tour.scratch.ticks += 2 * width
    for k in range(width):
        two = cut_before(graph, one, k)
        gain = credit + arc(graph, one, one + 1) - arc(graph, one, two + 1)
        if two < 0 or gain <= 0.0:
            continue
        if one < two < subtour.size - 2:
            list_move(graph, one, two + 1, -1, -1, gain + _turning_gain(graph, one + 1, two + 1))
        subtour.tour.scratch.ticks += 3 * width
        for j in range(width):
            three = cut_before(graph, two, j)
            if three < 0 or not (one < two < three or two < three < one or three < one < two):
                continue
            further = gain + arc(graph, two, two + 1) - arc(graph, two, three + 1)
            if further > 0.0:
                further += arc(graph, three, three + 1)
                low, high = min(one, two, three), max(one, two, three)
                middle = one + two + three - low - high
                list_move(graph, low, middle, middle, high, further - arc(graph, three, one + 1))
                move = graph.moves[graph.move_count - 1]
                move.closer, move.open_gain = subtour.order[three], further


@inlined
def _turning_gain(graph: ExchangeGraph, first: int, last: int) -> float:
    gain = arc(graph, last, last + 1) - arc(graph, first, last + 1)
    for index in range(first, last):
        gain += arc(graph, index, index + 1) - arc(graph, index + 1, index)
    graph.subtour.tour.scratch.ticks += last - first
    return gain


@linked
def _reverse(subtour: Subtour, first: int, last: int) -> None:
    order = subtour.order
    subtour.tour.scratch.ticks += 1 + (last - first) // 2
    while first < last:
        order[first], order[last] = order[last], order[first]
        subtour.place[order[first]], subtour.place[order[last]] = first, last
        first, last = first + 1, last - 1


@linked
def make(graph: ExchangeGraph, k: int) -> None:
    """Make the k-th move, and turn it into its own inverse."""
    subtour, move = graph.subtour, graph.moves[k]
    _reverse(subtour, move.a + 1, move.b)
    if move.c >= 0:
        _reverse(subtour, move.b + 1, move.c)
        _reverse(subtour, move.c + 1, move.d)
        _reverse(subtour, move.a + 1, move.d)
        move.b, move.c = move.a + move.d - move.c, move.a + move.d - move.b


@inlined
def wake_ends(graph: ExchangeGraph, k: int) -> None:
    """Wake the nodes at the arcs that the k-th move has changed."""
    move, order = graph.moves[k], graph.subtour.order
    for index in (move.a, move.b, move.c, move.d):
        if index >= 0:
            graph.awake[order[index]] = graph.awake[order[index + 1]] = True


@linked
def next_awake(graph: ExchangeGraph) -> int:
    """A node to try, which then sleeps; -1 if all do."""
    for node in range(graph.subtour.size - 1):
        if graph.awake[node]:
            graph.awake[node] = False
            return node
    return -1


@inlined
def keep(graph: ExchangeGraph) -> None:
    """Remember the order."""
    for index in range(graph.subtour.size):
        graph.kept[index] = graph.subtour.order[index]


@inlined
def restore(graph: ExchangeGraph) -> None:
    """Go back to the order last kept."""
    for index in range(graph.subtour.size):
        graph.subtour.order[index] = graph.kept[index]
        graph.subtour.place[graph.kept[index]] = index
    graph.subtour.tour.scratch.ticks += graph.subtour.size // 2
