"""The exact fastest path for one departure time, by time-dependent Dijkstra on the road graph."""

import heapq
from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices
from tdvrp.roads.network.arrays import Graph, Network
from tdvrp.roads.network.driving import Traffic, arrival
from tdvrp.roads.snapping import Address


class Leg(NamedTuple):
    """An arrival time, and the (start, end) positions driven on each link; none without a path."""

    arrival: float
    stretches: list[tuple[float, float]]


def fastest_leg(network: Network, origin: Address, goal: Address, time: float) -> Leg:
    """The fastest way between two addresses for a departure at `time`."""
    graph, traffic, offsets = network.graph, network.traffic, network.shapes.offsets
    best = Leg(inf, [])
    reached, firsts = np.full(graph.size, inf), {}
    for link, start in origin.sides:
        vertex, stretch = graph.exits[link], (start, offsets[link + 1] - 1.0)
        if (passing := arrival(traffic, *stretch, time)) < reached[vertex]:
            reached[vertex], firsts[vertex] = passing, stretch
        for end in (end for other, end in goal.sides if other == link and end >= start):
            best = min(best, Leg(arrival(traffic, start, end, time), [(start, end)]))
    last_arc = np.full(graph.size, -1)
    ends = np.array(goal.sides).reshape(-1, 2)
    finish, arc = _search(graph, traffic, offsets, ends, reached, last_arc)
    if finish >= best.arrival:
        return best
    end = min(end for link, end in goal.sides if link == graph.links[arc])
    stretches = [(float(offsets[graph.links[arc]]), end)]
    while last_arc[graph.tails[arc]] >= 0:
        arc = last_arc[graph.tails[arc]]
        stretches.append((float(offsets[graph.links[arc]]), offsets[graph.links[arc] + 1] - 1.0))
    return Leg(finish, [firsts[graph.tails[arc]], *reversed(stretches)])


@allocating
def _search(
    graph: Graph, traffic: Traffic, offsets: Indices, goals: Floats, reached: Floats, last: Indices
) -> tuple[float, int]:
    """The first arrival at a (link, position) of `goals`, and the arc on which it lies.

    It starts from the finite times in `reached`, and notes in `last` how it came to each vertex.
    """
    queue = [(reached[vertex], vertex) for vertex in range(len(reached)) if reached[vertex] < inf]
    heapq.heapify(queue)
    finish, final_arc = inf, -1
    while queue and queue[0][0] < finish:
        time, vertex = heapq.heappop(queue)
        if time > reached[vertex]:
            continue
        for arc in range(graph.offsets[vertex], graph.offsets[vertex + 1]):
            link, head = graph.links[arc], graph.heads[arc]
            start = float(offsets[link])
            for goal in range(len(goals)):
                if goals[goal, 0] == link:
                    there = arrival(traffic, start, goals[goal, 1], time)
                    if there < finish:
                        finish, final_arc = there, arc
            if reached[head] > time:
                there = arrival(traffic, start, offsets[link + 1] - 1.0, time)
                if there < reached[head]:
                    reached[head], last[head] = there, arc
                    heapq.heappush(queue, (there, head))
    return finish, final_arc
