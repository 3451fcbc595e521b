"""A part of one trip whose stops may be put in another order.

Its nodes are numbered in the order that they had when it was selected. The first and the last stay
where they are. Working on a stretch keeps a step short, however long the tour is.
"""

from math import inf

import numpy as np

from tdvrp.kernels.arcs import arrival
from tdvrp.kernels.changes import add, apply, begin, price
from tdvrp.kernels.estimates import estimate
from tdvrp.kernels.instance import COLLECT, CONSTANT, DELIVERY, PICKUP, RELOAD, Action
from tdvrp.kernels.link import inlined, linked
from tdvrp.kernels.random import below
from tdvrp.kernels.schedule import price_tour
from tdvrp.kernels.struct import Ints, Struct
from tdvrp.kernels.timing import departure_after, replan
from tdvrp.kernels.tour import Tour, action_at, first_gap
from tdvrp.kernels.walk import Walk

PATIENCE = 400_000
"""The ticks after which an optimiser ends its search."""


class Stretch(Struct):
    """`size` nodes from the position `first` of a tour on."""

    tour: Tour
    first: int
    size: int
    actions: Ints  # by node
    pickup: Ints  # by node: the node that must come before it, or 0
    order: Ints  # the nodes as they are now
    place: Ints  # by node: its index in `order`


def new_stretch(walk: Walk, stops: int) -> Stretch:
    """Room to reorder this many stops."""
    nodes = min(stops + 2, walk.solution.instance.max_visits)
    names = "actions", "pickup", "order", "place"
    return Stretch(**{name: np.zeros(nodes, np.int64) for name in names})


@inlined
def node_action(stretch: Stretch, node: int) -> Action:
    """The record of a node's action."""
    return stretch.tour.vehicle.actions[stretch.actions[node]]


@inlined
def deadline(stretch: Stretch) -> float:
    """The latest arrival at the last node from which the rest of the tour is in time."""
    tour = stretch.tour
    if not tour.vehicle.timed:
        return inf
    return tour.visits[stretch.first + stretch.size - 1].latest + tour.instance.nudge


@inlined
def _centre(walk: Walk, tour: Tour) -> int:
    """Where the step has inserted an item, or else anywhere."""
    for k in range(walk.queue_count):
        place = walk.solution.places[walk.queue[k]]
        if place.tour == tour.index:
            return max(place.position, first_gap(tour))
    return first_gap(tour) + below(walk.random, tour.size - 1 - first_gap(tour))


@linked
def select(walk: Walk, stretch: Stretch, tour: Tour) -> bool:
    """Choose a stretch of a tour. Returns whether it has more than one order."""
    if tour.size - first_gap(tour) < 4:
        return False
    first = _centre(walk, tour)
    last = first + 1
    for turn in range(2 * len(stretch.order)):
        if last - first + 1 == len(stretch.order):
            break
        if turn & 1:
            last += int(action_at(tour, last).kind < RELOAD)
        elif first > first_gap(tour):
            first -= int(action_at(tour, first).kind < RELOAD)
    stretch.tour, stretch.first, stretch.size = tour, first, last - first + 1
    for node in range(stretch.size):
        action = action_at(tour, first + node)
        stretch.actions[node] = tour.visits[first + node].action
        stretch.order[node] = stretch.place[node] = node
        origin = walk.solution.places[action.partner].position if action.kind == DELIVERY else 0
        stretch.pickup[node] = max(origin - first, 0)
    tour.scratch.ticks += 2 * stretch.size
    return stretch.size >= 4


@linked
def overload(stretch: Stretch, count: int) -> float:
    """By what shares of the capacity it is exceeded, summed over the order's first inner nodes."""
    tour, excess = stretch.tour, 0.0
    for dimension in range(len(tour.total) if tour.vehicle.layered else 0):
        load, capacity = tour.load[stretch.first, dimension], tour.vehicle.capacity[dimension]
        for k in range(1, count + 1):
            action = node_action(stretch, stretch.order[k])
            size = tour.instance.sizes[action.item, dimension]
            load += size if action.kind == PICKUP or action.kind == COLLECT else -size
            excess += max(load - capacity, 0) / max(capacity, 1)
        tour.scratch.ticks += count // 2
    return excess


@linked
def violation(stretch: Stretch, enough: float) -> float:
    """How far the order is from keeping windows, capacities and pairs; or some value > `enough`.

    It only guides a search: `adopt` has the last word. A late vehicle goes on as if it had been in
    time, and lateness counts in mean legs.
    """
    tour, last = stretch.tour, stretch.size - 1
    visit, per_leg = tour.visits[stretch.first], tour.size / max(tour.work, 1e-9)
    here, clock, total = int(visit.location), visit.earliest, overload(stretch, last - 1)
    for k in range(1, stretch.size if tour.vehicle.timed or tour.vehicle.layered else 0):
        node = stretch.order[k]
        total += max(stretch.place[stretch.pickup[node]] - k, 0)
        if tour.vehicle.timed:
            action = node_action(stretch, node)
            arrives = arrival(tour.vehicle.network, here, action.location, clock)
            closes = deadline(stretch) if k == last else action.closes
            total += min(max(arrives - closes, 0.0) * per_leg, 1e6)
            here = int(action.location)
            clock = departure_after(tour.instance, action, min(arrives, closes))
        tour.scratch.ticks += 3
        if total > enough:
            break
    return total


@inlined
def _describe(walk: Walk, stretch: Stretch) -> None:
    change, tour = walk.trial, stretch.tour
    begin(change, tour.vehicle)
    first, last = 1, stretch.first
    for k in range(1, stretch.size):
        position = stretch.first + k
        if k < stretch.size - 1:
            position = walk.solution.places[stretch.actions[stretch.order[k]]].position
        if position != last + 1:
            add(change, tour, first, last)
            first = position
        last = position
    add(change, tour, first, tour.size - 2)


@linked
def adopt(walk: Walk, stretch: Stretch, doubt: float) -> bool:
    """Give the tour the stretch's order, if that is feasible and cheaper.

    An order whose estimate is dearer by more than `doubt` is not priced.
    """
    change, tour = walk.trial, stretch.tour
    _describe(walk, stretch)
    if change.count == 1 or (doubt < inf and estimate(change) > tour.estimate + doubt):
        return False
    cost = tour.cost if tour.priced else price_tour(tour)
    if not price(change) < cost * (1.0 - 1e-13) - 1e-7 * walk.scale:
        return False
    if tour.vehicle.network.form != CONSTANT:
        replan(change.draft, max(change.draft.start, change.draft.visits[0].earliest))
    apply(change, tour)
    return True
