"""Take more out of the plan than an operator has, where priorities and groups call for it.

An operator removes stops that lie near each other, and knows nothing of these rules. Left at that,
a group would never change its tour or leave the plan, no alternative would replace the one that is
served, and an urgent item would never get the room of more than a few others.
"""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.grouping import ALL_OR_NONE, ONE_OF, VISITS
from tdvrp.kernels.plan_rules.members import (
    forget_groups,
    is_first_meeting,
    places_of,
    served_member,
)
from tdvrp.kernels.plan_rules.priority import precedence
from tdvrp.kernels.random import below, chance
from tdvrp.kernels.repair.removal import enqueue, remove_below, sort_queue, take_up, withdraw
from tdvrp.kernels.solution.journal import driven, is_served
from tdvrp.kernels.walk.steps import Walk

_CLEARING = 0.05  # the chance that a tour is cleared for an urgent item
_WHOLE = 0.25  # the chance that a small group follows a member that has been removed
_SMALL = 4.0  # members; a larger group is dealt with as much less often as it is larger
_KEEP, _DROP, _FAILED = range(3)


@linked
def make_room(walk: Walk) -> bool:
    """Now and then, clear a tour of all that the most urgent of the queued unserved items outranks.

    The queue is then in the order of priority. Returns False if the step must be undone.
    """
    solution, instance, random = walk.solution, walk.solution.instance, walk.random
    if solution.missing == 0 or solution.used == 0 or not chance(random, _CLEARING):
        return True
    urgent, level = -1, 0
    for k in range(walk.queue_count):
        item = walk.queue[k]
        if solution.unserved_place[item] >= 0 and precedence(instance, item) > level:
            urgent, level = item, precedence(instance, item)
    tour = driven(solution, below(random, solution.used))
    if urgent < 0 or not tour.vehicle.carries[urgent]:
        return True
    in_time = remove_below(walk, tour, 1, tour.size - 2, level)
    for k in range(walk.queue_count):
        walk.keys[k] = -precedence(instance, walk.queue[k])
    sort_queue(walk)
    return in_time


@linked
def widen_to_groups(walk: Walk, swapping: bool) -> bool:
    """Complete or drop the queue's groups, and bring each one's members together in the queue.

    Only when `swapping` does a queued alternative unseat the one that is served. Returns False if
    the step must be undone.
    """
    solution, rules = walk.solution, walk.solution.instance.plan_rules
    forget_groups(solution)
    k = 0
    while k < walk.queue_count:
        item, verdict = walk.queue[k], _KEEP
        group = rules.group[item]
        if group >= 0 and is_first_meeting(solution, group):
            verdict = _widen(walk, item, group, swapping)
        if verdict == _FAILED:
            return False
        end = _gather(walk, k) if group >= 0 else k + 1
        if verdict == _DROP:
            end = _drop(walk, k, end)
        elif group >= 0 and rules.kinds[group] == ONE_OF:
            end = _drop(walk, k + 1, end)
        k = end
    return True


@inlined
def _widen(walk: Walk, item: int, group: int, swapping: bool) -> int:
    solution, instance = walk.solution, walk.solution.instance
    first, end = places_of(solution, group)
    kind, often = instance.plan_rules.kinds[group], min(_SMALL / (end - first), 1.0)
    if kind == ONE_OF:
        served = served_member(solution, group)
        if served >= 0 and not swapping:
            return _DROP
        return _KEEP if served < 0 or withdraw(walk, served) else _FAILED
    if (kind == ALL_OR_NONE or kind == VISITS) and solution.unserved_place[item] >= 0:
        if not chance(walk.random, often):
            return _DROP
    elif kind == VISITS and _has_no_choice(walk, group, end - first):
        return _KEEP
    elif not chance(walk.random, solution.calendar.whole if kind == VISITS else _WHOLE * often):
        return _KEEP
    for k in range(first, end):
        member = instance.plan_rules.members[k]
        if not is_served(solution, member):
            take_up(walk, member)
        elif not instance.locked[member]:
            if not withdraw(walk, member):
                return _FAILED
            enqueue(walk, member)
    return _KEEP


@inlined
def _has_no_choice(walk: Walk, group: int, visits: int) -> bool:
    """Whether the visits of a group take all days, with any drivers."""
    week = walk.solution.instance.plan_rules.week
    return visits == week.day_count and week.driver_price[group] == 0.0


@inlined
def _gather(walk: Walk, first: int) -> int:
    """Move the later members of the group at `first` up behind it. Returns where they end."""
    queue, groups, end = walk.queue, walk.solution.instance.plan_rules.group, first + 1
    for k in range(end, walk.queue_count):
        item = queue[k]
        if groups[item] == groups[queue[first]]:
            for later in range(k, end, -1):
                queue[later] = queue[later - 1]
            queue[end] = item
            end += 1
    walk.solution.scratch.ticks += walk.queue_count // 4
    return end


@linked
def _drop(walk: Walk, first: int, end: int) -> int:
    """Take `queue[first:end]` out of the queue. Returns `first`."""
    for k in range(end, walk.queue_count):
        walk.queue[first + k - end] = walk.queue[k]
    walk.queue_count -= end - first
    return first
