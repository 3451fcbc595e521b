"""The order of loading: all stock is delivered before any pickup, or last in is first out."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    COLLECT,
    DELIVERY,
    PICKUP,
    RELOAD,
    STOCK,
    Instance,
    Vehicle,
)
from tdvrp.kernels.rules.rule import LIMIT, KernelRule
from tdvrp.kernels.tour.state import Tour, action_at


@inlined
def buries(tour: Tour, position: int) -> bool:
    """Whether something that stays aboard from a position would lie on what must come out."""
    height = 0
    for later in range(position + 1, tour.size - 1):
        action = action_at(tour, later)
        if action.kind == RELOAD:
            break
        height += 1 if action.partner >= tour.instance.item_count else -int(action.partner >= 0)
        if action.kind == STOCK or height < 0:
            return True
    return False


@inlined
def _unloads_from_the_top(tour: Tour) -> bool:
    """The stack holds positions of pickups. Stock lies on all that earlier trips left aboard."""
    stack, height = tour.scratch.stack, 0
    uncovered = False  # this trip has delivered something from beneath its stock
    for position in range(1, tour.size - 1):
        action, trip = action_at(tour, position), tour.holds[position].trip
        if action.kind == PICKUP or action.kind == COLLECT:
            stack[height] = position
            height += 1
        elif action.kind == DELIVERY:
            height -= 1
            if tour.visits[stack[height]].action != action.partner:
                return False
            uncovered |= stack[height] < trip
        elif action.kind == STOCK:
            if uncovered:
                return False
        else:
            kept = 0
            for k in range(height):
                if action_at(tour, stack[k]).kind == PICKUP:
                    stack[kept] = stack[k]
                    kept += 1
            height, uncovered = kept, False
    return True


@linked
def costs(tour: Tour) -> float:
    for position in range(1, tour.size - 1):
        if action_at(tour, position).kind == STOCK and not tour.holds[position - 1].takes_stock:
            return inf
    return inf if tour.vehicle.lifo and not _unloads_from_the_top(tour) else 0.0


def _applies(instance: Instance, vehicle: Vehicle) -> bool:
    picks_up = (vehicle.actions["kind"][: instance.item_count] != STOCK).any()
    return bool(picks_up and (vehicle.deliveries_first or vehicle.lifo))


RULE = KernelRule(_applies, costs, LIMIT)
