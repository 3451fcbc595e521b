"""A part of one trip whose stops may be put in another order.

Its nodes are numbered in the order that they had when it was selected. The first and the last stay
where they are. Working on a subtour keeps a step short, however long the tour is.
"""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, Action
from tdvrp.kernels.random import below
from tdvrp.kernels.rules.cargo.capacity import returned
from tdvrp.kernels.solution.changes import add, apply, begin, price
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.kernels.solution.settling import exact_cost
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.tour.windows import departure_after
from tdvrp.kernels.travel.arcs import arrival
from tdvrp.kernels.updates.timing import follow_best_start
from tdvrp.kernels.walk.steps import Walk

PATIENCE = 400_000
"""The ticks after which an optimiser ends its search."""


class Subtour(Struct):
    """The stretch of a tour that is being reordered: `size` nodes from position `first` on."""

    tour: Tour
    first: int
    size: int
    actions: Ints  # by node
    pickup: Ints  # by node: the node that must come before it, or 0
    order: Ints  # the nodes as they are now
    place: Ints  # by node: its index in `order`


def new_subtour(walk: Walk, stops: int) -> Subtour:
    """Room to reorder this many stops."""
    nodes = min(stops + 2, walk.solution.instance.max_visits)
    names = "actions", "pickup", "order", "place"
    return Subtour(**{name: np.zeros(nodes, np.int64) for name in names})


@inlined
def node_action(subtour: Subtour, node: int) -> Action:
    """The record of a node's action."""
    return subtour.tour.vehicle.actions[subtour.actions[node]]


@inlined
def deadline(subtour: Subtour) -> float:
    """The latest arrival at the last node from which the rest of the tour is in time."""
    tour = subtour.tour
    if not tour.vehicle.timed:
        return inf
    return (
        tour.visits[subtour.first + subtour.size - 1].latest
        + tour.vehicle.leeway
        + tour.instance.nudge
    )


@inlined
def _centre(walk: Walk, tour: Tour) -> int:
    """Return a position at which the step has inserted an item, or else a random one."""
    for k in range(walk.queue_count):
        place = walk.solution.places[walk.queue[k]]
        if place.tour == tour.index:
            return max(place.position, first_gap(tour))
    return first_gap(tour) + below(walk.random, tour.size - 1 - first_gap(tour))


@linked
def select(walk: Walk, subtour: Subtour, tour: Tour) -> bool:
    """Choose a subtour of a tour. Returns whether it has more than one order."""
    if tour.size - first_gap(tour) < 4:
        return False
    first = _centre(walk, tour)
    last = first + 1
    for turn in range(2 * len(subtour.order)):
        if last - first + 1 == len(subtour.order):
            break
        if turn & 1:
            last += int(action_at(tour, last).kind < RELOAD)
        elif first > first_gap(tour):
            first -= int(action_at(tour, first).kind < RELOAD)
    subtour.tour, subtour.first, subtour.size = tour, first, last - first + 1
    for node in range(subtour.size):
        action = action_at(tour, first + node)
        subtour.actions[node] = tour.visits[first + node].action
        subtour.order[node] = subtour.place[node] = node
        origin = walk.solution.places[action.partner].position if action.kind == DELIVERY else 0
        subtour.pickup[node] = max(origin - first, 0)
    tour.scratch.ticks += 2 * subtour.size
    return subtour.size >= 4


@linked
def overload(subtour: Subtour, count: int) -> float:
    """Sum the shares by which the order's first inner nodes exceed the capacity."""
    tour, excess = subtour.tour, 0.0
    for dimension in range(len(tour.total) if tour.vehicle.tracks_loads else 0):
        load, capacity = tour.load[subtour.first, dimension], tour.vehicle.capacity[dimension]
        for k in range(1, count + 1):
            action = node_action(subtour, subtour.order[k])
            size = tour.instance.sizes[action.item, dimension]
            load += size if action.kind == PICKUP or action.kind == COLLECT else -size
            load += returned(tour, action, dimension)
            excess += max(load - capacity, 0) / max(capacity, 1)
        tour.scratch.ticks += count // 2
    return excess


@linked
def violation(subtour: Subtour, enough: float) -> float:
    """How far the order is from keeping windows, capacities and pairs; or some value > `enough`.

    It only guides a search: `adopt` has the last word. A late vehicle goes on as if it had been in
    time, and lateness counts in mean legs.
    """
    tour, last = subtour.tour, subtour.size - 1
    visit, per_leg = tour.visits[subtour.first], tour.size / max(tour.work, 1e-9)
    here, clock, total = int(visit.location), visit.earliest, overload(subtour, last - 1)
    for k in range(1, subtour.size if tour.vehicle.timed or tour.vehicle.tracks_loads else 0):
        node = subtour.order[k]
        total += max(subtour.place[subtour.pickup[node]] - k, 0)
        if tour.vehicle.timed:
            action = node_action(subtour, node)
            arrives = arrival(tour.vehicle.network, here, action.location, clock)
            closes = deadline(subtour) if k == last else action.closes
            total += min(max(arrives - closes, 0.0) * per_leg, 1e6)
            here = int(action.location)
            clock = departure_after(tour.instance, action, min(arrives, closes))
        tour.scratch.ticks += 3
        if total > enough:
            break
    return total


@inlined
def _describe(walk: Walk, subtour: Subtour) -> None:
    change, tour = walk.trial, subtour.tour
    begin(change, tour.vehicle)
    first, last = 1, subtour.first
    for k in range(1, subtour.size):
        position = subtour.first + k
        if k < subtour.size - 1:
            position = walk.solution.places[subtour.actions[subtour.order[k]]].position
        if position != last + 1:
            add(change, tour, first, last)
            first = position
        last = position
    add(change, tour, first, tour.size - 2)


@linked
def adopt(walk: Walk, subtour: Subtour, doubt: float) -> bool:
    """Give the tour the subtour's order, if that is feasible and cheaper.

    An order whose estimate is dearer by more than `doubt` is not priced.
    """
    change, tour = walk.trial, subtour.tour
    _describe(walk, subtour)
    if change.count == 1 or (doubt < inf and estimate(change) > tour.estimate + doubt):
        return False
    cost = exact_cost(walk.solution, tour)
    if not price(change) < cost * (1.0 - 1e-13) - 1e-7 * walk.scale:
        return False
    follow_best_start(change.draft)
    apply(change, tour)
    return True
