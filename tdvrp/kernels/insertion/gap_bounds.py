"""Lower bounds on the rank of an action in the gaps of a tour. Gap p follows position p."""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined
from tdvrp.kernels.compiler.struct import Floats
from tdvrp.kernels.insertion.ranking import least_rank, spare_work
from tdvrp.kernels.instance import Action
from tdvrp.kernels.rules.clock.deadlines import fee_and_due, least_delay_cost
from tdvrp.kernels.rules.pay import least_time_rate
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.walk.offers import Shortlist

_STRIDE = 8


@inlined
def open_gaps(tour: Tour, action: Action, first: int) -> tuple[int, int]:
    """The first and the last gap from `first` on that the action's windows leave."""
    visits, last = tour.visits, tour.size - 2
    if tour.vehicle.timed:
        ready, closes = action.opens + action.service - tour.vehicle.leeway, action.closes
        while first + _STRIDE <= last and visits[first + _STRIDE].latest < ready:
            first += _STRIDE
        while last - _STRIDE >= first and visits[last - _STRIDE + 1].earliest > closes:
            last -= _STRIDE
        while first <= last and visits[first + 1].latest < ready:
            first += 1
        while first <= last and visits[last].earliest > closes:
            last -= 1
    return first, last


@inlined
def added_length(tour: Tour, gap: int, location: int) -> float:
    """About how much longer the way gets by visiting a location in a gap."""
    network, here = tour.vehicle.network, tour.visits[gap]
    if not network.measured:
        return 0.0
    following = tour.visits[gap + 1].location
    way = network.shortest_to[location, here.location] + network.shortest[location, following]
    if network.time_share > 0.0:
        time = network.least_to[location, here.location] + network.least[location, following]
        return way + network.time_share * time - here.length
    return way - here.length


@inlined
def _least_span(tour: Tour, action: Action, gap: int, there: float, onward: float) -> float:
    """Bound the time from the latest start to the earliest end, with an action in a gap."""
    first, last = tour.visits[0], tour.visits[tour.size - 1]
    here, following = tour.visits[gap], tour.visits[gap + 1]
    arrives = max(here.earliest + there, action.opens) + action.service + onward
    by = min(max(following.latest, arrives) - onward - action.service, action.closes) - there
    end = max(last.earliest, arrives + last.busy - following.busy)
    return end - min(first.latest, by - first.remaining + here.remaining)


@inlined
def bound_gap(shortlist: Shortlist, tour: Tour, action: Action, gap: int) -> float:
    """Bound an action's rank in a gap by the least travel times; infinite if they are late."""
    vehicle, here, following = tour.vehicle, tour.visits[gap], tour.visits[gap + 1]
    bound = vehicle.length_rate * added_length(tour, gap, action.location)
    if not vehicle.timed and not vehicle.counts_time:
        return bound
    there = vehicle.network.least_to[action.location, here.location]
    onward = vehicle.network.least[action.location, following.location]
    bound += least_rank(shortlist, tour, there + onward - here.leg, action.service)
    begins = max(here.earliest + there, action.opens)
    delay = begins + action.service + onward - following.latest
    if vehicle.leeway > 0.0:
        bound += least_delay_cost(vehicle, delay)
    late = (begins > action.closes) | (delay > vehicle.leeway)
    return either(late & vehicle.timed, inf, bound)


@inlined
def may_pay(shortlist: Shortlist, tour: Tour, action: Action, gap: int) -> bool:
    """Return whether the bound of `bound_gaps` leaves one gap standing."""
    bounds = tour.scratch.bounds
    return bounds[bound_gaps(shortlist, tour, action, gap, gap, bounds)] < shortlist.cutoff


@inlined
def bound_gaps(
    shortlist: Shortlist, tour: Tour, action: Action, first: int, last: int, bounds: Floats
) -> int:
    """Write a bound for each of these gaps, of which there is at least one. Returns the best.

    It is `bound_gap`'s, raised where the action would stretch the tour between its windows.
    This is the innermost loop of the search, so it keeps all in registers and does not branch.
    """
    vehicle, visits, network = tour.vehicle, tour.visits, tour.vehicle.network
    least_to, least = network.least_to[action.location], network.least[action.location]
    shortest_to, shortest = least_to, least
    if network.measured:
        shortest_to = network.shortest_to[action.location]
        shortest = network.shortest[action.location]
    opens, closes, service, timed = action.opens, action.closes, action.service, vehicle.timed
    idle, time_rate = tour.idle, least_time_rate(vehicle)
    length_rate, weight = vehicle.length_rate, shortlist.detour_weight
    time_share = network.time_share
    floor = 0.0 if idle > 0.0 else -inf
    longest_detour, work = spare_work(tour) - service, tour.work
    longest = work + spare_work(tour)
    most = inf if action.partner < 0 else service + idle  # a pair's two bounds must add up
    if action.partner >= 0:
        longest_detour -= vehicle.actions[action.partner].service
    leeway, due = vehicle.leeway, fee_and_due(tour.instance, action, opens)[1]
    best, lowest, counts_time = first, inf, vehicle.counts_time
    for gap in range(first, last + 1):
        here, following = visits[gap], visits[gap + 1]
        there, onward = least_to[here.location], least[following.location]
        longer = shortest_to[here.location] + shortest[following.location] - here.length
        longer += time_share * (there + onward) if time_share > 0.0 else 0.0
        detour = there + onward - here.leg
        begins = max(here.earliest + there, opens)
        delay = begins + service + onward - following.latest
        late = (begins > closes) | (delay > leeway)
        bound = length_rate * longer
        if leeway > 0.0:
            bound += least_delay_cost(vehicle, delay) + least_delay_cost(vehicle, begins - due)
        if counts_time:
            span = _least_span(tour, action, gap, there, onward) if timed else 0.0
            growth = max(detour + service, min(span - work, detour + most))
            bound += time_rate * (max(growth - idle, floor) + weight * detour)
            late |= (detour > longest_detour) | (span > longest)
        bounds[gap] = bound = either(late & timed, inf, bound)
        best, lowest = either(bound < lowest, gap, best), either(bound < lowest, bound, lowest)
    tour.scratch.ticks += 4 + last - first
    return best
