"""The load never exceeds the capacity, in any dimension."""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.compiler.struct import IntTable
from tdvrp.kernels.instance import (
    DELIVERY,
    PICKUP,
    RELOAD,
    STOCK,
    Action,
)
from tdvrp.kernels.rules.rule import LIMIT, KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour


@inlined
def carry(tour: Tour, item: int, times: int) -> None:
    """Add an item to the total of a vehicle that tracks no loads, or take it off with -1."""
    for dimension in range(len(tour.total)):
        tour.total[dimension] += times * tour.instance.sizes[item, dimension]
    tour.room = tour.vehicle.capacity[0] - tour.total[0]


@inlined
def returned(tour: Tour, action: Action, dimension: int) -> int:
    """What a stop takes back, which stays aboard until its trip ends."""
    if len(tour.instance.returns) == 0 or not (action.kind == STOCK or action.kind == DELIVERY):
        return 0
    return tour.instance.returns[action.item, dimension]


@inlined
def stow(tour: Tour, dimension: int) -> int:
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
            level += change + returned(tour, action, dimension)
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


@inlined
def holds_in_total(tour: Tour, item: int) -> bool:
    """Whether the item's size leaves it any chance in the tour."""
    sizes, vehicle = tour.instance.sizes, tour.vehicle
    if tour.room < sizes[item, 0]:
        return False
    for dimension in range(1, 1 if vehicle.tracks_loads else len(tour.total)):
        if tour.total[dimension] + sizes[item, dimension] > vehicle.capacity[dimension]:
            return False
    return True


@inlined
def fits_on(tour: Tour, loads: IntTable, position: int, item: int) -> bool:
    """Whether the item fits on top of a position's row in one of the tour's tables of loads."""
    for dimension in range(len(tour.total)):
        load = loads[position, dimension] + tour.instance.sizes[item, dimension]
        if load > tour.vehicle.capacity[dimension]:
            return False
    return True


@inlined
def returns_fit(tour: Tour, position: int, item: int) -> bool:
    """Whether what the item's delivery takes back fits, from a position to its trip's end."""
    returns = tour.instance.returns
    for dimension in range(len(tour.total) if len(returns) > 0 else 0):
        load = tour.peak_to_come[position, dimension] + returns[item, dimension]
        if load > tour.vehicle.capacity[dimension]:
            return False
    return True


@linked
def costs(tour: Tour) -> float:
    capacity = tour.vehicle.capacity
    for dimension in range(len(capacity)):
        if tour.total[dimension] > capacity[dimension]:
            return inf
    return 0.0


RULE = KernelRule(
    lambda instance, _: instance.sizes.any() or instance.returns.any(),
    costs,
    LIMIT | Shortcut.TOTAL_LOAD,
)
