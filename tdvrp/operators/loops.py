"""Build tours on a matrix that has only some legs, where items cannot be inserted one at a time.

A step opens a gap: a new tour, or a stretch of a tour, whose items become free. A depth-first
search then follows the legs that exist from the start of the gap, through free and unserved stops.
Each path that has a leg to the end of the gap is a candidate, and the best is taken. The search
enters no stop twice, so it is quick, and it chooses among legs partly at random, so that each step
differs.
"""

from math import inf
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, Struct, from_dtype, records
from tdvrp.kernels.instance import DELIVERY, PICKUP, STOCK, Instance, Vehicle
from tdvrp.kernels.plan_rules.one_of import is_alternative
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.solution.changes import Change, add, add_action, begin, price
from tdvrp.kernels.solution.journal import driven, may_open, vacant
from tdvrp.kernels.tour.state import Tour, first_gap
from tdvrp.kernels.walk.steps import Walk, charge, conclude, is_overlong, proceed
from tdvrp.operators.between.best_move import adopt, penalty

NODE = records(
    action="i8",
    clock="f8",  # a lower bound on the departure from here
    work="f8",  # and on the driving and service since the start of the gap
    stock="i8",  # delivered by the tour outside the gap and by the path so far
    penalties="f8",  # of the items on the path so far
)
_FEW_LEGS = 0.5  # as a share of all pairs of places


class Parameters(Struct):
    noise: float = 3.0  # the most by which the time to a stop is stretched, as a share, by chance
    sparing: float = 0.3  # the share of steps that serve only one stop at each place
    tour: Tour
    vehicle: Vehicle
    first: int  # the gap replaces the positions from `first` up to `end`, without that
    end: int
    free: Ints  # the actions that the search has not entered
    free_count: int
    path: Annotated[NDArray[np.void], from_dtype(NODE)[::1]]  # from the visit before the gap
    depth: int
    depths: Ints  # by action: where in the path it was entered last


def applies(instance: Instance) -> bool:
    """Legs must be few, or some item must lack one from a vehicle's start or to its end."""
    places = np.unique(instance.actions["location"][: instance.item_count][instance.wanted])
    for vehicle in instance.vehicles:
        if vehicle.network.sparse and len(places):
            least, (start, end) = (
                vehicle.network.least,
                vehicle.actions[[vehicle.start, vehicle.end]],
            )
            ends = least[start["location"], places] + least[places, end["location"]]
            if np.isinf(ends).any() or np.isfinite(least[places[:100]]).mean() < _FEW_LEGS:
                return True
    return False


def prepare(walk: Walk, parameters: Parameters) -> None:
    actions = len(walk.solution.instance.actions)
    parameters.free, parameters.depths = np.zeros((2, actions), np.int64)
    parameters.path = np.zeros(actions + 1, NODE)


@linked
def run(walk: Walk, parameters: Parameters) -> None:
    while proceed(walk):
        if _choose_gap(walk, parameters):
            _list_free(walk, parameters)
            best = _search(walk, parameters)
            if best >= 0:
                adopt(walk.changes[best], parameters.tour)
                conclude(walk)
        charge(walk)


@inlined
def _choose_gap(walk: Walk, parameters: Parameters) -> bool:
    """Choose the gap that a new stretch is to fill. Returns whether there is one."""
    solution, random = walk.solution, walk.random
    vehicle = solution.instance.vehicles[below(random, solution.instance.vehicle_count)]
    parameters.tour, parameters.vehicle = vacant(solution), vehicle
    parameters.first = parameters.end = 1
    if may_open(solution, vehicle) and (solution.used == 0 or chance(random, 0.4)):
        return True
    if solution.used == 0:
        return False
    tour = driven(solution, below(random, solution.used))
    parameters.tour, parameters.vehicle = tour, tour.vehicle
    first, end = first_gap(tour) + 1, tour.size - 1
    if chance(random, 0.7):
        first += below(random, end - first + 1)
        end = first + int((end - first + 1) * uniform(random) ** 2)
    parameters.first, parameters.end = first, end
    return True


@linked
def _list_free(walk: Walk, parameters: Parameters) -> None:
    """Also puts the visit before the gap at the root of the path."""
    solution, tour, vehicle = walk.solution, parameters.tour, parameters.vehicle
    root, parameters.free_count, parameters.depth = parameters.path[0], 0, 0
    root.action, root.clock = vehicle.start, vehicle.actions[vehicle.start].opens
    root.work, root.stock, root.penalties = 0.0, 0, 0.0
    for position in range(1, tour.size - 1):
        visit = tour.visits[position]
        if position < parameters.first:
            root.action, root.clock = visit.action, visit.earliest
        if not parameters.first <= position < parameters.end:
            root.stock += _stock(walk, vehicle, visit.action)
        elif visit.action != vehicle.reload:
            _set_free(parameters, visit.action)
    for k in range(solution.unserved_count):
        item = solution.unserved[k]
        if vehicle.carries[item] and not (
            is_alternative(solution, item) and chance(walk.random, 0.5)
        ):
            _set_free(parameters, item)
            _set_free(parameters, vehicle.actions[item].partner)
    _set_free(parameters, vehicle.reload)


@inlined
def _set_free(parameters: Parameters, action: int) -> None:
    if action >= 0:
        parameters.free[parameters.free_count] = action
        parameters.free_count += 1


@inlined
def _stock(walk: Walk, vehicle: Vehicle, action: int) -> int:
    """What the action takes of the room at the tour's start, in the first dimension."""
    counts = vehicle.actions[action].kind == STOCK and vehicle.reload < 0
    return walk.solution.instance.sizes[action, 0] if counts else 0


@linked
def _search(walk: Walk, parameters: Parameters) -> int:
    """Search for the best tour, and return which of the walk's changes holds it; -1 for none."""
    tour, vehicle, path = parameters.tour, parameters.vehicle, parameters.path
    goal = vehicle.actions[tour.visits[parameters.end].action if tour.size > 2 else vehicle.end]
    noise, sparing = (
        parameters.noise * uniform(walk.random),
        chance(walk.random, parameters.sparing),
    )
    best, spare, most = -1, 0, -inf
    while parameters.depth >= 0 and not is_overlong(walk):
        if _descend(walk, parameters, noise, sparing):
            continue
        node = path[parameters.depth]
        leg = vehicle.network.least[vehicle.actions[node.action].location, goal.location]
        in_time = leg < inf and node.clock + leg <= goal.closes
        if (in_time or parameters.depth == 0) and node.penalties > most:
            value = node.penalties - _price_path(walk, parameters, walk.changes[spare])
            if value > most:
                best, spare, most = spare, 1 - spare, value
        parameters.depth -= 1
    return best


@linked
def _descend(walk: Walk, parameters: Parameters, noise: float, sparing: bool) -> bool:
    """Extend the path by the free action that can begin soonest, roughly, if there is any."""
    vehicle, node = parameters.vehicle, parameters.path[parameters.depth]
    here, chosen, least = vehicle.actions[node.action].location, -1, inf
    for k in range(parameters.free_count):
        action = vehicle.actions[parameters.free[k]]
        leg = vehicle.network.least[here, action.location]
        if leg == inf or node.clock + leg > action.closes or node.work + leg > vehicle.max_duration:
            continue
        if node.stock + _stock(walk, vehicle, parameters.free[k]) > vehicle.capacity[0]:
            continue
        if action.kind == DELIVERY and not _is_kept(walk, parameters, action.partner):
            continue
        if sparing and action.location == here and action.kind == STOCK and parameters.depth > 0:
            continue
        key = (max(leg, action.opens - node.clock) + 1e-9) * (1.0 + noise * uniform(walk.random))
        if key < least:
            chosen, least = k, key
    walk.solution.scratch.ticks += 4 + parameters.free_count
    if chosen >= 0:
        _enter(walk, parameters, chosen)
    return chosen >= 0


@inlined
def _enter(walk: Walk, parameters: Parameters, k: int) -> None:
    vehicle, index = parameters.vehicle, parameters.free[k]
    node, new = parameters.path[parameters.depth], parameters.path[parameters.depth + 1]
    action = vehicle.actions[index]
    leg = vehicle.network.least[vehicle.actions[node.action].location, action.location]
    new.action, new.clock = index, max(node.clock + leg, action.opens) + action.service
    new.work = node.work + leg + action.service
    new.stock, new.penalties = node.stock + _stock(walk, vehicle, index), node.penalties
    if action.item >= 0 and action.kind != PICKUP:
        new.penalties += penalty(walk, action.item)
    parameters.depth += 1
    parameters.depths[index] = parameters.depth
    parameters.free_count -= 1
    parameters.free[k] = parameters.free[parameters.free_count]


@inlined
def _is_kept(walk: Walk, parameters: Parameters, action: int) -> bool:
    """Whether an action is on the path, or in the tour outside the gap."""
    place, depth = walk.solution.places[action], parameters.depths[action]
    if place.tour >= 0 and not parameters.first <= place.position < parameters.end:
        return True
    return 0 < depth <= parameters.depth and parameters.path[depth].action == action


@linked
def _price_path(walk: Walk, parameters: Parameters, change: Change) -> float:
    """The cost of the tour with the path in its gap, less the pickups that are not delivered."""
    tour, vehicle = parameters.tour, parameters.vehicle
    begin(change, vehicle)
    add(change, tour, 1, parameters.first - 1)
    for depth in range(1, parameters.depth + 1):
        index = parameters.path[depth].action
        action = vehicle.actions[index]
        if action.kind != PICKUP or _is_kept(walk, parameters, action.partner):
            add_action(change, index)
    add(change, tour, parameters.end, tour.size - 2)
    return price(change)
