"""Where in a tour an item with a single action can go.

Each position takes constant time. Windows and least travel times discard most; two arc evaluations
decide the windows for the rest, and rank them by the growth of max(work, span).
"""

from math import inf

from tdvrp.kernels.arcs import arrival, length
from tdvrp.kernels.instance import CONSTANT, RELOAD, STOCK, Action
from tdvrp.kernels.link import inlined, linked
from tdvrp.kernels.offers import (
    NO_RELOAD,
    RELOAD_AFTER,
    RELOAD_BEFORE,
    Shortlist,
    describe,
    least_rank,
    propose,
)
from tdvrp.kernels.random import chance
from tdvrp.kernels.timing import departure_after
from tdvrp.kernels.tour import Tour, Visit, action_at, first_gap

SPLIT_TRIP = 0.1
"""How often a new reload is tried in the middle of trips, and not just between them."""


@inlined
def added_length(tour: Tour, position: int, location: int) -> float:
    """About how much longer the way gets by visiting a location after a position."""
    network, here = tour.vehicle.network, tour.visits[position]
    if not network.measured:
        return 0.0
    there = network.shortest_to[location, here.location]
    return there + network.shortest[location, tour.visits[position + 1].location] - here.length


@inlined
def least_detour(tour: Tour, position: int, action: Action) -> float:
    """A bound on the extra driving for an action after a position; infinite if surely late."""
    network, here, following = (
        tour.vehicle.network,
        tour.visits[position],
        tour.visits[position + 1],
    )
    there = network.least_to[action.location, here.location]
    onward = network.least[action.location, following.location]
    begins = max(here.earliest + there, action.opens)
    late = (begins > action.closes) | (begins + action.service + onward > following.latest)
    return inf if late else there + onward - here.leg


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


@inlined
def new_duration(tour: Tour, work: float, leaves: int, by: float, joins: int, at: float) -> float:
    """With `work` more, if position `leaves` must be left `by` and `joins` is reached `at`."""
    first, last = tour.visits[0], tour.visits[tour.size - 1]
    end = max(last.earliest, at + last.busy - tour.visits[joins].busy)
    start = min(first.latest, by - first.remaining + tour.visits[leaves].remaining)
    return max(tour.work + work, end - start)


@linked
def _consider(shortlist: Shortlist, tour: Tour, item: int, position: int, clock: float) -> None:
    """Offer the place after a position, which can be left at `clock`, if the windows allow it."""
    vehicle, here, following = tour.vehicle, tour.visits[position], tour.visits[position + 1]
    network, action = vehicle.network, vehicle.actions[item]
    tour.scratch.ticks += 6
    reaches = arrival(network, here.location, action.location, clock)
    leaves = departure_after(tour.instance, action, reaches)
    if leaves == inf:
        return
    arrives = arrival(network, action.location, following.location, leaves)
    if arrives > following.latest:
        return
    there, onward = reaches - clock, arrives - leaves
    if network.form != CONSTANT and here.planned > clock:
        there, onward = planned_legs(tour, here, action, following)
    detour = there + onward - here.leg
    by = min(action.closes, following.latest - onward - action.service) - there
    duration = new_duration(tour, detour + action.service, position, by, position + 1, arrives)
    describe(shortlist, position, position, NO_RELOAD, clock == here.earliest)
    propose(shortlist, tour, duration, detour, added_length(tour, position, action.location))


@inlined
def _fits_in_total(tour: Tour, item: int) -> bool:
    for dimension in range(1, len(tour.total)):
        size = tour.instance.sizes[item, dimension]
        if tour.total[dimension] + size > tour.vehicle.capacity[dimension]:
            return False
    return True


@linked
def scan_single(shortlist: Shortlist, tour: Tour, item: int, first: int, last: int) -> None:
    """Offer the places after the positions `first` to `last`. The tour has `room` for the item."""
    vehicle, visits = tour.vehicle, tour.visits
    action, layered = vehicle.actions[item], vehicle.layered
    if not layered and not _fits_in_total(tour, item):
        return
    tour.scratch.ticks += 2 + (last - first) // 2
    if not vehicle.timed and not layered:
        _scan_untimed(shortlist, tour, action, first, last)
        return
    for position in range(first, last + 1):
        if visits[position + 1].latest < action.opens + action.service:
            continue
        clock = visits[position].earliest
        if clock > action.closes:
            break
        detour = least_detour(tour, position, action)
        bound = least_rank(shortlist, tour, detour, action.service) if detour < inf else inf
        if vehicle.length_rate > 0.0:
            bound += vehicle.length_rate * added_length(tour, position, action.location)
        if bound < shortlist.cutoff:
            if layered:
                clock = _clock_if_it_fits(tour, item, position)
            if clock < inf:
                _consider(shortlist, tour, item, position, clock)


@inlined
def _scan_untimed(shortlist: Shortlist, tour: Tour, action: Action, first: int, last: int) -> None:
    vehicle, visits = tour.vehicle, tour.visits
    onward, there = (
        vehicle.network.least[action.location],
        vehicle.network.least_to[action.location],
    )
    for position in range(first, last + 1):
        longer = added_length(tour, position, action.location)
        bound, detour = vehicle.length_rate * longer, 0.0
        if vehicle.counts_time:
            here = visits[position]
            detour = there[here.location] + onward[visits[position + 1].location] - here.leg
            bound += least_rank(shortlist, tour, detour, action.service)
        if bound < shortlist.cutoff:
            describe(shortlist, position, position, NO_RELOAD, True)
            propose(shortlist, tour, tour.work + detour + action.service, detour, longer)


@linked
def _clock_if_it_fits(tour: Tour, item: int, position: int) -> float:
    """When a layered tour would leave a position with the item added after it, or never."""
    instance, hold, action = tour.instance, tour.holds[position], tour.vehicle.actions[item]
    stock = action.kind == STOCK
    peak = tour.peak_so_far if stock else tour.peak_to_come
    for dimension in range(len(tour.total)):
        if (
            peak[position, dimension] + instance.sizes[item, dimension]
            > tour.vehicle.capacity[dimension]
        ):
            return inf
    if instance.conflicts[item] & (hold.so_far if stock else hold.to_come):
        return inf
    if not (hold.takes_stock if stock else hold.takes_pickup):
        return inf
    if tour.vehicle.lifo and not stock and _buries(tour, position):
        return inf
    clock, origin = tour.visits[position].earliest, tour.visits[hold.trip]
    if stock and action.release > tour.holds[hold.trip].release:
        waits_at_start = hold.trip == 0 and tour.vehicle.fixed_start and first_gap(tour) == 0
        if action.release > origin.latest and not waits_at_start:
            return inf
        busy = tour.visits[position].busy + action_at(tour, position).service - origin.busy
        return max(clock, action.release + busy)
    return clock


@inlined
def _buries(tour: Tour, position: int) -> bool:
    """Whether something that stays aboard from a position would lie on what must come out."""
    height = 0
    for later in range(position + 1, tour.size - 1):
        action = action_at(tour, later)
        if action.kind == RELOAD:
            break
        height += 1 if action.partner >= tour.instance.item_count else -int(action.partner >= 0)
        if action.kind == STOCK or height < 0:
            return True
    return False


@linked
def scan_reloads(shortlist: Shortlist, tour: Tour, item: int) -> None:
    """Offer places that come with a new reload, just before the item or just after it."""
    anywhere = chance(shortlist.random, SPLIT_TRIP) or tour.size < 7
    for position in range(first_gap(tour), tour.size - 1):
        ends_trip = action_at(tour, position + 1).kind >= RELOAD
        begins_trip = tour.holds[position].trip == position
        if (ends_trip or anywhere) and not begins_trip:
            _consider_reload(shortlist, tour, item, position, RELOAD_BEFORE)
        if (begins_trip or anywhere) and not ends_trip:
            _consider_reload(shortlist, tour, item, position, RELOAD_AFTER)


@linked
def _consider_reload(shortlist: Shortlist, tour: Tour, item: int, position: int, side: int) -> None:
    vehicle, here, following = tour.vehicle, tour.visits[position], tour.visits[position + 1]
    network, action, reload = (
        vehicle.network,
        vehicle.actions[item],
        vehicle.actions[vehicle.reload],
    )
    hold, stock = tour.holds[position], action.kind == STOCK
    tour.scratch.ticks += 6
    location, clock = int(here.location), here.earliest
    if stock and side == RELOAD_AFTER and hold.trip == position:
        clock = max(clock, action.release + action_at(tour, position).service)
    work, longer, by = 0.0, -here.length, inf
    for turn in (RELOAD_BEFORE, RELOAD_AFTER):
        stop = reload if turn == side else action
        arrives = arrival(network, location, stop.location, clock)
        work += arrives - clock
        by = min(by, stop.closes - work)
        if stock and turn == side == RELOAD_BEFORE:
            arrives = max(arrives, action.release)
        clock = departure_after(tour.instance, stop, arrives)
        if clock == inf:
            return
        work += stop.service
        longer += length(network, location, stop.location)
        location = int(stop.location)
    arrives = arrival(network, location, following.location, clock)
    if arrives > following.latest:
        return
    work += arrives - clock
    by = min(by, following.latest - work)
    duration = new_duration(tour, work - here.leg, position, by, position + 1, arrives)
    longer += length(network, location, following.location)
    describe(shortlist, position, position, side, False)
    propose(shortlist, tour, duration, work - here.leg - action.service, longer)
