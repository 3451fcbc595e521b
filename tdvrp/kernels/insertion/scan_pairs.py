"""Where in a tour an item with a pickup and a delivery can go.

Each gap gets a lower bound for the delivery, which rules most tours out, and then one for the
pickup. Both may go into one gap, side by side; `scan_rides` deals with the other cases.
"""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.insertion.gap_bounds import bound_gaps, open_gaps
from tdvrp.kernels.insertion.ranking import (
    add_tolls,
    least_rank,
    lengthen,
    new_stop_due,
    propose,
    rejoin,
    spare_work,
)
from tdvrp.kernels.insertion.scan_rides import (
    SHORT,
    consider_apart,
    has_short_detours,
    judge_alone,
    rides_along,
)
from tdvrp.kernels.instance import RELOAD, Action
from tdvrp.kernels.rules.cargo.capacity import returns_fit
from tdvrp.kernels.rules.clock.ride_limits import strains_rides
from tdvrp.kernels.tour.pauses import divide_pauses, pauses_in, reach
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.tour.windows import departure_after
from tdvrp.kernels.travel.arcs import arrival, length
from tdvrp.kernels.updates.assessment import summarise
from tdvrp.kernels.walk.offers import NO_RELOAD, Shortlist, describe


@inlined
def _bound_deliveries(
    shortlist: Shortlist, tour: Tour, delivery: Action, after: int, least: float
) -> bool:
    """Bound the delivery from gap `after` on. Returns whether a gap can pay with `least` more."""
    scratch, bounds, ride = tour.scratch, tour.scratch.delivery_bounds, tour.scratch.ride
    first, last = open_gaps(tour, delivery, after)
    if first > last:
        return False
    cutoff, gap = (
        shortlist.cutoff - least,
        bound_gaps(shortlist, tour, delivery, first, last, bounds),
    )
    if not bounds[gap] < cutoff:
        return False
    for each in range(first, last + 1):
        scratch.drops[each].is_judged = False
    while not scratch.drops[gap].is_judged:  # until the best bound is on the real travel times
        judge_alone(shortlist, tour, delivery.item, gap)
        while first <= last and not bounds[first] < cutoff:
            first += 1
        if first > last:
            return False
        while not bounds[last] < cutoff:
            last -= 1
        for each in range(first, last + 1):
            gap = either(bounds[each] < bounds[gap], each, gap)
    ride.first_drop, ride.last_drop = first, last
    best = scratch.drops[last + 1].best_later = inf
    for gap in range(last, after - 1, -1):
        bounds[gap] = bound = either(gap < first, inf, bounds[gap])
        scratch.drops[gap].best_later = best = either(bound < best, bound, best)
    return True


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
    is_regular = has_short_detours(tour)
    for gap in range(first, 0 if is_regular else last + 1):
        _consider_adjacent(shortlist, tour, item, gap)
    least = least_rank(shortlist, tour, 0.0, pickup.service) if is_regular else -inf
    if not _bound_deliveries(shortlist, tour, tour.vehicle.actions[pickup.partner], first, least):
        return
    bounds, drops, last = scratch.bounds, scratch.drops, min(last, scratch.ride.last_drop)
    gap = bound_gaps(shortlist, tour, pickup, first, last, bounds)
    while first <= last:
        bound, bounds[gap] = max(bounds[gap], least), inf
        if bound < shortlist.cutoff and _may_load(tour, item, gap):
            if is_regular and least + scratch.delivery_bounds[gap] < shortlist.cutoff:
                _consider_adjacent(shortlist, tour, item, gap)
            may_pay = bound + drops[gap + 1].best_later < shortlist.cutoff
            if may_pay and not (gap < last and _is_no_better_than_next(tour, pickup, gap)):
                consider_apart(shortlist, tour, item, gap)
        cutoff = shortlist.cutoff
        while first <= last and not max(bounds[first], drops[first].best_later + least) < cutoff:
            first += 1
        gap = first


@inlined
def _is_no_better_than_next(tour: Tour, pickup: Action, gap: int) -> bool:
    """Whether the pickup may as well follow the next stop, which is at the same place."""
    following = action_at(tour, gap + 1)
    if following.location != pickup.location or following.kind >= RELOAD or tour.vehicle.lifo:
        return False
    in_time = pickup.closes >= tour.visits[gap + 2].latest and pickup.window_count == 0
    return in_time and following.opens <= pickup.opens and following.window_count == 0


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
def _may_load(tour: Tour, item: int, position: int) -> bool:
    return tour.holds[position].takes_pickup and rides_along(tour, item, position)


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
    if _may_load(tour, item, position) and returns_fit(tour, position, item):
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
