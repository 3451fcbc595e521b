"""Where in a tour an item with a pickup and a delivery can go.

For each place of the pickup, the time is carried forward over the places of the delivery, and only
as far as one that the bounds leave standing.
"""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.insertion.gap_bounds import added_length, bound_gaps, open_gaps
from tdvrp.kernels.insertion.ranking import (
    add_tolls,
    least_rank,
    lengthen,
    new_stop_due,
    propose,
    rejoin,
    spare_work,
)
from tdvrp.kernels.insertion.scan_singles import planned_legs
from tdvrp.kernels.instance import CONSTANT, DELIVERY, RELOAD, STOCK, Action
from tdvrp.kernels.rules.cargo.capacity import fits_on
from tdvrp.kernels.rules.cargo.categories import clashes_with
from tdvrp.kernels.rules.clock.deadlines import late_fee
from tdvrp.kernels.rules.clock.ride_limits import rides_too_long, strains_rides
from tdvrp.kernels.tour.assessment import summarise
from tdvrp.kernels.tour.legs import drive
from tdvrp.kernels.tour.pauses import divide_pauses, pause_time, pauses_in, reach
from tdvrp.kernels.tour.scratch import EARLIEST
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.tour.windows import departure_after, ready_at
from tdvrp.kernels.travel.arcs import arrival, length
from tdvrp.kernels.walk.offers import NO_RELOAD, Shortlist, describe

SHORT = 8
"""In a tour of fewer visits, no place is ruled out by the triangle inequality."""


@inlined
def _rides_along(tour: Tour, item: int, position: int) -> bool:
    """Whether the item can be aboard on the leg from a position."""
    fits = fits_on(tour, tour.load, position, item)
    return fits and not clashes_with(tour, item, tour.holds[position].aboard)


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
    if len(tour.vehicle.ride_limits) > 0:
        summarise(tour)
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
    return (
        end - min(tour.visits[0].latest + tour.vehicle.leeway, pickup.closes)
        > tour.vehicle.max_duration
    )


@inlined
def _always_fits(tour: Tour, item: int, position: int) -> bool:
    """Whether it could stay aboard from a position to the tour's end."""
    fits = fits_on(tour, tour.peak_to_come, position, item)
    return fits and tour.reloads == 0 and not tour.instance.has_conflicts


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
    if here.earliest + there + between + onward + service > following.latest + vehicle.leeway:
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
    if _may_load(tour, item, position):
        _offer_adjacent(shortlist, tour, item, position, longer)


@inlined
def _offer_adjacent(shortlist: Shortlist, tour: Tour, item: int, gap: int, longer: float) -> None:
    vehicle, here, following = tour.vehicle, tour.visits[gap], tour.visits[gap + 1]
    pickup = vehicle.actions[item]
    delivery = vehicle.actions[pickup.partner]
    tour.scratch.ticks += 8
    first, end = pauses_in(tour, gap)
    second = divide_pauses(tour, first, end, delivery)
    middle = divide_pauses(tour, first, second, pickup)
    reaches = reach(tour, first, middle, here.location, pickup.location, here.earliest)
    loaded = departure_after(tour.instance, pickup, reaches)
    if loaded == inf:
        return
    brings = reach(tour, middle, second, pickup.location, delivery.location, loaded)
    leaves = departure_after(tour.instance, delivery, brings)
    if leaves == inf:
        return
    arrives = reach(tour, second, end, delivery.location, following.location, leaves)
    shortlist.fee = 0.0
    pickup_due = new_stop_due(shortlist, tour, pickup, loaded)
    delivery_due = new_stop_due(shortlist, tour, delivery, leaves)
    latest = rejoin(shortlist, tour, gap + 1, arrives)
    if latest == -inf:
        return
    there, between, onward = reaches - here.earliest, brings - loaded, arrives - leaves
    by = min(delivery_due, latest - onward - delivery.service) - between
    by = min(pickup_due, by - pickup.service) - there
    detour, service = there + between + onward - here.leg, pickup.service + delivery.service
    if first < end:  # the times above include pauses, and waits for them
        network = vehicle.network
        detour = arrival(network, here.location, pickup.location, here.earliest) - here.earliest
        detour += arrival(network, pickup.location, delivery.location, loaded) - loaded
        detour += arrival(network, delivery.location, following.location, leaves) - leaves
        detour -= here.leg
    if strains_rides(tour, gap, detour + service):
        return
    lengthen(shortlist, tour, detour + service, gap, by, gap + 1, arrives)
    add_tolls(shortlist, tour, gap, pickup.location, delivery.location)
    describe(shortlist, gap, gap, NO_RELOAD, not vehicle.lifo)
    propose(shortlist, tour, item, detour, longer)


@linked
def _consider_apart(shortlist: Shortlist, tour: Tour, item: int, first: int, last: int) -> None:
    """With the pickup in the gap `first`, offer the delivery in each later one up to `last`."""
    vehicle, visits, ride = tour.vehicle, tour.visits, tour.scratch.ride
    network, bounds, pickup = vehicle.network, tour.scratch.delivery_bounds, vehicle.actions[item]
    delivery = vehicle.actions[pickup.partner]
    if not _pick_up(shortlist, tour, pickup, first):
        return
    bound = least_rank(shortlist, tour, ride.detour, pickup.service)
    bound += vehicle.length_rate * ride.longer
    spare = spare_work(tour) - ride.detour - pickup.service - delivery.service
    boarded = ride.onward + action_at(tour, first + 1).service
    roomy, height = _always_fits(tour, item, first), 0
    for second in range(first + 1, last + 1):
        if not bound + ride.fee + tour.scratch.later_bounds[second] < shortlist.cutoff:
            return
        if not roomy and not _rides_along(tour, item, second):
            return
        if rides_too_long(tour, pickup, first + 1, second, boarded):
            return
        if vehicle.lifo:
            kind = action_at(tour, second).kind
            height += -1 if kind == DELIVERY else 0 if kind == STOCK or kind == RELOAD else 1
            if height < 0:
                return
        if height > 0 or not bound + ride.fee + bounds[second] < shortlist.cutoff:
            continue
        least = network.least_to[delivery.location, visits[second].location] - visits[second].leg
        if least + network.least[delivery.location, visits[second + 1].location] > spare:
            continue
        if not _ride_to(tour, second):
            return
        _deliver(shortlist, tour, item, first, second)


@inlined
def _pick_up(shortlist: Shortlist, tour: Tour, pickup: Action, gap: int) -> bool:
    """Begin `scratch.ride` with the pickup in a gap. Returns whether that is in time."""
    ride, here = tour.scratch.ride, tour.visits[gap]
    first, end = pauses_in(tour, gap)
    middle = divide_pauses(tour, first, end, pickup)
    reaches = reach(tour, first, middle, here.location, pickup.location, here.earliest)
    ride.clock = departure_after(tour.instance, pickup, reaches)
    tour.scratch.ticks += 12
    if ride.clock == inf:
        return False
    there, ride.onward = planned_legs(tour, here, pickup, tour.visits[gap + 1])
    ride.detour, ride.longer = (
        there + ride.onward - here.leg,
        added_length(tour, gap, pickup.location),
    )
    ride.before = there + pause_time(tour, first, middle)
    ride.after = ride.onward + pause_time(tour, middle, end)
    ride.position, ride.location, ride.pause = gap, pickup.location, middle
    shortlist.fee = 0.0
    ride.due = new_stop_due(shortlist, tour, pickup, ride.clock)
    add_tolls(shortlist, tour, gap, pickup.location, pickup.location)
    ride.fee, ride.overrun = shortlist.fee, 0.0
    return not strains_rides(tour, gap, ride.detour + pickup.service)


@inlined
def _ride_to(tour: Tour, position: int) -> bool:
    """Carry the ride on until it leaves a position. Returns whether all on the way are in time."""
    instance, visits, ride = tour.instance, tour.visits, tour.scratch.ride
    while ride.position < position:
        gap, first = ride.position, ride.pause
        visit, action = visits[gap + 1], action_at(tour, gap + 1)
        while ride.pause < tour.pause_count and tour.pauses[ride.pause].gap == gap:
            ride.pause += 1
        if first == ride.pause and ride.location == visits[gap].location:
            arrives = drive(tour, gap, EARLIEST, ride.clock)
        else:
            arrives = reach(tour, first, ride.pause, ride.location, visit.location, ride.clock)
        if arrives > visit.latest + tour.vehicle.leeway:
            return False
        ride.clock = departure_after(instance, action, max(arrives, ready_at(tour, gap + 1)))
        if ride.clock == inf:
            return False
        if arrives > visit.latest:
            ride.fee += late_fee(instance, action, ride.clock - action.service)
            ride.fee -= late_fee(instance, action, visit.earliest - action.service)
            ride.overrun = max(ride.overrun, arrives - visit.latest)
        ride.position, ride.location = gap + 1, visit.location
        tour.scratch.ticks += 3
    return True


@inlined
def _deliver(shortlist: Shortlist, tour: Tour, item: int, first: int, second: int) -> None:
    """Offer to end the ride, which has reached the gap `second`, there."""
    vehicle, visits, ride = tour.vehicle, tour.visits, tour.scratch.ride
    pickup, here, following = vehicle.actions[item], visits[second], visits[second + 1]
    delivery = vehicle.actions[pickup.partner]
    pause, end = pauses_in(tour, second)
    middle = divide_pauses(tour, pause, end, delivery)
    brings = reach(tour, pause, middle, here.location, delivery.location, ride.clock)
    leaves = departure_after(tour.instance, delivery, brings)
    if leaves == inf:
        return
    arrives = reach(tour, middle, end, delivery.location, following.location, leaves)
    tour.scratch.ticks += 12
    shortlist.fee = ride.fee
    due = new_stop_due(shortlist, tour, delivery, leaves)
    latest = rejoin(shortlist, tour, second + 1, arrives)
    if latest == -inf:
        return
    to, back = brings - ride.clock, arrives - leaves
    if pause < end or (vehicle.network.form != CONSTANT and here.planned > ride.clock):
        to, back = planned_legs(tour, here, delivery, following)
    detour, boarded = to + back - here.leg, ride.onward + action_at(tour, first + 1).service
    if strains_rides(tour, second, detour + delivery.service):
        return
    if rides_too_long(tour, pickup, first + 1, second, boarded + to):
        return
    by = min(due, latest - back - pause_time(tour, middle, end) - delivery.service)
    by -= to + pause_time(tour, pause, middle) + visits[first + 1].remaining - here.remaining
    by = min(visits[first + 1].latest + ride.overrun, by - action_at(tour, first + 1).service)
    by = min(ride.due, by - ride.after - pickup.service) - ride.before
    work = ride.detour + detour + pickup.service + delivery.service
    lengthen(shortlist, tour, work, first, by, second + 1, arrives)
    add_tolls(shortlist, tour, second, delivery.location, delivery.location)
    describe(shortlist, first, second, NO_RELOAD, not vehicle.lifo)
    longer = ride.longer + added_length(tour, second, delivery.location)
    propose(shortlist, tour, item, ride.detour + detour, longer)
