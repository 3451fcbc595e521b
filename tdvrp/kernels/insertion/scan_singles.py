"""Where in a tour an item with a single action can go.

Each position takes constant time. Windows and least travel times discard most; two arc evaluations
decide the windows for the rest, and rank them by the growth of max(work, span).
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.gap_bounds import added_length, bound_gaps, open_gaps
from tdvrp.kernels.instance import CONSTANT, RELOAD, STOCK, Action
from tdvrp.kernels.tour.state import Tour, Visit, action_at, first_gap
from tdvrp.kernels.tour.timing import departure_after
from tdvrp.kernels.travel.arcs import arrival
from tdvrp.kernels.walk.offers import (
    NO_RELOAD,
    Shortlist,
    describe,
    propose,
)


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
    tour.scratch.ticks += 6 if network.form == CONSTANT else 20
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
def has_room(tour: Tour, item: int) -> bool:
    """False if the item's size or needs rule the tour out wherever it goes."""
    sizes, vehicle = tour.instance.sizes, tour.vehicle
    if tour.room < sizes[item, 0] or not vehicle.carries[item]:
        return False
    for dimension in range(1, 1 if vehicle.tracks_loads else len(tour.total)):
        if tour.total[dimension] + sizes[item, dimension] > vehicle.capacity[dimension]:
            return False
    return tour.size + int(vehicle.actions[item].partner >= 0) < len(tour.visits)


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
        describe(shortlist, gap, gap, NO_RELOAD, True)
        propose(shortlist, tour, tour.work + detour + action.service, detour, longer)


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
