"""Bring up to date what is aboard along a tour: its trips, loads and categories."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import DELIVERY, PICKUP, RELOAD, STOCK
from tdvrp.kernels.rules.cargo.capacity import stow
from tdvrp.kernels.rules.cargo.categories import sort_categories
from tdvrp.kernels.tour.state import Tour, action_at


@linked
def restow(tour: Tour) -> bool:
    """Work out the loads afresh. Returns whether they are within the capacity."""
    vehicle, sizes = tour.vehicle, tour.instance.sizes
    tour.scratch.ticks += tour.size
    fits = True
    if vehicle.tracks_loads:
        _mark_trips(tour)
        for dimension in range(len(vehicle.capacity)):
            tour.total[dimension] = stow(tour, dimension)
            fits &= tour.total[dimension] <= vehicle.capacity[dimension]
        if tour.instance.has_conflicts:
            fits &= sort_categories(tour)
        tour.room = vehicle.capacity[0]
        return fits
    for dimension in range(len(vehicle.capacity)):
        total = 0
        for position in range(1, tour.size - 1):
            total += sizes[tour.visits[position].action, dimension]
        tour.total[dimension] = total
        fits &= total <= vehicle.capacity[dimension]
    tour.room = vehicle.capacity[0] - tour.total[0]
    return fits


@inlined
def _mark_trips(tour: Tour) -> None:
    vehicle, holds = tour.vehicle, tour.holds
    trip, picked, aboard, tour.reloads = 0, 0, 0, 0
    holds[0].release = -inf
    sorts = vehicle.deliveries_first or vehicle.lifo
    if not sorts and vehicle.reload < 0 and not tour.instance.has_releases:
        for position in range(tour.size):
            hold = holds[position]
            hold.trip, hold.takes_stock, hold.takes_pickup = 0, vehicle.stocked, True
        return
    for position in range(tour.size):
        action = action_at(tour, position)
        if action.kind == RELOAD:
            trip, picked, aboard, holds[position].release = position, 0, 0, -inf
            tour.reloads += 1
        elif action.kind == STOCK:
            holds[trip].release = max(holds[trip].release, action.release)
        elif action.kind == DELIVERY:
            aboard -= 1
        elif action.kind <= PICKUP:
            picked, aboard = picked + 1, aboard + 1
        buried = (vehicle.deliveries_first and picked > 0) or (vehicle.lifo and aboard > 0)
        holds[position].trip = trip
        holds[position].takes_stock = (trip > 0 or vehicle.stocked) and not buried
    stock_to_come = False
    for position in range(tour.size - 1, -1, -1):
        holds[position].takes_pickup = not (vehicle.deliveries_first and stock_to_come)
        kind = action_at(tour, position).kind
        stock_to_come = kind == STOCK or (stock_to_come and kind != RELOAD)
