"""Where in a tour an item can go together with a new reload. The exact price decides."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.insertion.ranking import (
    add_tolls,
    least_rank,
    lengthen,
    new_stop_due,
    propose,
    rejoin,
    spare_work,
)
from tdvrp.kernels.instance import RELOAD, STOCK, Action
from tdvrp.kernels.random import chance
from tdvrp.kernels.rules.cargo.stock_places import is_in_stock
from tdvrp.kernels.tour.pauses import pause_time, pauses_in
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.tour.windows import departure_after
from tdvrp.kernels.travel.arcs import arrival, length
from tdvrp.kernels.walk.offers import RELOAD_AFTER, RELOAD_BEFORE, Shortlist, describe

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
    network, action, hold = vehicle.network, vehicle.actions[item], tour.holds[position]
    reload, stock = vehicle.actions[vehicle.reload], action.kind == STOCK
    one, other = (reload, action) if side == RELOAD_BEFORE else (action, reload)
    tour.scratch.ticks += 4
    if stock and not is_in_stock(vehicle, item, side == RELOAD_AFTER and hold.trip == 0):
        return
    if not _may_pay(shortlist, tour, position, one, other):
        return
    tour.scratch.ticks += 12
    location, clock, shortlist.fee = int(here.location), here.earliest, 0.0
    if stock and side == RELOAD_AFTER and hold.trip == position:
        clock = max(clock, action.release + action_at(tour, position).service)
    work, longer, by = 0.0, -here.length, inf
    for turn in (RELOAD_BEFORE, RELOAD_AFTER):
        stop = reload if turn == side else action
        arrives = arrival(network, location, stop.location, clock)
        work += arrives - clock
        if stock and turn == side == RELOAD_BEFORE:
            arrives = max(arrives, action.release)
        clock = departure_after(tour.instance, stop, arrives)
        if clock == inf:
            return
        by = min(by, new_stop_due(shortlist, tour, stop, clock) - work)
        work += stop.service
        longer += length(network, location, stop.location)
        location = int(stop.location)
    first, end = pauses_in(tour, position)
    arrives = arrival(network, location, following.location, clock)
    work, paused = work + arrives - clock, pause_time(tour, first, end)
    latest = rejoin(shortlist, tour, position + 1, arrives + paused)
    if latest == -inf:
        return
    by = min(by, latest - work - paused)
    lengthen(shortlist, tour, work - here.leg, position, by, position + 1, arrives + paused)
    add_tolls(shortlist, tour, position, one.location, other.location)
    describe(shortlist, position, position, side, False)
    longer += length(network, location, following.location)
    propose(shortlist, tour, item, work - here.leg - action.service - reload.service, longer)


@inlined
def _may_pay(shortlist: Shortlist, tour: Tour, gap: int, one: Action, other: Action) -> bool:
    """Whether two stops in a gap may be in time and worth an offer, at the least travel times."""
    vehicle, here, following = tour.vehicle, tour.visits[gap], tour.visits[gap + 1]
    least = vehicle.network.least
    there, between = least[here.location, one.location], least[one.location, other.location]
    onward, service = least[other.location, following.location], one.service + other.service
    first = max(here.earliest + there, one.opens)
    second = max(first + one.service + between, other.opens)
    if first > one.closes or second > other.closes:
        return False
    if second + other.service + onward > following.latest + vehicle.leeway:
        return False
    detour = there + between + onward - here.leg
    if detour + service > spare_work(tour):
        return False
    way = length(vehicle.network, here.location, one.location) - here.length
    way += length(vehicle.network, one.location, other.location)
    way += length(vehicle.network, other.location, following.location)
    bound = least_rank(shortlist, tour, detour, service) + vehicle.length_rate * way
    return bound < shortlist.cutoff
