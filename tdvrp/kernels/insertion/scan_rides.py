"""Where a pair's delivery can go, once its pickup has a gap of its own.

In a gap that the bounds leave standing, the delivery is first judged by itself on the real travel
times, once for all pickups. The pickup's delay then reaches it through the tour's sums of work. The
ride is driven stop by stop only where it makes a stop late, or where traffic leaves a doubt.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.gap_bounds import added_length
from tdvrp.kernels.insertion.ranking import (
    add_tolls,
    doubt_of,
    least_rank,
    lengthen,
    new_stop_due,
    propose,
    rejoin,
    spare_work,
)
from tdvrp.kernels.insertion.scan_singles import planned_legs
from tdvrp.kernels.instance import CONSTANT, DELIVERY, RELOAD, STOCK, Action
from tdvrp.kernels.rules.cargo.capacity import fits_on, returns_fit
from tdvrp.kernels.rules.cargo.categories import clashes_with
from tdvrp.kernels.rules.clock.deadlines import late_fee
from tdvrp.kernels.rules.clock.ride_limits import rides_too_long, strains_rides
from tdvrp.kernels.tour.legs import drive
from tdvrp.kernels.tour.pauses import divide_pauses, pause_time, pauses_in, reach
from tdvrp.kernels.tour.scratch import EARLIEST
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import departure_after, ready_at
from tdvrp.kernels.travel.arcs import arrival, fetch_detour
from tdvrp.kernels.walk.offers import NO_RELOAD, Shortlist, describe

SHORT = 8
"""In a tour of fewer visits, no place is ruled out by the triangle inequality."""

_DRIFT = 0.3  # the share by which a delay may grow in traffic
_TIE = 1e-12  # of a tour's cost: places that differ by less are equally good


@inlined
def rides_along(tour: Tour, item: int, position: int) -> bool:
    """Whether the item can be aboard on the leg from a position."""
    fits = fits_on(tour, tour.load, position, item)
    return fits and not clashes_with(tour, item, tour.holds[position].aboard)


@inlined
def _always_fits(tour: Tour, item: int, position: int) -> bool:
    """Whether it could stay aboard from a position to the tour's end."""
    fits = fits_on(tour, tour.peak_to_come, position, item)
    return fits and tour.reloads == 0 and not tour.instance.has_conflicts


@linked
def consider_apart(shortlist: Shortlist, tour: Tour, item: int, first: int) -> None:
    """With the pickup in the gap `first`, offer the delivery in each later one that is open."""
    vehicle, ride, drops = tour.vehicle, tour.scratch.ride, tour.scratch.drops
    pickup, bounds = vehicle.actions[item], tour.scratch.delivery_bounds
    if not _pick_up(shortlist, tour, pickup, first):
        return
    bound = least_rank(shortlist, tour, ride.detour, pickup.service)
    bound += (
        vehicle.length_rate * ride.longer + ride.fee + _TIE * (tour.running - vehicle.fixed_cost)
    )
    spare = (
        spare_work(tour) - ride.detour - pickup.service - vehicle.actions[pickup.partner].service
    )
    boarded = ride.onward + action_at(tour, first + 1).service
    roomy, height = _always_fits(tour, item, first), 0
    skipped = ride.first_drop if roomy and not vehicle.lifo else 0
    for second in range(max(first + 1, skipped), ride.last_drop + 1):
        if not bound + drops[second].best_later < shortlist.cutoff:
            return
        if not roomy and not rides_along(tour, item, second):
            return
        if vehicle.lifo:
            kind = action_at(tour, second).kind
            height += -1 if kind == DELIVERY else 0 if kind == STOCK or kind == RELOAD else 1
            if height < 0:
                return
        if height > 0 or second < ride.first_drop or not bound + bounds[second] < shortlist.cutoff:
            continue
        if rides_too_long(tour, pickup, first + 1, second, boarded):
            return
        drop = drops[second]
        if not drop.is_judged:
            judge_alone(shortlist, tour, item, second)
        if not max(bound + bounds[second], drop.rank) < shortlist.cutoff or drop.detour > spare:
            continue
        if _delay_at(tour, first, second) > drop.room:
            continue
        clock = _ride_to(tour, second)
        if clock == inf:
            return
        _deliver(shortlist, tour, item, first, second, clock)


@linked
def judge_alone(shortlist: Shortlist, tour: Tour, item: int, gap: int) -> None:
    """Rank the delivery by itself in a gap. With a pickup before, it ranks no lower."""
    vehicle, here, following = tour.vehicle, tour.visits[gap], tour.visits[gap + 1]
    action, network = vehicle.actions[vehicle.actions[item].partner], vehicle.network
    drop, bounds = tour.scratch.drops[gap], tour.scratch.delivery_bounds
    drop.is_judged, drop.rank, drop.detour, drop.room = True, -inf, -inf, inf
    first, end = pauses_in(tour, gap)
    if first < end or not has_short_detours(tour):
        return
    tour.scratch.ticks += 6 if network.form == CONSTANT else 20
    fetch_detour(network, here.location, action.location, following.location)
    brings = arrival(network, here.location, action.location, here.earliest)
    leaves = departure_after(tour.instance, action, brings)
    bounds[gap] = inf
    if leaves == inf:
        return
    arrives = arrival(network, action.location, following.location, leaves)
    shortlist.fee = 0.0
    due = new_stop_due(shortlist, tour, action, leaves)
    latest = rejoin(shortlist, tour, gap + 1, arrives)
    if latest == -inf:
        return
    to, back = drop.there, drop.onward = brings - here.earliest, arrives - leaves
    waits = leaves - action.service - brings
    drop.room = min(action.closes - brings, following.latest + vehicle.leeway - arrives + waits)
    if network.form != CONSTANT and here.planned > here.earliest:
        to, back = planned_legs(tour, here, action, following)
    drop.to, drop.back, drop.detour = to, back, to + back - here.leg
    way = vehicle.length_rate * added_length(tour, gap, action.location) + shortlist.fee
    by = min(due, latest - back - action.service) - to
    lengthen(shortlist, tour, drop.detour + action.service, gap, by, gap + 1, arrives)
    duration = max(shortlist.work, shortlist.earliest_end - shortlist.latest_start)
    drop.rank = least_rank(shortlist, tour, drop.detour, duration - tour.work - drop.detour) + way
    if drop.rank < shortlist.cutoff and duration <= (1.0 + doubt_of(tour)) * vehicle.max_duration:
        bounds[gap] = least_rank(shortlist, tour, drop.detour, action.service) + way


@inlined
def has_short_detours(tour: Tour) -> bool:
    """Whether the scans rely on it that a further stop makes a tour no quicker and no shorter."""
    return tour.size >= SHORT and not tour.vehicle.network.sparse


@inlined
def _delay_at(tour: Tour, first: int, second: int) -> float:
    """Estimate, from below, how much later a position is left because of an earlier pickup."""
    ride, joins, here = tour.scratch.ride, tour.visits[first + 1], tour.visits[second]
    leaves = ride.joins + here.busy - joins.busy + action_at(tour, second).service
    share = 1.0 if tour.vehicle.network.form == CONSTANT else 0.75  # traffic may ease meanwhile
    return share * (leaves - here.earliest) - tour.instance.nudge


@inlined
def _pick_up(shortlist: Shortlist, tour: Tour, pickup: Action, gap: int) -> bool:
    """Begin `scratch.ride` with the pickup in a gap. Returns whether that is in time."""
    ride, here, following = tour.scratch.ride, tour.visits[gap], tour.visits[gap + 1]
    fetch_detour(tour.vehicle.network, here.location, pickup.location, following.location)
    first, end = pauses_in(tour, gap)
    middle = divide_pauses(tour, first, end, pickup)
    reaches = reach(tour, first, middle, here.location, pickup.location, here.earliest)
    ride.clock = departure_after(tour.instance, pickup, reaches)
    tour.scratch.ticks += 12
    if ride.clock == inf:
        return False
    there, ride.onward = planned_legs(tour, here, pickup, following)
    ride.detour, ride.longer = (
        there + ride.onward - here.leg,
        added_length(tour, gap, pickup.location),
    )
    ride.before = there + pause_time(tour, first, middle)
    ride.after = ride.onward + pause_time(tour, middle, end)
    ride.position, ride.location, ride.pause = gap, pickup.location, middle
    onward = tour.vehicle.network.least[pickup.location, following.location]
    if here.planned <= here.earliest and first == end:
        onward = ride.onward
    ride.joins = ride.clock + onward
    if ride.joins > following.latest + tour.vehicle.leeway + tour.instance.nudge:
        return False
    shortlist.fee = 0.0
    ride.due = new_stop_due(shortlist, tour, pickup, ride.clock)
    add_tolls(shortlist, tour, gap, pickup.location, pickup.location)
    ride.fee, ride.overrun, ride.is_clear = shortlist.fee, 0.0, False
    return not strains_rides(tour, gap, ride.detour + pickup.service)


@inlined
def _ride_to(tour: Tour, position: int) -> float:
    """Return when the ride leaves a position; infinite if a stop on the way is late.

    It is driven stop by stop only until the tour's sums of work can tell.
    """
    instance, visits, ride = tour.instance, tour.visits, tour.scratch.ride
    while ride.position < position:
        clock = _clock_by_sums(tour, position) if ride.is_clear else inf
        if clock < inf:
            return clock
        gap, first = ride.position, ride.pause
        visit, action = visits[gap + 1], action_at(tour, gap + 1)
        while ride.pause < tour.pause_count and tour.pauses[ride.pause].gap == gap:
            ride.pause += 1
        if first == ride.pause and ride.location == visits[gap].location:
            arrives = drive(tour, gap, EARLIEST, ride.clock)
        else:
            arrives = reach(tour, first, ride.pause, ride.location, visit.location, ride.clock)
        if arrives > visit.latest + tour.vehicle.leeway:
            return inf
        ride.clock = departure_after(instance, action, max(arrives, ready_at(tour, gap + 1)))
        if ride.clock == inf:
            return inf
        ride.is_clear = arrives <= visit.latest
        if not ride.is_clear:
            ride.fee += late_fee(instance, action, ride.clock - action.service)
            ride.fee -= late_fee(instance, action, visit.earliest - action.service)
            ride.overrun = max(ride.overrun, arrives - visit.latest)
        ride.position, ride.location = gap + 1, visit.location
        tour.scratch.ticks += 3
    return ride.clock


@inlined
def _clock_by_sums(tour: Tour, position: int) -> float:
    """Pass the ride's delay on to a position, less the waits; infinite where that is in doubt."""
    ride, drop, there = tour.scratch.ride, tour.scratch.drops[position], tour.visits[position]
    here = tour.visits[ride.position]
    delay = ride.clock - here.earliest
    work = there.busy - here.busy - action_at(tour, ride.position).service
    clock = max(ride.clock + work + action_at(tour, position).service, there.earliest)
    doubt = 0.0 if tour.vehicle.network.form == CONSTANT else _DRIFT * delay
    is_plain = drop.rank > -inf and delay >= 0.0 and not tour.vehicle.several_windows
    return clock if is_plain and clock + doubt <= there.earliest + drop.room else inf


@inlined
def _deliver(
    shortlist: Shortlist, tour: Tour, item: int, first: int, second: int, clock: float
) -> None:
    """Offer to end the ride in the gap `second`, which it enters at `clock`."""
    vehicle, visits, ride = tour.vehicle, tour.visits, tour.scratch.ride
    pickup, here, following = vehicle.actions[item], visits[second], visits[second + 1]
    delivery = vehicle.actions[pickup.partner]
    pause, end = pauses_in(tour, second)
    middle = divide_pauses(tour, pause, end, delivery)
    drop, is_driven = tour.scratch.drops[second], ride.position == second
    brings = clock + drop.there
    if is_driven:
        brings = reach(tour, pause, middle, here.location, delivery.location, clock)
    leaves = departure_after(tour.instance, delivery, brings)
    if leaves == inf or not returns_fit(tour, second, item):
        return
    arrives = leaves + drop.onward
    if is_driven:
        arrives = reach(tour, middle, end, delivery.location, following.location, leaves)
    tour.scratch.ticks += 12
    shortlist.fee = ride.fee
    due = new_stop_due(shortlist, tour, delivery, leaves)
    latest = rejoin(shortlist, tour, second + 1, arrives)
    if latest == -inf:
        return
    to, back = brings - clock, arrives - leaves
    if not is_driven:
        to, back = drop.to, drop.back
    elif pause < end or (vehicle.network.form != CONSTANT and here.planned > clock):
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
