"""Where in a tour an item with a pickup and a delivery can go.

For each place of the pickup, the time is carried forward over the places of the delivery, and only
as far as one that the bounds leave standing.
"""

from math import inf

from tdvrp.kernels.arcs import arrival, length
from tdvrp.kernels.instance import CONSTANT, DELIVERY, RELOAD, STOCK
from tdvrp.kernels.link import inlined, linked
from tdvrp.kernels.offers import NO_RELOAD, Shortlist, describe, least_rank, propose
from tdvrp.kernels.scan import added_length, least_detour, new_duration, planned_legs
from tdvrp.kernels.timing import departure_after, ready_at
from tdvrp.kernels.tour import Tour, action_at, first_gap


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
def _bound_deliveries(shortlist: Shortlist, tour: Tour, item: int) -> int:
    """Bound the delivery's part of the rank: `bounds[2 * p]` after p, the next from p on.

    Returns the last position that the delivery can follow.
    """
    vehicle, bounds = tour.vehicle, tour.scratch.bounds
    delivery = vehicle.actions[vehicle.actions[item].partner]
    last = tour.size - 2
    while last > 0 and tour.visits[last].earliest > delivery.closes:
        last -= 1
    best = bounds[2 * last + 3] = inf
    for position in range(last, -1, -1):
        bound = least_detour(tour, position, delivery)
        if bound < inf:
            bound = least_rank(shortlist, tour, bound, delivery.service)
            bound += vehicle.length_rate * added_length(tour, position, delivery.location)
        best = min(best, bound)
        bounds[2 * position], bounds[2 * position + 1] = bound, best
    return last


@linked
def scan_pair(shortlist: Shortlist, tour: Tour, item: int) -> None:
    """Offer the places for a pair."""
    vehicle, visits, pickup = tour.vehicle, tour.visits, tour.vehicle.actions[item]
    last = _bound_deliveries(shortlist, tour, item)
    tour.scratch.ticks += 4 + last
    for position in range(first_gap(tour), last + 1):
        here = visits[position]
        if here.earliest > pickup.closes:
            break
        if visits[position + 1].latest < pickup.opens + pickup.service:
            continue
        if not tour.holds[position].takes_pickup or not _rides_along(tour, item, position):
            continue
        _consider_adjacent(shortlist, tour, item, position)
        detour = least_detour(tour, position, pickup)
        if detour < inf:
            bound = least_rank(shortlist, tour, detour, pickup.service)
            bound += vehicle.length_rate * added_length(tour, position, pickup.location)
            if bound + tour.scratch.bounds[2 * position + 3] < shortlist.cutoff:
                _consider_apart(shortlist, tour, item, position, last)


@inlined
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
        tour.scratch.bounds,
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
    location, carried, height = int(pickup.location), first, 0
    for second in range(first + 1, last + 1):
        if not bound + bounds[2 * second + 1] < shortlist.cutoff:
            return
        if not _rides_along(tour, item, second):
            return
        if vehicle.lifo:
            kind = action_at(tour, second).kind
            height += -1 if kind == DELIVERY else 0 if kind == STOCK or kind == RELOAD else 1
            if height < 0:
                return
        if height > 0 or not bound + bounds[2 * second] < shortlist.cutoff:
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
