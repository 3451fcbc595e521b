"""Insert the queued members of a group that must share a tour, perhaps in a given order.

While a member is served, the others can only join it. Otherwise the group is free to move, and goes
to the tour in which a few of its members, each tried alone, cost least in sum.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.grouping import IN_ORDER
from tdvrp.kernels.insertion.new_tours import cost_alone, open_tour
from tdvrp.kernels.insertion.place import ROUNDS, insert, scan, take_best
from tdvrp.kernels.instance import STOCK, Vehicle
from tdvrp.kernels.plan_rules.in_order import gaps_in_turn
from tdvrp.kernels.plan_rules.same_vehicle import shared_tour
from tdvrp.kernels.repair.removal import withdraw
from tdvrp.kernels.solution.journal import driven, is_served, may_open
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.offers import reset
from tdvrp.kernels.walk.steps import Walk, worth

_SAMPLE = 3  # members, by which a tour is judged
_NEAR_TOURS = 4


@linked
def insert_together(walk: Walk, first: int, end: int, greed: float) -> bool:
    """Insert what fits of `queue[first:end]`. Returns False if the step must be undone."""
    solution = walk.solution
    group = solution.instance.plan_rules.group[walk.queue[first]]
    is_free, used = shared_tour(solution, group) < 0, solution.used
    if is_free:
        _lead(walk, first, end, greed, False)
    if _follow(walk, first, end, greed) or not is_free or solution.used > used:
        return True
    if _cheapest_vehicle(walk, first, end) < 0:
        return True
    for k in range(first, end):  # they fit one by one but not together, so try an empty tour
        if not withdraw(walk, walk.queue[k]):
            return False
    _lead(walk, first, end, greed, True)
    _follow(walk, first, end, greed)
    return True


@linked
def _lead(walk: Walk, first: int, end: int, greed: float, alone: bool) -> None:
    """Put the first member into the best tour for all; if `alone`, into a new one."""
    solution, leader = walk.solution, walk.queue[first]
    limit = 0.0
    for k in range(first, end):
        limit += worth(walk, walk.queue[k], greed)
    index, bar = _cheapest_vehicle(walk, first, end), inf
    if index >= 0:
        bar = _cost_in_new_tour(walk, solution.instance.vehicles[index], first, end)
    host = -1 if alone else _cheapest_tour(walk, first, end, bar)
    if host >= 0:
        _insert_into(walk, solution.tours[host], leader, limit)
    elif index >= 0 and cost_alone(walk, solution.instance.vehicles[index], leader) < limit:
        open_tour(walk, solution.instance.vehicles[index], leader)


@linked
def _follow(walk: Walk, first: int, end: int, greed: float) -> bool:
    """Insert the members that are still out. Returns whether all required ones are in."""
    solution, shortlist, rules = walk.solution, walk.shortlist, walk.solution.instance.plan_rules
    group, complete = rules.group[walk.queue[first]], True
    for k in range(first, end):
        item = walk.queue[k]
        if is_served(solution, item):
            continue
        host, limit = shared_tour(solution, group), worth(walk, item, greed)
        if host < 0:
            insert(walk, item, limit)
        else:
            if rules.kinds[group] == IN_ORDER:
                shortlist.only_tour = host
                shortlist.first_gap, shortlist.last_gap = gaps_in_turn(solution, group, item)
            _insert_into(walk, solution.tours[host], item, limit)
            shortlist.only_tour = -1
        complete &= is_served(solution, item) or not solution.instance.required[item]
    return complete


@linked
def _insert_into(walk: Walk, tour: Tour, item: int, limit: float) -> None:
    shortlist, floor = walk.shortlist, -inf
    for _ in range(ROUNDS):
        reset(shortlist, floor, limit)
        scan(walk, tour, item)
        if take_best(walk, item) or shortlist.count < shortlist.width:
            return
        floor = shortlist.cutoff


@linked
def _stock(walk: Walk, vehicle: Vehicle, first: int, end: int) -> int:
    """What the vehicle must load at once for these members, in the first dimension."""
    instance, total = walk.solution.instance, 0
    for k in range(first, end if vehicle.reload < 0 else first):
        if instance.actions[walk.queue[k]].kind == STOCK:
            total += instance.sizes[walk.queue[k], 0]
    return total


@linked
def _cost_in_new_tour(walk: Walk, vehicle: Vehicle, first: int, end: int) -> float:
    if not may_open(walk.solution, vehicle):
        return inf
    total = vehicle.fixed_cost
    for k in range(first, end):
        cost = cost_alone(walk, vehicle, walk.queue[k]) - vehicle.fixed_cost
        total += cost if k < first + _SAMPLE or cost == inf else 0.0
    return total if _stock(walk, vehicle, first, end) <= vehicle.capacity[0] else inf


@linked
def _cheapest_vehicle(walk: Walk, first: int, end: int) -> int:
    """The index of a spare vehicle that may take all these members, or -1."""
    instance, chosen, least = walk.solution.instance, -1, inf
    for index in range(instance.vehicle_count):
        cost = _cost_in_new_tour(walk, instance.vehicles[index], first, end)
        if cost < least:
            chosen, least = index, cost
    return chosen


@inlined
def _cheapest_tour(walk: Walk, first: int, end: int, bar: float) -> int:
    """The best of the nearest tours that cost less than `bar`; failing those, of all; or -1."""
    solution, reach = walk.solution, min(walk.reach, walk.friends.shape[1])
    sample, chosen, left = min(end - first, _SAMPLE), -1, _NEAR_TOURS
    walk.scans += 1
    for k in range(reach + solution.used):
        if chosen >= 0 and (left <= 0 or k == reach):
            break
        index = driven(solution, max(k - reach, 0)).index
        if k < reach:
            index = solution.places[walk.friends[walk.queue[first + k % sample], k // sample]].tour
        solution.scratch.ticks += 1
        if index >= 0 and solution.tours[index].scanned != walk.scans:
            solution.tours[index].scanned, left = walk.scans, left - 1
            cost = _cost_in_tour(walk, solution.tours[index], first, end, bar)
            if cost < bar:
                chosen, bar = index, cost
    return chosen


@linked
def _cost_in_tour(walk: Walk, tour: Tour, first: int, end: int, bar: float) -> float:
    shortlist, total = walk.shortlist, 0.0
    if _stock(walk, tour.vehicle, first, end) > tour.room:
        return inf
    for k in range(first, end):
        if not tour.vehicle.carries[walk.queue[k]]:
            return inf
    for k in range(first, min(end, first + _SAMPLE)):
        reset(shortlist, -inf, bar - total)
        scan(walk, tour, walk.queue[k])
        if shortlist.count == 0:
            return inf
        total += shortlist.offers[0].rank
    return total
