"""What a place for an item would add to its tour's cost, and whether that needs an exact price.

The scans find the times round a place. This turns them into an offer: the growth of
max(work, earliest end - latest start) and of the way, and what the vehicle's rules add to that.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import CONSTANT, Action
from tdvrp.kernels.rules.clock.deadlines import delay_cost, fee_and_due
from tdvrp.kernels.rules.clock.driving_limit import drives_too_long
from tdvrp.kernels.rules.clock.loading import would_begin_loading
from tdvrp.kernels.rules.clock.wages import likely_wages
from tdvrp.kernels.rules.pay import least_time_rate, running_cost
from tdvrp.kernels.rules.road.distance import may_be_too_long
from tdvrp.kernels.rules.road.tolls import planned_toll, toll
from tdvrp.kernels.rules.stops.stop_limit import balance_cost
from tdvrp.kernels.rules.stops.territories import riding_cost
from tdvrp.kernels.tour.pauses import keeps_charges
from tdvrp.kernels.tour.state import Tour, stop_count
from tdvrp.kernels.updates.assessment import tour_wages
from tdvrp.kernels.walk.offers import Shortlist, enlist

DOUBT = 1.0
"""An estimated duration that is within this over a tour's squared size of the limit, as a share, is
left to the exact price. One stop changes a long tour little, and so its estimate errs little."""


@inlined
def doubt_of(tour: Tour) -> float:
    """Return the share by which the tour's estimated duration may be off."""
    return DOUBT / (tour.size * tour.size)


@inlined
def spare_work(tour: Tour) -> float:
    """The most driving and service that the limit on duration may leave room for."""
    return (1.0 + doubt_of(tour)) * tour.vehicle.max_duration - tour.work


@inlined
def least_rank(shortlist: Shortlist, tour: Tour, detour: float, service: float) -> float:
    """A lower bound on the time's part in a rank, from one on the detour. Waits absorb work."""
    idle = tour.idle
    growth = max(detour + service - idle, 0.0) if idle > 0.0 else detour + service
    return least_time_rate(tour.vehicle) * (growth + shortlist.detour_weight * detour)


@inlined
def new_stop_due(shortlist: Shortlist, tour: Tour, action: Action, leaves: float) -> float:
    """Add a new stop's deadline cost to the draft. Returns when it must begin for that price."""
    fee, due = fee_and_due(tour.instance, action, leaves - action.service)
    shortlist.fee += fee
    return due


@inlined
def rejoin(shortlist: Shortlist, tour: Tour, position: int, arrives: float) -> float:
    """Add to the draft what this arrival at a position adds to the deadline costs from there on.

    Returns the latest arrival at that price, or minus infinity if it is too late or too dear.
    """
    latest = tour.visits[position].latest
    if arrives <= latest:
        return latest
    if arrives > latest + tour.vehicle.leeway:
        return -inf
    shortlist.fee += delay_cost(tour, position, arrives, shortlist.cutoff - shortlist.fee)
    return arrives + tour.scratch.slack if shortlist.fee < inf else -inf


@inlined
def add_tolls(shortlist: Shortlist, tour: Tour, gap: int, first: int, last: int) -> None:
    """Add to the draft the tolls of a way through a gap that goes by two locations, or by one."""
    if len(tour.vehicle.network.tolls.offsets) > 0:
        shortlist.fee += _toll_of_detour(tour, gap, first, last)


@linked
def _toll_of_detour(tour: Tour, gap: int, first: int, last: int) -> float:
    vehicle, here, following = tour.vehicle, tour.visits[gap], tour.visits[gap + 1]
    least, clock = vehicle.network.least, here.planned
    total = toll(vehicle, here.location, first, clock) - planned_toll(tour, gap)
    clock += min(least[here.location, first], tour.work)
    total += toll(vehicle, first, last, clock)
    clock += min(least[first, last], tour.work)
    tour.scratch.ticks += 10
    return total + toll(vehicle, last, following.location, clock)


@inlined
def lengthen(
    shortlist: Shortlist, tour: Tour, work: float, leaves: int, by: float, joins: int, at: float
) -> None:
    """The draft adds `work`; position `leaves` must be left `by`, and `joins` is reached `at`."""
    first, last, left = tour.visits[0], tour.visits[tour.size - 1], tour.visits[leaves]
    shortlist.work = tour.work + work
    shortlist.earliest_end = max(last.earliest, at + last.busy - tour.visits[joins].busy)
    shortlist.latest_start = min(first.latest, by - first.remaining + left.remaining)


@inlined
def propose(shortlist: Shortlist, tour: Tour, item: int, detour: float, longer: float) -> None:
    """Offer the draft, which adds `detour` to the tour's driving and `longer` to its way."""
    vehicle, length = tour.vehicle, tour.length + longer
    duration = max(shortlist.work, shortlist.earliest_end - shortlist.latest_start)
    cost = running_cost(vehicle, duration, tour.unpaid, length) - tour.running + shortlist.fee
    lean = shortlist.detour_weight * vehicle.time_rate * detour
    if not cost + lean < shortlist.cutoff or length > vehicle.max_length:
        return
    if vehicle.scheduled:
        duration = _with_new_pauses(shortlist, tour, item, duration, detour)
        cost = running_cost(vehicle, duration, tour.unpaid, length) - tour.running + shortlist.fee
    if vehicle.surcharged:
        cost += _surcharge(shortlist, tour, item, duration)
    doubt, longest = doubt_of(tour), tour.scratch.longest[vehicle.index]
    if duration > (1.0 - doubt) * longest:
        if duration > longest * (1.0 if vehicle.exact_estimates else 1.0 + doubt):
            return
        shortlist.draft[0].sure &= vehicle.exact_estimates
    may_charge = length > vehicle.sure_length and not keeps_charges(tour)
    if vehicle.needs_prices or may_charge or may_be_too_long(vehicle, length):
        shortlist.draft[0].sure = False
    if cost + lean < shortlist.cutoff:
        enlist(shortlist, tour.index, vehicle.index, cost, cost + lean)


@inlined
def _with_new_pauses(
    shortlist: Shortlist, tour: Tour, item: int, duration: float, detour: float
) -> float:
    """The duration if the draft makes a break or loading due; infinite if it drives too long."""
    vehicle, offer, driving = tour.vehicle, shortlist.draft[0], tour.driving + detour
    if duration > tour.duration_due or driving > tour.driving_due:
        duration, offer.sure = max(duration, shortlist.work + tour.due_break), False
    offer.sure &= shortlist.work - tour.work <= tour.stint_slack
    offer.sure &= shortlist.latest_start >= tour.loads_from
    if would_begin_loading(tour, vehicle.actions[item], offer.first):
        duration, offer.sure = duration + vehicle.loading, False
    doubt = 0.0 if vehicle.network.form == CONSTANT else 4.0 * doubt_of(tour)
    offer.sure &= driving <= (1.0 - doubt) * vehicle.max_driving
    return inf if drives_too_long(tour, driving, doubt) else duration


@linked
def _surcharge(shortlist: Shortlist, tour: Tour, item: int, duration: float) -> float:
    vehicle, stops = tour.vehicle, stop_count(tour)
    more = 1 + int(vehicle.actions[item].partner >= 0)
    cost = balance_cost(vehicle, stops + more) - balance_cost(vehicle, stops)
    if len(vehicle.wages) > 0 and duration < inf:
        cost += likely_wages(vehicle, duration, shortlist.latest_start, shortlist.earliest_end)
        cost -= tour_wages(tour)
    return cost + riding_cost(vehicle, item)
