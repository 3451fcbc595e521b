"""Move a few items together, to places drawn at random and judged by the exact price alone.

Insertion takes one item at a time and trusts its estimates. This finds what it cannot: items that
are feasible or worth serving only together, an order that dodges a toll, a reload or another
vehicle that makes room, a better place for the delivery of a locked pickup.
"""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct
from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.random import below, chance
from tdvrp.kernels.solution.changes import Change, add, add_action, apply, begin, price
from tdvrp.kernels.solution.journal import may_open, undo, vacant
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.walk.seeds import pick_seed
from tdvrp.kernels.walk.steps import Walk, charge, conclude, proceed

_SMALL = 50  # items


class Parameters(Struct):
    items: int = 3  # the most that move at once
    attempts: int = 3
    moved: Ints
    moved_count: int
    order: Ints  # the actions of the receiving tour
    size: int


def applies(instance: Instance) -> bool:
    """Return whether the problem is small or has rules that insertion by cost handles badly."""
    return instance.wanted.sum() <= _SMALL or any(
        len(each.prefix) or (each.network.sparse) for each in instance.vehicles
    )


def prepare(walk: Walk, parameters: Parameters) -> None:
    parameters.moved = np.zeros(parameters.items + 1, np.int64)
    room = walk.solution.instance.max_visits + 2 * parameters.items + 4
    parameters.order = np.zeros(room, np.int64)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        seed = pick_seed(walk)
        _choose_items(walk, parameters, seed)
        tour = _choose_tour(walk, seed)
        if _withdraw(walk, parameters, tour) and _scatter(walk, parameters, tour):
            conclude(walk)
        else:
            undo(walk.solution)
        charge(walk)


@inlined
def _near(walk: Walk, seed: int) -> int:
    width = min(walk.friends.shape[1], 12)
    k = below(walk.random, width + 1)
    return seed if k == width else walk.friends[seed, k]


@linked
def _is_moved(parameters: Parameters, item: int) -> bool:
    for k in range(parameters.moved_count):
        if parameters.moved[k] == item:
            return True
    return False


@inlined
def _choose_items(walk: Walk, parameters: Parameters, seed: int) -> None:
    parameters.moved_count = 0
    for k in range(1 + below(walk.random, parameters.items + 1)):
        item = walk.solution.instance.actions[_near(walk, seed) if k > 0 else seed].item
        if parameters.moved_count < parameters.items and not _is_moved(parameters, item):
            parameters.moved[parameters.moved_count] = item
            parameters.moved_count += 1


@inlined
def _choose_tour(walk: Walk, seed: int) -> Tour:
    index = walk.solution.places[_near(walk, seed)].tour
    if index < 0 or chance(walk.random, 0.2):
        return vacant(walk.solution)
    return walk.solution.tours[index]


@linked
def _withdraw(walk: Walk, parameters: Parameters, receiver: Tour) -> bool:
    """Take the items out of all other tours."""
    solution, change = walk.solution, walk.changes[0]
    for k in range(parameters.moved_count):
        index = solution.places[parameters.moved[k]].tour
        if index < 0 or index == receiver.index:
            continue
        tour = solution.tours[index]
        begin(change, tour.vehicle)
        for position in range(1, tour.size - 1):
            if not _is_moved(parameters, action_at(tour, position).item):
                add(change, tour, position, position)
        if price(change) == inf:
            return False
        apply(change, tour)
    return True


@linked
def _scatter(walk: Walk, parameters: Parameters, tour: Tour) -> bool:
    """Give the tour the cheapest of a few random ways to hold the items."""
    solution, instance = walk.solution, walk.solution.instance
    best, least, spare = -1, inf, 0
    for _ in range(parameters.attempts):
        vehicle = tour.vehicle
        if tour.size == 2 or (first_gap(tour) == 0 and chance(walk.random, 0.2)):
            vehicle = instance.vehicles[below(walk.random, instance.vehicle_count)]
            if solution.spare[vehicle.index] <= 0 or (
                tour.size == 2 and not may_open(solution, vehicle)
            ):
                continue
        _draw_order(walk, parameters, tour, vehicle)
        cost = _price_order(walk.changes[spare], parameters, vehicle)
        for k in range(parameters.moved_count):
            if not _holds(parameters, parameters.moved[k]):
                cost += walk.penalties[parameters.moved[k]]
        if cost < least:
            best, least, spare = spare, cost, 1 - spare
    if best >= 0:
        apply(walk.changes[best], tour)
    return best >= 0


@inlined
def _holds(parameters: Parameters, action: int) -> bool:
    for k in range(parameters.size):
        if parameters.order[k] == action:
            return True
    return False


@linked
def _draw_order(walk: Walk, parameters: Parameters, tour: Tour, vehicle: Vehicle) -> None:
    """The tour's other actions as they are, and among them the items, or most of them."""
    random = walk.random
    locked = first_gap(tour) if tour.size > 2 else 0  # a vacant tour may have any vehicle
    parameters.size = 0
    for position in range(1, tour.size - 1):
        item = action_at(tour, position).item
        dropped = chance(random, 0.3) if item < 0 else _is_moved(parameters, item)
        if position <= locked or not dropped:
            _place(parameters, parameters.size, tour.visits[position].action)
    for k in range(parameters.moved_count):
        item, at = parameters.moved[k], locked
        if not _holds(parameters, item):
            if chance(random, 0.15):
                continue
            at += below(random, parameters.size - at + 1)
            _place(parameters, at, item)
            at += 1
        partner = vehicle.actions[item].partner
        if partner >= 0 and not _holds(parameters, partner):
            _place(parameters, at + below(random, parameters.size - at + 1), partner)
    for _ in range(2 if vehicle.reload >= 0 else 0):
        if chance(random, 0.3):
            _place(parameters, locked + below(random, parameters.size - locked + 1), vehicle.reload)


@linked
def _place(parameters: Parameters, at: int, action: int) -> None:
    for k in range(parameters.size, at, -1):
        parameters.order[k] = parameters.order[k - 1]
    parameters.order[at] = action
    parameters.size += 1


@inlined
def _price_order(change: Change, parameters: Parameters, vehicle: Vehicle) -> float:
    begin(change, vehicle)
    for k in range(parameters.size):
        add_action(change, parameters.order[k])
    return price(change)
