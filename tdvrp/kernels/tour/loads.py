"""What is aboard along a tour, and the rules that do not depend on time."""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK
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
            fits &= _stow(tour, dimension) <= vehicle.capacity[dimension]
        if tour.instance.has_conflicts:
            fits &= _sort_categories(tour)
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
def carry(tour: Tour, item: int, times: int) -> None:
    """Add an item to the total of a vehicle that tracks no loads, or take it off with -1."""
    for dimension in range(len(tour.total)):
        tour.total[dimension] += times * tour.instance.sizes[item, dimension]
    tour.room = tour.vehicle.capacity[0] - tour.total[0]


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


@inlined
def _stow(tour: Tour, dimension: int) -> int:
    """Fill in one dimension's loads and peaks, and return the highest."""
    sizes, actions, visits = tour.instance.sizes, tour.vehicle.actions, tour.visits
    load, so_far, to_come = tour.load, tour.peak_so_far, tour.peak_to_come
    first = level = stock = paired = highest = 0
    for position in range(1, tour.size):
        load[position - 1, dimension] = level  # less the trip's stock, which is not yet known
        action = actions[visits[position].action]
        if action.kind < RELOAD:
            size = sizes[action.item, dimension]
            change = either((action.kind == STOCK) | (action.kind == DELIVERY), -size, size)
            level += change
            stock += either(action.kind == STOCK, size, 0)
            paired += either(action.kind >= PICKUP, change, 0)
            continue
        peak = last = 0
        for within in range(first, position):
            load[within, dimension] += stock
            so_far[within, dimension] = peak = max(peak, load[within, dimension])
        for within in range(position - 1, first - 1, -1):
            to_come[within, dimension] = last = max(last, load[within, dimension])
        first, level, stock, highest = position, paired, 0, max(highest, peak)
    return highest


@linked
def _sort_categories(tour: Tour) -> bool:
    """Fill in the categories aboard. Returns whether all that ride together may."""
    instance, holds, pairs = tour.instance, tour.holds, tour.scratch.stack
    stock = 0
    for position in range(tour.size - 1, -1, -1):
        holds[position].aboard = stock
        action = action_at(tour, position)
        if action.kind == STOCK:
            stock |= instance.category[action.item]
        elif action.kind == RELOAD:
            stock = 0
    open_pairs = collected = so_far = 0
    for position in range(tour.size):
        action, hold = action_at(tour, position), holds[position]
        if action.kind == PICKUP:
            pairs[open_pairs] = action.item
            open_pairs += 1
        elif action.kind == DELIVERY:
            for k in range(open_pairs):
                if pairs[k] == action.item:
                    open_pairs -= 1
                    pairs[k] = pairs[open_pairs]
                    break
        elif action.kind == COLLECT:
            collected |= instance.category[action.item]
        elif action.kind == RELOAD:
            collected = so_far = 0
        hold.aboard |= collected
        for k in range(open_pairs):
            hold.aboard |= instance.category[pairs[k]]
        so_far = hold.so_far = so_far | hold.aboard
    to_come = 0
    for position in range(tour.size - 1, -1, -1):
        action, hold = action_at(tour, position), holds[position]
        hold.to_come = to_come | hold.aboard
        to_come = 0 if hold.trip == position else hold.to_come
        if action.item >= 0 and action.kind != DELIVERY:
            # Of two items that meet, one is loaded while the other is aboard.
            loaded = hold.trip if action.kind == STOCK else position
            others = holds[loaded if action.kind == STOCK else position - 1].aboard
            if _clashes(tour, action.item, others, loaded, action.kind == STOCK):
                return False
    return True


@inlined
def _clashes(tour: Tour, item: int, others: int, loaded: int, among_them: bool) -> bool:
    instance = tour.instance
    clash = instance.conflicts[item] & others
    if not among_them or clash != instance.category[item] or clash == 0:
        return clash != 0
    # Its category cannot ride with itself, and the bit may be its own.
    company = 0
    for position in range(1, loaded):  # of what came before, only pairs stay through a reload
        action = action_at(tour, position)
        if action.partner >= 0 and instance.category[action.item] == clash:
            company += 1 if action.kind == PICKUP else -1
    for position in range(loaded + 1, tour.size - 1):
        action = action_at(tour, position)
        if action.kind == RELOAD:
            break
        if action.kind == STOCK and action.item != item:
            company |= instance.category[action.item] & clash
    return company != 0
