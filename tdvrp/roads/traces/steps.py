"""One step of map matching: the cheapest ways from one point's candidates to the next one's.

Costs are negative logarithms of likelihoods. A way costs in proportion to its length, and less on
fast roads. Since such costs add up along a way, one A* search serves all pairs of candidates.
"""

import heapq
from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices

NOISE = 10.0
"""The standard deviation of a position, in metres."""

LEAST_COST_PER_METER = 0.04

_U_TURN = 6.0
_BEAM = 10.0
_BACKWARDS_METERS = 40.0


class LinkGraph(NamedTuple):
    """The links `onward[offsets[j]:offsets[j + 1]]` leave junction `j`.

    By link: the junction at its head, its reverse, its first point, and its cost per metre. By
    point: its place, and the metres from the first point of all, link after link.
    """

    offsets: Indices
    onward: Indices
    heads: Indices
    reverse: Indices
    firsts: Indices
    rates: Floats
    xy: Floats
    odometer: Floats


class Goal(NamedTuple):
    """A measured position, and the most metres that a way to it may have."""

    north: float
    east: float
    limit: float


LABEL = np.dtype(
    [("cost", np.float64), ("meters", np.float64), ("parent", np.int64), ("source", np.int64)]
)
"""How a search came to the start of a link. The `parent` after a candidate's own link is -1."""


@allocating
def step(
    roads: LinkGraph, sources: np.ndarray, targets: np.ndarray, goal: Goal, labels: np.ndarray
) -> bool:
    """Set each target's `cost` and the source `before` it, and say whether any was reached.

    All labels have an infinite cost before and after; their parents tell the ways.
    """
    best = _along_own_links(roads, sources, targets)
    queue, touched = [(0.0, 0) for _ in range(0)], [0 for _ in range(0)]
    for index in range(len(sources)):
        source = sources[index]
        rest = meters_at(roads, roads.firsts[source.link + 1] - 1.0) - meters_at(
            roads, source.position
        )
        state = (source.cost + rest * roads.rates[source.link], rest, -1, index)
        _go_on(roads, source.link, state, goal, labels, queue)
    while queue:
        estimate, link = heapq.heappop(queue)
        touched.append(link)
        label, start = labels[link], roads.odometer[roads.firsts[link]]
        if estimate > best + _BEAM:
            continue
        for target in targets:
            if target.link == link:
                meters = meters_at(roads, target.position) - start
                cost = label.cost + meters * roads.rates[link] + gap_cost(target.gap)
                if cost < target.cost and label.meters + meters <= goal.limit:
                    target.cost, target.before, best = cost, label.source, min(best, cost)
        meters = roads.odometer[roads.firsts[link + 1] - 1] - start
        state = (label.cost + meters * roads.rates[link], label.meters + meters, link, label.source)
        _go_on(roads, link, state, goal, labels, queue)
    for link in touched:
        labels[link].cost = inf
    return best < inf


@kernel
def meters_at(roads: LinkGraph, position: float) -> float:
    """Return the odometer's reading at a position on a link."""
    before, after = roads.odometer[int(position)], roads.odometer[int(np.ceil(position))]
    return before + (position - int(position)) * (after - before)


@kernel
def gap_cost(meters: float) -> float:
    """Return the cost of a measurement that is this far from the true position."""
    return 0.5 * (meters / NOISE) ** 2


@kernel
def stays_on_link(roads: LinkGraph, source: np.record, target: np.record) -> bool:
    """Return whether the target lies on the same link: ahead, or behind only by noise."""
    ahead = meters_at(roads, target.position) - meters_at(roads, source.position)
    return source.link == target.link and ahead > -_BACKWARDS_METERS


@kernel
def _along_own_links(roads: LinkGraph, sources: np.ndarray, targets: np.ndarray) -> float:
    best = inf
    for target in targets:
        target.cost = inf
        for index in range(len(sources)):
            source = sources[index]
            if source.link == target.link and stays_on_link(roads, source, target):
                ahead = meters_at(roads, target.position) - meters_at(roads, source.position)
                cost = ahead * roads.rates[target.link] if ahead > 0 else gap_cost(ahead) + _U_TURN
                target.cost, target.before = source.cost + cost + gap_cost(target.gap), index
                best = min(best, target.cost)
    return best


@allocating
def _go_on(
    roads: LinkGraph,
    link: int,
    state: tuple[float, float, int, int],
    goal: Goal,
    labels: np.ndarray,
    queue: list[tuple[float, int]],
) -> None:
    """Offer the links after `link` a label: that of `state`, which holds at its end."""
    cost, meters, parent, source = state
    end, junction = roads.firsts[link + 1] - 1, roads.heads[link]
    left = np.sqrt((roads.xy[end, 0] - goal.north) ** 2 + (roads.xy[end, 1] - goal.east) ** 2)
    if meters + left <= goal.limit + 5 * NOISE:
        for index in range(roads.offsets[junction], roads.offsets[junction + 1]):
            onward = roads.onward[index]
            label, total = labels[onward], cost + _U_TURN * (onward == roads.reverse[link])
            if total < label.cost:
                label.cost, label.meters, label.parent, label.source = total, meters, parent, source
                heapq.heappush(queue, (total + LEAST_COST_PER_METER * left, onward))
