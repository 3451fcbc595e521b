"""The queue of items that a step has removed, and greedy ways to put them back."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.place import NO_PLACE, TOO_DEAR, attempt, insert, open_tour
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.solution.edits import release, sweep
from tdvrp.kernels.solution.journal import is_served, note, touch
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.walk.steps import Walk

AT_RANDOM, LARGE_FIRST, FAR_FIRST, NEAR_FIRST, TIGHT_FIRST, EARLY_FIRST, LATE_FIRST, DEAR_FIRST = (
    range(8)
)
_ORDERS = (AT_RANDOM,) * 4 + (LARGE_FIRST,) * 4 + (FAR_FIRST,) * 2 + (NEAR_FIRST,)
_TIMED_ORDERS = (TIGHT_FIRST,) * 2 + (EARLY_FIRST, LATE_FIRST)


@inlined
def enqueue(walk: Walk, item: int) -> None:
    """Queue an item that is in no tour."""
    note(walk.solution, item)
    walk.queue[walk.queue_count] = item
    walk.queue_count += 1


@inlined
def take_up(walk: Walk, item: int) -> bool:
    """Queue an item that was unserved at the last commit, unless this step has dealt with it."""
    fresh = walk.solution.unserved_place[item] >= 0 and not walk.solution.is_noted[item]
    if fresh:
        enqueue(walk, item)
    return fresh


@linked
def remove(walk: Walk, tour: Tour, first: int, last: int, kept: int, kept_count: int) -> bool:
    """Queue the items at the positions `first` to `last`, but for `kept_count` from `kept` on.

    Returns whether the rest of the tour is in time. If not, the step must be undone.
    """
    solution = walk.solution
    touch(solution, tour)
    for position in range(first, last + 1):
        item = action_at(tour, position).item
        if item < 0 or kept <= position < kept + kept_count or solution.instance.locked[item]:
            continue
        if is_served(solution, item):
            release(solution, item)
            enqueue(walk, item)
    return sweep(solution, tour)


@inlined
def _key(walk: Walk, item: int, order: int) -> float:
    instance = walk.solution.instance
    vehicle, action = instance.vehicles[0], instance.actions[item]
    if order == LARGE_FIRST:
        return -float(instance.sizes[item, 0])
    if order == FAR_FIRST or order == NEAR_FIRST:
        away = vehicle.network.least[vehicle.actions[vehicle.start].location, action.location]
        return away if order == NEAR_FIRST else -away
    if order == TIGHT_FIRST:
        return action.closes - action.opens
    if order == DEAR_FIRST:
        return -walk.penalties[item]
    return action.opens if order == EARLY_FIRST else -action.closes


@linked
def shuffle_queue(walk: Walk) -> None:
    """Put the queue in one of several orders, chosen at random (Christiaens and Vanden Berghe)."""
    queue, keys, random = walk.queue, walk.keys, walk.random
    timed = walk.solution.instance.vehicles[0].timed
    choice = below(random, len(_ORDERS) + (len(_TIMED_ORDERS) if timed else 0))
    order = _ORDERS[choice] if choice < len(_ORDERS) else _TIMED_ORDERS[choice - len(_ORDERS)]
    if walk.solution.unserved_count > 0 and chance(random, 0.3):
        order = DEAR_FIRST
    for k in range(1, walk.queue_count):
        other = below(random, k + 1)
        queue[k], queue[other] = queue[other], queue[k]
    for k in range(walk.queue_count if order != AT_RANDOM else 0):
        item, key = queue[k], _key(walk, queue[k], order)
        while k > 0 and keys[k - 1] > key:
            queue[k], keys[k] = queue[k - 1], keys[k - 1]
            k -= 1
        queue[k], keys[k] = item, key


@linked
def reinsert(walk: Walk, margin: float, boldness: float, hasty: bool) -> bool:
    """Insert the queue in its order, each item at its best place if that is worth its penalty.

    With probability `boldness` the first item opens a tour, and likewise optional items go in at
    any cost: both may pay only together with others. Gives up, and returns False, once the
    estimated cost of the step is `margin` above the threshold. If `hasty`, an item that was
    unserved before the step is mostly tried only where the step may have made room.
    """
    solution, instance, random = walk.solution, walk.solution.instance, walk.random
    owed = 0.0
    for k in range(walk.queue_count):
        if solution.unserved_place[walk.queue[k]] >= 0:
            owed -= walk.penalties[walk.queue[k]]
    opening, generous = chance(random, boldness), chance(random, 4.0 * boldness)
    for k in range(walk.queue_count):
        item = walk.queue[k]
        if opening and k == 0:
            vehicle = instance.vehicles[below(random, instance.vehicle_count)]
            if open_tour(walk, vehicle, item):
                continue
        limit = inf if generous or instance.required[item] else walk.penalties[item]
        if limit < inf:
            limit *= 1.0 + 0.5 * uniform(random)
        budget = walk.threshold + margin - solution.drift - owed
        again = hasty and solution.unserved_place[item] >= 0
        outcome = attempt(walk, item, limit, budget, again)
        if outcome == NO_PLACE:
            owed += walk.penalties[item]
        # To drop an item that has a place, because its penalty is less, would undo the pressure.
        if outcome == TOO_DEAR or solution.drift + owed > walk.threshold + margin:
            return False
    return True


@linked
def insert_all(walk: Walk) -> None:
    """Insert the queue in its order, whatever the step may cost."""
    for k in range(walk.queue_count):
        item = walk.queue[k]
        insert(walk, item, inf if walk.solution.instance.required[item] else walk.penalties[item])
