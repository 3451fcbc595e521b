"""Friends as the paper has them (section 4.2): two items that cost little more than one to ship.

`walk.friends` lists actions by their nearness. Here each row is put in the order of what a tour for
both items costs beyond a tour for the cheaper one alone.
"""

from math import inf

import numpy as np

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Floats, Struct
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.solution.changes import Change, add_action, begin
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.kernels.walk.steps import Walk

# The ways to interleave two items' stops: bit k says whether stop k is one of the first item.
_ORDERS = (0b0011, 0b0101, 0b1001, 0b0110, 0b1010, 0b1100)


class Ranking(Struct):
    """Scratch for sorting one row of friends by their `extras` in cost."""

    extras: Floats


def rank_by_shipping(walk: Walk) -> None:
    """Sort each row of friends. Items that no tour can serve together come last."""
    _sort_rows(walk, Ranking(extras=np.zeros(walk.friends.shape[1])))


@linked
def _sort_rows(walk: Walk, ranking: Ranking) -> None:
    actions, extras = walk.solution.instance.actions, ranking.extras
    for action in walk.actions:
        row = walk.friends[action]
        for k in range(len(row)):
            friend = row[k]
            extra = extra_cost(walk.trial, actions[action].item, actions[friend].item)
            while k > 0 and extras[k - 1] > extra:
                extras[k], row[k] = extras[k - 1], row[k - 1]
                k -= 1
            extras[k], row[k] = extra, friend


@linked
def extra_cost(change: Change, one: int, other: int) -> float:
    """Estimate what both items cost beyond the cheaper alone, in the first type that takes both."""
    instance = change.solution.instance
    for index in range(instance.vehicle_count if one != other else 0):
        vehicle = instance.vehicles[index]
        if vehicle.carries[one] and vehicle.carries[other]:
            both = _together(change, vehicle, one, other)
            alone = min(_alone(change, vehicle, one), _alone(change, vehicle, other))
            return both - alone if both < inf and alone < inf else inf
    return inf


@inlined
def _alone(change: Change, vehicle: Vehicle, item: int) -> float:
    begin(change, vehicle)
    add_action(change, item)
    if vehicle.actions[item].partner >= 0:
        add_action(change, vehicle.actions[item].partner)
    return estimate(change)


@inlined
def _together(change: Change, vehicle: Vehicle, one: int, other: int) -> float:
    actions, least = vehicle.actions, inf
    has_pair = actions[one].partner >= 0 or actions[other].partner >= 0
    for k in range(0, len(_ORDERS), 1 if has_pair else len(_ORDERS) - 1):
        begin(change, vehicle)
        first, second = one, other
        for position in range(4):
            is_first = _ORDERS[k] >> position & 1
            action = first if is_first else second
            if action >= 0:
                add_action(change, action)
                if is_first:
                    first = actions[action].partner
                else:
                    second = actions[action].partner
        least = min(least, estimate(change))
    return least
