"""Insert the queued members of one group, in the way that its kind calls for."""

from math import inf

from tdvrp.kernels.compiler.addresses import call_at
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.grouping import ALL_OR_NONE, ONE_OF, SHARES, VISITS
from tdvrp.kernels.insertion.place import PLACED, TOO_DEAR, attempt
from tdvrp.kernels.plan_rules.members import places_of, served_member
from tdvrp.kernels.repair.removal import enqueue, withdraw
from tdvrp.kernels.repair.shared_tour import insert_together
from tdvrp.kernels.solution.journal import has_links, is_served
from tdvrp.kernels.walk.steps import Walk, worth


@linked
def insert_members(walk: Walk, first: int, end: int, greed: float, again: bool) -> bool:
    """Insert `queue[first:end]`, as far as the group allows and `worth` says that it pays.

    Returns False if the step must be undone. For `again`, see `attempt`.
    """
    rules = walk.solution.instance.plan_rules
    group = rules.group[walk.queue[first]]
    if rules.kinds[group] == ALL_OR_NONE:
        return _insert_all_or_none(walk, first, end, greed, again)
    if rules.kinds[group] == VISITS:
        walk.solution.calendar.group, walk.solution.calendar.greed = group, greed
        return call_at(walk.solution.calendar.insert, walk) > 0.0
    if rules.kinds[group] == SHARES:
        cuts = walk.solution.cuts
        cuts.group, cuts.greed, cuts.again = group, greed, again
        return call_at(cuts.insert, walk) > 0.0
    if rules.kinds[group] != ONE_OF:
        return insert_together(walk, first, end, greed)
    if served_member(walk.solution, group) < 0:
        _insert_cheapest(walk, walk.queue[first], greed, again)
    return True


@linked
def insert_group(walk: Walk, group: int, greed: float) -> bool:
    """Insert all members of a group that are out. They replace the queue."""
    solution, instance = walk.solution, walk.solution.instance
    first, end = places_of(solution, group)
    walk.queue_count = 0
    for k in range(first, end):
        item = instance.plan_rules.members[k]
        if instance.wanted[item] and not is_served(solution, item):
            enqueue(walk, item)
    if walk.queue_count > 0 and has_links(solution):
        solution.pins.greed = greed
        return call_at(solution.pins.insert, walk) > 0.0
    return walk.queue_count == 0 or insert_members(walk, 0, walk.queue_count, greed, False)


@inlined
def _insert_all_or_none(walk: Walk, first: int, end: int, greed: float, again: bool) -> bool:
    """Together they may cost what the whole group is worth. If one fails, all leave."""
    solution, rules = walk.solution, walk.solution.instance.plan_rules
    start, stop = places_of(solution, rules.group[walk.queue[first]])
    ceiling = solution.drift
    for k in range(start, stop):
        ceiling += worth(walk, rules.members[k], greed)
    for k in range(first, end):
        if (
            attempt(walk, walk.queue[k], ceiling - solution.drift, inf, again and k == first)
            != PLACED
        ):
            for place in range(start, stop):
                if not withdraw(walk, rules.members[place]):
                    return False
            break
    return True


@inlined
def _insert_cheapest(walk: Walk, queued: int, greed: float, again: bool) -> None:
    """Find the best place of each other alternative, and then see if the queued one beats it."""
    solution, instance = walk.solution, walk.solution.instance
    first, end = places_of(solution, instance.plan_rules.group[queued])
    limit = worth(walk, queued, greed)
    chosen, least = -1, limit
    for k in range(first, end):
        item = instance.plan_rules.members[k]
        if item != queued and instance.wanted[item]:
            if attempt(walk, item, least, -inf, True) == TOO_DEAR:
                chosen, least = item, walk.shortlist.offers[0].rank
    if attempt(walk, queued, least, inf, again or chosen >= 0) == PLACED:
        return
    if chosen >= 0 and attempt(walk, chosen, limit, inf, False) == PLACED:
        return
    for k in range(first, first if again else end):
        item = instance.plan_rules.members[k]
        if instance.wanted[item] and attempt(walk, item, limit, inf, False) == PLACED:
            return
