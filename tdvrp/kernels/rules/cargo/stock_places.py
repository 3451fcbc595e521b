"""Some stock can be loaded only at certain starts and reload places."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    STOCK,
    Vehicle,
)
from tdvrp.kernels.rules.rule import LIMIT, KernelRule
from tdvrp.kernels.tour.state import Tour, action_at


@inlined
def is_in_stock(vehicle: Vehicle, item: int, first_trip: bool) -> bool:
    """Whether the vehicle can load an item of stock for its first trip, or for a later one."""
    if len(vehicle.in_stock_at_start) == 0:
        return True
    return vehicle.in_stock_at_start[item] if first_trip else vehicle.in_stock_at_reload[item]


@linked
def costs(tour: Tour) -> float:
    for position in range(1, tour.size - 1):
        action, first_trip = action_at(tour, position), tour.holds[position].trip == 0
        if action.kind == STOCK and not is_in_stock(tour.vehicle, action.item, first_trip):
            return inf
    return 0.0


RULE = KernelRule(lambda _, vehicle: len(vehicle.in_stock_at_start), costs, LIMIT)
