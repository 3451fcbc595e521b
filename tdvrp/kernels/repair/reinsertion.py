"""Put the queue of items that a step has removed back into the plan, greedily."""

from math import inf

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.new_tours import open_tour
from tdvrp.kernels.insertion.place import NO_PLACE, PLACED, TOO_DEAR, attempt, insert
from tdvrp.kernels.plan_rules.one_of import is_alternative
from tdvrp.kernels.random import below, chance, uniform
from tdvrp.kernels.repair.groups import insert_members
from tdvrp.kernels.repair.removal import is_set_aside, sort_queue
from tdvrp.kernels.repair.widening import make_room, widen_to_groups
from tdvrp.kernels.solution.journal import has_links
from tdvrp.kernels.walk.steps import Walk, forgone_at_best, is_overlong

_SWAPPING = 0.1  # the share of steps in which a queued alternative unseats the one that is served
AT_RANDOM, LARGE_FIRST, FAR_FIRST, NEAR_FIRST, TIGHT_FIRST, EARLY_FIRST, LATE_FIRST, DEAR_FIRST = (
    range(8)
)
_ORDERS = (AT_RANDOM,) * 4 + (LARGE_FIRST,) * 4 + (FAR_FIRST,) * 2 + (NEAR_FIRST,)
_TIMED_ORDERS = (TIGHT_FIRST,) * 2 + (EARLY_FIRST, LATE_FIRST)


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
        return -walk.penalties[item] * (1 + instance.plan_rules.level[item])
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
    if order != AT_RANDOM:
        for k in range(walk.queue_count):
            keys[k] = _key(walk, queue[k], order)
        sort_queue(walk)


@linked
def reinsert(walk: Walk, margin: float, boldness: float, hasty: bool) -> bool:
    """Insert the queue in its order, each item at its best place if that is worth its penalty.

    With probability `boldness` the first item opens a tour, and likewise optional items go in at
    any cost: both may pay only together with others. Gives up, and returns False, once the
    estimated cost of the step is `margin` above the threshold. If `hasty`, an item that was
    unserved before the step is mostly tried only where the step may have made room.
    """
    solution, random = walk.solution, walk.random
    if solution.instance.plan_rules.in_force:
        return _reinsert_under_rules(walk, margin, boldness, hasty)
    owed = 0.0
    for k in range(walk.queue_count):
        if solution.unserved_place[walk.queue[k]] >= 0:
            owed -= walk.penalties[walk.queue[k]]
    opening, generous = chance(random, boldness), chance(random, 4.0 * boldness)
    for k in range(walk.queue_count):
        item = walk.queue[k]
        if opening and k == 0 and _open_any_tour(walk, item):
            continue
        outcome = _attempt(walk, item, walk.threshold + margin - owed, generous, hasty)
        if outcome == NO_PLACE:
            owed += walk.penalties[item]
        # To drop an item that has a place, because its penalty is less, would undo the pressure.
        if outcome == TOO_DEAR or solution.drift + owed > walk.threshold + margin:
            return False
    return True


@inlined
def _open_any_tour(walk: Walk, item: int) -> bool:
    instance = walk.solution.instance
    return open_tour(walk, instance.vehicles[below(walk.random, instance.vehicle_count)], item)


@inlined
def _attempt(walk: Walk, item: int, ceiling: float, generous: bool, hasty: bool) -> int:
    """Try to insert an item; `TOO_DEAR` if the drift would pass `ceiling` or the step is long."""
    solution = walk.solution
    if is_overlong(walk):
        return TOO_DEAR
    limit = inf if generous or solution.instance.required[item] else walk.penalties[item]
    if limit < inf:
        limit *= 1.0 + 0.5 * uniform(walk.random)
    again = hasty and solution.unserved_place[item] >= 0
    return attempt(walk, item, limit, ceiling - solution.drift, again)


@linked
def _reinsert_under_rules(walk: Walk, margin: float, boldness: float, hasty: bool) -> bool:
    """Insert the queue with each group as one. Priorities decide what the step owes."""
    solution, rules, random = walk.solution, walk.solution.instance.plan_rules, walk.random
    opening, generous = chance(random, boldness), chance(random, 4.0 * boldness)
    swapping = generous or chance(random, _SWAPPING)
    if not make_room(walk) or not widen_to_groups(walk, swapping):
        return False
    if has_links(solution) and call_at(solution.pins.loosen, walk) == 0.0:
        return False
    first, owed = 0, forgone_at_best(walk, 0)
    while first < walk.queue_count:
        item, end = walk.queue[first], first + 1
        group = rules.group[item]
        while group >= 0 and end < walk.queue_count and rules.group[walk.queue[end]] == group:
            end += 1
        if group >= 0:
            outcome = _attempt_group(walk, first, end, generous, hasty)
        elif is_set_aside(walk, item):
            outcome = NO_PLACE
        elif opening and first == 0 and _open_any_tour(walk, item):
            outcome = PLACED
        else:
            outcome = _attempt(walk, item, walk.threshold + margin - owed, generous, hasty)
        if outcome == NO_PLACE:
            owed = forgone_at_best(walk, end)
        if outcome == TOO_DEAR or solution.drift + owed > walk.threshold + margin:
            return False
        first = end
    return not has_links(solution) or call_at(solution.pins.tighten, walk) > 0.0


@inlined
def _attempt_group(walk: Walk, first: int, end: int, generous: bool, hasty: bool) -> int:
    """Unless all is lost, the outcome is `NO_PLACE`: any of the members may be out."""
    solution, item = walk.solution, walk.queue[first]
    was_out = solution.unserved_place[item] >= 0
    if is_alternative(solution, item):
        if generous and was_out:  # several that move to one place may pay only together
            insert(walk, item, inf)
        was_out = False
    greed = inf if generous else 1.0 + 0.5 * uniform(walk.random)
    if is_overlong(walk) or not insert_members(walk, first, end, greed, hasty and was_out):
        return TOO_DEAR
    return NO_PLACE
