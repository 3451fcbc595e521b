"""Where in a tour an item with a single action can go.

Each position takes constant time. Windows and least travel times discard most; two arc evaluations
decide the windows for the rest, and rank them by the growth of max(work, span).
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.gap_bounds import added_length, bound_gaps, open_gaps
from tdvrp.kernels.insertion.ranking import (
    add_tolls,
    lengthen,
    new_stop_due,
    propose,
    rejoin,
)
from tdvrp.kernels.instance import CONSTANT, STOCK, Action
from tdvrp.kernels.rules.cargo.capacity import fits_on, holds_in_total, returns_fit
from tdvrp.kernels.rules.cargo.categories import clashes_with
from tdvrp.kernels.rules.cargo.sorting import buries
from tdvrp.kernels.rules.cargo.stock_places import is_in_stock
from tdvrp.kernels.rules.clock.ride_limits import rides_too_long, strains_rides
from tdvrp.kernels.rules.stops.stop_limit import takes_stops
from tdvrp.kernels.tour.pauses import divide_pauses, pause_time, pauses_in, reach
from tdvrp.kernels.tour.state import Tour, Visit, action_at, first_gap
from tdvrp.kernels.tour.windows import departure_after
from tdvrp.kernels.travel.arcs import arrival, fetch_detour
from tdvrp.kernels.updates.assessment import summarise
from tdvrp.kernels.walk.offers import NO_RELOAD, Shortlist, describe


@inlined
def planned_legs(tour: Tour, here: Visit, action: Action, following: Visit) -> tuple[float, float]:
    """The travel times to and from an action, as near to the planned time as its window allows."""
    network = tour.vehicle.network
    there = network.least_to[action.location, here.location]
    if network.form == CONSTANT:
        return there, network.least[action.location, following.location]
    clock = max(here.earliest, min(here.planned, action.closes - there))
    arrives = arrival(network, here.location, action.location, clock)
    leaves = max(arrives, action.opens) + action.service
    return arrives - clock, arrival(network, action.location, following.location, leaves) - leaves


@linked
def _consider(shortlist: Shortlist, tour: Tour, item: int, gap: int, clock: float) -> None:
    """Offer a gap whose first stop can be left at `clock`, if the windows allow it."""
    vehicle, here, following = tour.vehicle, tour.visits[gap], tour.visits[gap + 1]
    network, action = vehicle.network, vehicle.actions[item]
    tour.scratch.ticks += 6 if network.form == CONSTANT else 20
    fetch_detour(network, here.location, action.location, following.location)
    first, end = pauses_in(tour, gap)
    middle = divide_pauses(tour, first, end, action)
    reaches = reach(tour, first, middle, here.location, action.location, clock)
    leaves = departure_after(tour.instance, action, reaches)
    if leaves == inf:
        return
    arrives = reach(tour, middle, end, action.location, following.location, leaves)
    shortlist.fee = 0.0
    due = new_stop_due(shortlist, tour, action, leaves)
    latest = rejoin(shortlist, tour, gap + 1, arrives)
    if latest == -inf:
        return
    there, onward = reaches - clock, arrives - leaves
    if first < end or (network.form != CONSTANT and here.planned > clock):
        there, onward = planned_legs(tour, here, action, following)
    detour = there + onward - here.leg
    if _breaks_a_ride(tour, action, gap, there, detour):
        return
    by = min(due, latest - onward - pause_time(tour, middle, end) - action.service)
    by -= there + pause_time(tour, first, middle)
    lengthen(shortlist, tour, detour + action.service, gap, by, gap + 1, arrives)
    add_tolls(shortlist, tour, gap, action.location, action.location)
    describe(shortlist, gap, gap, NO_RELOAD, clock == here.earliest)
    propose(shortlist, tour, item, detour, added_length(tour, gap, action.location))


@inlined
def _breaks_a_ride(tour: Tour, action: Action, gap: int, there: float, detour: float) -> bool:
    if len(tour.vehicle.ride_limits) == 0:
        return False
    summarise(tour)
    too_long = rides_too_long(tour, action, tour.holds[gap].trip, gap, there)
    return too_long or strains_rides(tour, gap, detour + action.service)


@inlined
def has_room(tour: Tour, item: int) -> bool:
    """False if the item's size or needs rule the tour out wherever it goes."""
    if not holds_in_total(tour, item) or not tour.vehicle.carries[item]:
        return False
    stops = 1 + int(tour.vehicle.actions[item].partner >= 0)
    return tour.size + stops <= len(tour.visits) and takes_stops(tour, stops)


@inlined
def try_gap(shortlist: Shortlist, tour: Tour, action: Action, gap: int) -> None:
    """Offer a gap that its bound has left standing, if loads and windows allow it."""
    vehicle, here = tour.vehicle, tour.visits[gap]
    clock = _clock_if_it_fits(tour, action.item, gap) if vehicle.tracks_loads else here.earliest
    if clock < inf and vehicle.timed:
        _consider(shortlist, tour, action.item, gap, clock)
    elif clock < inf:
        there, onward = planned_legs(tour, here, action, tour.visits[gap + 1])
        detour, longer = there + onward - here.leg, added_length(tour, gap, action.location)
        shortlist.fee, shortlist.work = 0.0, tour.work + detour + action.service
        shortlist.earliest_end = shortlist.latest_start = 0.0
        describe(shortlist, gap, gap, NO_RELOAD, True)
        propose(shortlist, tour, action.item, detour, longer)


@linked
def scan_single(shortlist: Shortlist, tour: Tour, item: int) -> None:
    """Offer all places in a tour that `has_room`, the most promising first."""
    action, bounds = tour.vehicle.actions[item], tour.scratch.bounds
    first, last = open_gaps(tour, action, first_gap(tour))
    if first > last:
        return
    gap = bound_gaps(shortlist, tour, action, first, last, bounds)
    while gap <= last and bounds[gap] < shortlist.cutoff:
        try_gap(shortlist, tour, action, gap)
        bounds[gap] = inf
        while first <= last and not bounds[first] < shortlist.cutoff:
            first += 1
        gap = first


@linked
def _clock_if_it_fits(tour: Tour, item: int, position: int) -> float:
    """When the tour would leave a position with the item added after it; never if loads forbid."""
    hold, action = tour.holds[position], tour.vehicle.actions[item]
    stock = action.kind == STOCK
    if not fits_on(tour, tour.peak_so_far if stock else tour.peak_to_come, position, item):
        return inf
    if not returns_fit(tour, position, item):
        return inf
    if clashes_with(tour, item, hold.so_far if stock else hold.to_come):
        return inf
    if stock and not (hold.takes_stock and is_in_stock(tour.vehicle, item, hold.trip == 0)):
        return inf
    if not stock and (not hold.takes_pickup or (tour.vehicle.lifo and buries(tour, position))):
        return inf
    clock, origin = tour.visits[position].earliest, tour.visits[hold.trip]
    if stock and action.release > tour.holds[hold.trip].release:
        waits_at_start = hold.trip == 0 and tour.vehicle.fixed_start and first_gap(tour) == 0
        if action.release > origin.latest + tour.vehicle.leeway and not waits_at_start:
            return inf
        busy = tour.visits[position].busy + action_at(tour, position).service - origin.busy
        return max(clock, action.release + busy)
    return clock
