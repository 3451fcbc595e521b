"""Where in a tour an item with a pickup and a delivery can go.

For each place of the pickup, the time is carried forward over the places of the delivery, and only
as far as one that the bounds leave standing.
"""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.insertion.gap_bounds import added_length, bound_gaps, open_gaps
from tdvrp.kernels.insertion.scan_singles import new_duration, planned_legs
from tdvrp.kernels.instance import CONSTANT, DELIVERY, RELOAD, STOCK, Action
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.tour.timing import departure_after, ready_at
from tdvrp.kernels.travel.arcs import arrival, length
from tdvrp.kernels.walk.offers import (
    NO_RELOAD,
    Shortlist,
    describe,
    least_rank,
    propose,
    spare_work,
)

SHORT = 8
"""In a tour of fewer visits, no place is ruled out by the triangle inequality."""


@inlined
def _rides_along(tour: Tour, item: int, position: int) -> bool:
    """Whether the item can be aboard on the leg from a position."""
    instance = tour.instance
    for dimension in range(len(tour.total)):
        load = tour.load[position, dimension] + instance.sizes[item, dimension]
        if load > tour.vehicle.capacity[dimension]:
            return False
    return not (instance.has_conflicts and instance.conflicts[item] & tour.holds[position].aboard)


@inlined
def _bound_deliveries(shortlist: Shortlist, tour: Tour, delivery: Action, after: int) -> int:
    """Fill in the scratch's bounds from gap `after` on. Returns the last gap for the delivery."""
    bounds, later = tour.scratch.delivery_bounds, tour.scratch.later_bounds
    first, last = open_gaps(tour, delivery, after)
    if first > last:
        return -1
    bound_gaps(shortlist, tour, delivery, first, last, bounds)
    least = later[last + 1] = inf
    for gap in range(last, after - 1, -1):
        bounds[gap] = bound = either(gap < first, inf, bounds[gap])
        later[gap] = least = either(bound < least, bound, least)
    return last


@linked
def scan_pair(shortlist: Shortlist, tour: Tour, item: int) -> None:
    """Offer the places for a pair."""
    scratch, pickup = tour.scratch, tour.vehicle.actions[item]
    first, last = open_gaps(tour, pickup, first_gap(tour))
    if first > last or _lasts_too_long(tour, item):
        return
    # Side by side, both cost no less than either alone: if the triangle inequality holds.
    irregular = tour.size < SHORT or tour.vehicle.network.sparse
    for gap in range(first, last + 1 if irregular else 0):
        _consider_adjacent(shortlist, tour, item, gap)
    bounds, later = scratch.bounds, scratch.later_bounds
    gap = bound_gaps(shortlist, tour, pickup, first, last, bounds)
    if not bounds[gap] < shortlist.cutoff:
        return
    final = _bound_deliveries(shortlist, tour, tour.vehicle.actions[pickup.partner], first)
    last = min(last, final)
    while first <= last:
        bound, bounds[gap] = bounds[gap], inf
        if gap <= last and _may_load(tour, item, gap):
            if not irregular and scratch.delivery_bounds[gap] < shortlist.cutoff:
                _consider_adjacent(shortlist, tour, item, gap)
            if bound + later[gap + 1] < shortlist.cutoff:
                _consider_apart(shortlist, tour, item, gap, final)
        cutoff = shortlist.cutoff
        while first <= last and not max(bounds[first], later[first]) < cutoff:
            first += 1
        gap = first


@inlined
def _lasts_too_long(tour: Tour, item: int) -> bool:
    """Whether the item's windows stretch the tour beyond its limit, wherever it goes."""
    pickup = tour.vehicle.actions[item]
    delivery = tour.vehicle.actions[pickup.partner]
    if tour.size < SHORT or not tour.vehicle.timed:
        return False
    end = max(tour.visits[tour.size - 1].earliest, delivery.opens + delivery.service)
    return end - min(tour.visits[0].latest, pickup.closes) > tour.vehicle.max_duration


@inlined
def _always_fits(tour: Tour, item: int, position: int) -> bool:
    """Whether it could stay aboard from a position to the tour's end."""
    instance = tour.instance
    for dimension in range(len(tour.total)):
        peak = tour.peak_to_come[position, dimension] + instance.sizes[item, dimension]
        if peak > tour.vehicle.capacity[dimension]:
            return False
    return tour.reloads == 0 and not instance.has_conflicts


@inlined
def _may_load(tour: Tour, item: int, position: int) -> bool:
    return tour.holds[position].takes_pickup and _rides_along(tour, item, position)


@linked
def _consider_adjacent(shortlist: Shortlist, tour: Tour, item: int, position: int) -> None:
    vehicle, here, following = tour.vehicle, tour.visits[position], tour.visits[position + 1]
    network, pickup = vehicle.network, vehicle.actions[item]
    delivery = vehicle.actions[pickup.partner]
    service = pickup.service + delivery.service
    there = network.least_to[pickup.location, here.location]
    between = network.least[pickup.location, delivery.location]
    onward = network.least[delivery.location, following.location]
    if here.earliest + there + between + onward + service > following.latest:
        return
    longer = length(network, pickup.location, delivery.location) - here.length
    if network.measured:
        longer += network.shortest_to[pickup.location, here.location]
        longer += network.shortest[delivery.location, following.location]
    bound = least_rank(shortlist, tour, there + between + onward - here.leg, service)
    if not bound + vehicle.length_rate * longer < shortlist.cutoff:
        return
    if there + between + onward - here.leg + service > spare_work(tour):
        return
    if not _may_load(tour, item, position):
        return
    tour.scratch.ticks += 8
    reaches = arrival(network, here.location, pickup.location, here.earliest)
    loaded = departure_after(tour.instance, pickup, reaches)
    if loaded == inf:
        return
    brings = arrival(network, pickup.location, delivery.location, loaded)
    leaves = departure_after(tour.instance, delivery, brings)
    if leaves == inf:
        return
    arrives = arrival(network, delivery.location, following.location, leaves)
    if arrives > following.latest:
        return
    there, between, onward = reaches - here.earliest, brings - loaded, arrives - leaves
    by = min(delivery.closes, following.latest - onward - delivery.service) - between
    by = min(pickup.closes, by - pickup.service) - there
    detour = there + between + onward - here.leg
    duration = new_duration(tour, detour + service, position, by, position + 1, arrives)
    describe(shortlist, position, position, NO_RELOAD, not vehicle.lifo)
    propose(shortlist, tour, duration, detour, longer)


@linked
def _consider_apart(shortlist: Shortlist, tour: Tour, item: int, first: int, last: int) -> None:
    """With the pickup after `first`, offer the delivery after each later position up to `last`."""
    instance, vehicle, visits, bounds = (
        tour.instance,
        tour.vehicle,
        tour.visits,
        tour.scratch.delivery_bounds,
    )
    network, pickup, here = vehicle.network, vehicle.actions[item], visits[first]
    delivery = vehicle.actions[pickup.partner]
    reaches = arrival(network, here.location, pickup.location, here.earliest)
    clock = departure_after(instance, pickup, reaches)
    if clock == inf:
        return
    there, onward = planned_legs(tour, here, pickup, visits[first + 1])
    detour, longer = there + onward - here.leg, added_length(tour, first, pickup.location)
    bound = least_rank(shortlist, tour, detour, pickup.service) + vehicle.length_rate * longer
    spare = spare_work(tour) - detour - pickup.service - delivery.service
    roomy = _always_fits(tour, item, first)
    location, carried, height = int(pickup.location), first, 0
    for second in range(first + 1, last + 1):
        if not bound + tour.scratch.later_bounds[second] < shortlist.cutoff:
            return
        if not roomy and not _rides_along(tour, item, second):
            return
        if vehicle.lifo:
            kind = action_at(tour, second).kind
            height += -1 if kind == DELIVERY else 0 if kind == STOCK or kind == RELOAD else 1
            if height < 0:
                return
        if height > 0 or not bound + bounds[second] < shortlist.cutoff:
            continue
        least = network.least_to[delivery.location, visits[second].location] - visits[second].leg
        if least + network.least[delivery.location, visits[second + 1].location] > spare:
            continue
        while carried < second:
            carried += 1
            arrives = arrival(network, location, visits[carried].location, clock)
            if arrives > visits[carried].latest:
                return
            arrives = max(arrives, ready_at(tour, carried))
            clock = departure_after(instance, action_at(tour, carried), arrives)
            location = int(visits[carried].location)
            tour.scratch.ticks += 2
        following = visits[second + 1]
        brings = arrival(network, location, delivery.location, clock)
        leaves = departure_after(instance, delivery, brings)
        if leaves == inf:
            continue
        arrives = arrival(network, delivery.location, following.location, leaves)
        tour.scratch.ticks += 6
        if arrives > following.latest:
            continue
        to, back = brings - clock, arrives - leaves
        if network.form != CONSTANT and visits[second].planned > clock:
            to, back = planned_legs(tour, visits[second], delivery, following)
        by = min(delivery.closes, following.latest - back - delivery.service) - to
        by -= visits[first + 1].remaining - visits[second].remaining
        by = min(visits[first + 1].latest, by - action_at(tour, first + 1).service)
        by = min(pickup.closes, by - onward - pickup.service) - there
        both = detour + to + back - visits[second].leg
        work = both + pickup.service + delivery.service
        duration = new_duration(tour, work, first, by, second + 1, arrives)
        describe(shortlist, first, second, NO_RELOAD, not vehicle.lifo)
        propose(
            shortlist, tour, duration, both, longer + added_length(tour, second, delivery.location)
        )
