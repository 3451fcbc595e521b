"""The places beside an item's nearest friends, where its best place nearly always is.

Gathering and bounding them does not branch, so that the memory reads overlap. They are then judged
on the real travel times, the most promising first.
"""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.insertion.gap_bounds import bound_gap, may_pay
from tdvrp.kernels.insertion.scan_pairs import scan_pair
from tdvrp.kernels.insertion.scan_singles import has_room, try_gap
from tdvrp.kernels.tour.state import Tour, first_gap
from tdvrp.kernels.walk.friends import nearness
from tdvrp.kernels.walk.steps import Walk


@inlined
def _gather(walk: Walk, item: int, action: int, reach: int) -> int:
    """List the gaps on both sides of the friends whose tours may have room, each gap once."""
    solution, gaps, friends = walk.solution, walk.gaps, walk.friends[action]
    places, tours, seen = solution.places, solution.tours, solution.scratch.seen
    size, stops = solution.instance.sizes[item, 0], 2 * solution.instance.item_count
    stamp = solution.scratch.stamp = solution.scratch.stamp + 1
    count = 0
    for k in range(reach):
        place = places[friends[k]]
        gaps[count].tour, gaps[count].gap = place.tour, place.position
        count += (place.tour >= 0) & (tours[max(place.tour, 0)].room >= size)
    for k in range(count):
        seen[tours[gaps[k].tour].visits[gaps[k].gap].action] = stamp
    for k in range(count):
        gaps[count].tour, gaps[count].gap = gaps[k].tour, gaps[k].gap - 1
        before = tours[gaps[k].tour].visits[gaps[k].gap - 1].action
        count += (seen[before] != stamp) | (before >= stops)
    return count


@inlined
def _harder_action(walk: Walk, item: int, reach: int) -> int:
    """Return that action of a pair whose friends are farther away."""
    instance, friends = walk.solution.instance, walk.friends
    actions, partner = instance.actions, int(instance.actions[item].partner)
    of_pickup = nearness(instance, actions[item], actions[friends[item, reach - 1]])
    of_delivery = nearness(instance, actions[partner], actions[friends[partner, reach - 1]])
    return item if of_pickup > of_delivery else partner


@linked
def scan_beside_friends(walk: Walk, item: int, reach: int) -> None:
    """Add to the walk's shortlist. For a pair, a promising place stands for its whole tour."""
    tours, shortlist, gaps = walk.solution.tours, walk.shortlist, walk.gaps
    is_pair = walk.solution.instance.actions[item].partner >= 0
    action = _harder_action(walk, item, reach) if is_pair and reach > 0 else item
    count = _gather(walk, item, action, reach)
    walk.solution.scratch.ticks += reach // 2 + count
    for k in range(count):
        tour = tours[gaps[k].tour]
        gaps[k].bound = bound_gap(shortlist, tour, tour.vehicle.actions[action], gaps[k].gap)
    while True:
        cutoff, kept, best, lowest = shortlist.cutoff, 0, 0, inf
        for k in range(count):
            gaps[kept] = gaps[k]
            bound = gaps[k].bound
            best, lowest = either(bound < lowest, kept, best), either(bound < lowest, bound, lowest)
            kept += bound < cutoff
        if kept == 0:
            return
        count, gaps[best].bound, tour = kept, inf, tours[gaps[best].tour]
        if gaps[best].gap < first_gap(tour) or not has_room(tour, item):
            continue
        if not may_pay(shortlist, tour, tour.vehicle.actions[action], gaps[best].gap):
            continue
        if is_pair:
            _scan_for_pair(walk, tour, item, count)
        else:
            try_gap(shortlist, tour, tour.vehicle.actions[item], gaps[best].gap)


@inlined
def _scan_for_pair(walk: Walk, tour: Tour, item: int, count: int) -> None:
    """Scan a whole tour, and strike its gaps off the list."""
    tour.scanned = walk.scans
    scan_pair(walk.shortlist, tour, item)
    for k in range(count):
        walk.gaps[k].bound = either(walk.gaps[k].tour == tour.index, inf, walk.gaps[k].bound)
