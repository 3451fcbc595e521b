"""Begin from tours that may no longer be feasible, and from the vehicles' locked stops."""

from collections.abc import Callable, Generator, Iterator, Sequence
from itertools import islice, permutations
from math import inf

import numpy as np

from tdvrp.kernels.instance import PICKUP, Vehicle
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.plugins.callbacks import raise_pending
from tdvrp.search.state.amounts import adopt_amounts, with_amounts
from tdvrp.search.state.candidate import Itinerary, LockError, price_actions
from tdvrp.search.state.pins import set_pins

__all__ = ["LockError", "salvage", "salvaging"]

_MOST_ORDERS = 720


def salvage(walk: Walk, tours: Sequence[Itinerary]) -> list[Itinerary]:
    """Feasible tours that keep what they can of these, and one for each vehicle with locks."""
    kept: list[Itinerary] = []
    for _ in salvaging(walk, tours, kept, lambda: False):
        pass
    return kept


def salvaging(
    walk: Walk, tours: Sequence[Itinerary], kept: list[Itinerary], is_late: Callable[[], bool]
) -> Iterator[None]:
    """Add what `salvage` returns to `kept`, and yield after each exact price.

    Once it `is_late`, a tour that is not feasible as it stands loses all that has not been tried.
    """
    instance = walk.solution.instance
    locked = {each.index: each for each in instance.vehicles if len(each.prefix)}
    seen: set[int] = set()
    for tour in [*tours, *(Itinerary(index, np.empty(0, np.int32)) for index in locked)]:
        vehicle = instance.vehicles[tour.vehicle]
        if len(vehicle.prefix) and locked.pop(tour.vehicle, None) is None:
            continue
        actions = [int(each) for each in tour.actions if each not in seen]
        adopt_amounts(walk.solution, tour)
        pins = tour.pins if len(actions) == len(tour.actions) else None
        set_pins(walk.solution, [tour._replace(pins=pins)])
        if price_actions(walk.trial, tour.vehicle, actions) == inf:
            set_pins(walk.solution, ())
            if pins is None or price_actions(walk.trial, tour.vehicle, actions) == inf:
                actions = yield from _feasible_part(walk, vehicle, actions, is_late)
            pins = None
        seen |= {action for action in actions if action != vehicle.reload}
        salvaged = Itinerary(tour.vehicle, np.array(actions, np.int32), pins=pins)
        salvaged = salvaged._replace(stays=tour.stays)
        kept += with_amounts([salvaged], walk.solution.cuts.amounts)
        yield


def _feasible_part(
    walk: Walk, vehicle: Vehicle, actions: list[int], is_late: Callable[[], bool]
) -> Generator[None, None, list[int]]:
    """What is locked, and then the further items that still fit, tried in ever smaller runs."""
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

    for tail in _orders(vehicle, owed, rest):
        if fits(tail):
            break
        yield
    else:
        raise_pending()  # a user's rule that has failed makes every tour infeasible
        raise LockError(vehicle.index)
    if tail != [action for action in rest if action in owed]:
        return [*prefix, *tail]
    chosen, owners = np.isin(items[rest], [*items[owed], -1]), items[rest]
    runs = [list(dict.fromkeys(owners.tolist()))]
    while runs and not is_late():
        run = runs.pop()
        wider = chosen | np.isin(owners, run)
        if fits(trial := np.array(rest, int)[wider].tolist()):
            tail, chosen = trial, wider
        elif len(run) > 1:
            runs += run[len(run) // 2 :], run[: len(run) // 2]
        yield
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
