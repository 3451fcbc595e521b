"""Where in a tour an item can go together with a new reload. The exact price decides."""

from math import inf

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.insertion.scan_singles import new_duration
from tdvrp.kernels.instance import RELOAD, STOCK
from tdvrp.kernels.random import chance
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.tour.timing import departure_after
from tdvrp.kernels.travel.arcs import arrival, length
from tdvrp.kernels.walk.offers import RELOAD_AFTER, RELOAD_BEFORE, Shortlist, describe, propose

SPLIT_TRIP = 0.1
"""How often a new reload is tried in the middle of trips, and not just between them."""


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
