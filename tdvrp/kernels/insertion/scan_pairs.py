"""Where in a tour an item with a pickup and a delivery can go.

Each gap gets a lower bound for the delivery, which rules most tours out, and then one for the
pickup. Each gap keeps the best pickup before it and the best delivery after it, so that real travel
times are read only where both ends together may pay. Both may go into one gap, side by side;
`scan_rides` deals with the other cases.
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


@linked
def scan_pair(shortlist: Shortlist, tour: Tour, item: int) -> None:
    """Offer the places for a pair."""
    scratch, pickup = tour.scratch, tour.vehicle.actions[item]
    bounds, delivery_bounds = scratch.bounds, scratch.delivery_bounds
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
    delivery = tour.vehicle.actions[pickup.partner]
    first_drop, last_drop = open_gaps(tour, delivery, first)
    if first_drop > last_drop:
        return
    best = bound_gaps(shortlist, tour, delivery, first_drop, last_drop, delivery_bounds)
    if not delivery_bounds[best] + least < shortlist.cutoff:
        return
    while not delivery_bounds[last_drop] + least < shortlist.cutoff:
        last_drop -= 1
    last = min(last, last_drop)
    bound_gaps(shortlist, tour, pickup, first, last, bounds)
    scratch.ride.first_drop, scratch.ride.last_drop = first_drop, last_drop
    if _bound_rides(shortlist, tour, item, first, last, least):
        _offer_rides(shortlist, tour, item, first, last)
    for gap in range(first_drop, last + 1 if is_regular else 0):
        if max(bounds[gap], delivery_bounds[gap] + least) < shortlist.cutoff:
            _consider_adjacent(shortlist, tour, item, gap)


@inlined
def _bound_rides(
    shortlist: Shortlist, tour: Tour, item: int, first: int, last: int, least: float
) -> bool:
    """Return whether the item may pay with its pickup in these gaps and its delivery later.

    The most promising deliveries are judged on the real travel times, until one holds.
    """
    scratch, ride, drops = tour.scratch, tour.scratch.ride, tour.scratch.drops
    bounds, delivery_bounds, cheapest = scratch.bounds, scratch.delivery_bounds, inf
    for gap in range(first, ride.last_drop + 1):
        drops[gap].best_pickup, drops[gap].is_judged = cheapest, False
        bounds[gap] = bound = max(bounds[gap], least) if gap <= last else inf
        cheapest = either(bound < cheapest, bound, cheapest)
    while True:
        best, lowest = -1, shortlist.cutoff
        for gap in range(ride.first_drop, ride.last_drop + 1):
            bound = drops[gap].best_pickup + delivery_bounds[gap]
            best, lowest = either(bound < lowest, gap, best), either(bound < lowest, bound, lowest)
        if best < 0 or drops[best].is_judged:
            return best >= 0
        judge_alone(shortlist, tour, item, best)


@inlined
def _offer_rides(shortlist: Shortlist, tour: Tour, item: int, first: int, last: int) -> None:
    """Try the pickup in each of these gaps that its bound leaves, the most promising first."""
    scratch, ride, drops = tour.scratch, tour.scratch.ride, tour.scratch.drops
    bounds, pickup = scratch.bounds, tour.vehicle.actions[item]
    best, lowest, later = first, inf, inf
    for gap in range(ride.last_drop, first - 1, -1):
        drops[gap + 1].best_later, bound = later, bounds[gap] + later
        best, lowest = either(bound < lowest, gap, best), either(bound < lowest, bound, lowest)
        bound = scratch.delivery_bounds[gap] if gap >= ride.first_drop else inf
        later = either(bound < later, bound, later)
    for turn in range(first - 1, last + 1):
        gap = best if turn < first else turn
        if turn == best or not bounds[gap] + drops[gap + 1].best_later < shortlist.cutoff:
            continue
        if _may_load(tour, item, gap):
            if turn < first or gap == last or not _is_no_better_than_next(tour, pickup, gap):
                consider_apart(shortlist, tour, item, gap)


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
        longer += network.time_share * (there + onward) if network.time_share > 0.0 else 0.0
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
