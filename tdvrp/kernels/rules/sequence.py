"""Whether a sequence of actions is one that its vehicle may drive at all."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK
from tdvrp.kernels.tour.state import Tour, action_at


@linked
def is_well_formed(tour: Tour) -> bool:
    """The vehicle may carry each item, has it once, and picks it up before delivering it."""
    vehicle, scratch = tour.vehicle, tour.scratch
    scratch.stamp += 1
    open_pairs = 0
    for position in range(1, tour.size - 1):
        index, action = tour.visits[position].action, action_at(tour, position)
        if action.kind == RELOAD:
            continue
        if scratch.seen[index] == scratch.stamp or not vehicle.carries[action.item]:
            return False
        scratch.seen[index] = scratch.stamp
        if action.kind == PICKUP:
            open_pairs += 1
        elif action.kind == DELIVERY:
            open_pairs -= 1
            if scratch.seen[action.partner] != scratch.stamp:
                return False
    return open_pairs == 0 and _begins_as_locked(tour)


@linked
def obeys_rules(tour: Tour) -> bool:
    """Sorting, stock and reloads are as the vehicle requires. The loads must be up to date."""
    vehicle = tour.vehicle
    if not vehicle.tracks_loads:
        return True
    if tour.reloads > vehicle.max_reloads:
        return False
    has_left = vehicle.fixed_start and len(vehicle.prefix) > 0
    if has_left and tour.holds[0].release > action_at(tour, 0).closes:
        return False
    for position in range(1, tour.size - 1):
        if action_at(tour, position).kind == STOCK and not tour.holds[position - 1].takes_stock:
            return False
    return not vehicle.lifo or _unloads_from_the_top(tour)


@inlined
def _begins_as_locked(tour: Tour) -> bool:
    prefix = tour.vehicle.prefix
    if tour.size - 2 < len(prefix):
        return False
    for k in range(len(prefix)):
        if tour.visits[k + 1].action != prefix[k]:
            return False
    return True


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
