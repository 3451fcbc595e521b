"""Begin from tours that may no longer be feasible, and from the vehicles' locked stops."""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations
from math import inf

import numpy as np

from tdvrp.kernels.instance import PICKUP, Vehicle
from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.state.candidate import Itinerary, price_actions

_MOST_ORDERS = 720


class LockError(ValueError):
    """No feasible tour begins with the locked stops of the vehicle whose index is `args[0]`."""


def salvage(walk: Walk, tours: Sequence[Itinerary]) -> list[Itinerary]:
    """Feasible tours that keep what they can of these, and one for each vehicle with locks."""
    instance = walk.solution.instance
    locked = {each.index: each for each in instance.vehicles if len(each.prefix)}
    kept, seen = [], set()
    for tour in [*tours, *(Itinerary(index, np.empty(0, np.int32)) for index in locked)]:
        vehicle = instance.vehicles[tour.vehicle]
        if len(vehicle.prefix) and locked.pop(tour.vehicle, None) is None:
            continue
        actions = [int(each) for each in tour.actions if each not in seen]
        if price_actions(walk.trial, tour.vehicle, actions) == inf:
            actions = _feasible_part(walk, vehicle, actions)
        seen |= {action for action in actions if action != vehicle.reload}
        kept.append(Itinerary(tour.vehicle, np.array(actions, np.int32)))
    return kept


def _feasible_part(walk: Walk, vehicle: Vehicle, actions: list[int]) -> list[int]:
    """What is locked, and then each further item in turn that still fits."""
    items, prefix = vehicle.actions["item"], vehicle.prefix.tolist()
    rest = [action for action in actions if action not in prefix or action == vehicle.reload]
    rest = rest[min(prefix.count(vehicle.reload), _leading(rest, vehicle.reload)) :]
    owed = [
        int(vehicle.actions[action]["partner"])
        for action in prefix
        if vehicle.actions[action]["kind"] == PICKUP
        and vehicle.actions[action]["partner"] not in prefix
    ]

    def fits(tail: Sequence[int]) -> bool:
        return price_actions(walk.trial, vehicle.index, [*prefix, *tail]) < inf

    tail = next(filter(fits, _orders(vehicle, owed, rest)), None)
    if tail is None:
        raise LockError(vehicle.index)
    if tail != [action for action in rest if action in owed]:
        return [*prefix, *tail]
    chosen = {items[action] for action in owed}
    for item in dict.fromkeys(items[rest]):
        wider = [action for action in rest if items[action] in (*chosen, item, -1)]
        if fits(wider):
            tail = wider
            chosen.add(item)
    return [*prefix, *tail]


def _leading(actions: list[int], action: int) -> int:
    return next((k for k, each in enumerate(actions) if each != action), len(actions))


def _orders(vehicle: Vehicle, owed: list[int], earlier: list[int]) -> Iterator[list[int]]:
    """Orders in which to deliver what the locked stops pick up, the likeliest first."""
    if set(owed) <= set(earlier):
        yield [action for action in earlier if action in owed]
    urgent = sorted(owed, key=lambda action: vehicle.actions[action]["closes"])
    yield owed[::-1]
    yield from map(list, islice(permutations(urgent), _MOST_ORDERS))
