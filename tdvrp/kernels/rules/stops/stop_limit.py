"""The number of a tour's pickups and deliveries: its limit, and the price of its square."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    Vehicle,
)
from tdvrp.kernels.rules.rule import LIMIT, KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour, stop_count


@inlined
def takes_stops(tour: Tour, count: int) -> bool:
    """Whether the limit leaves room for this many more."""
    return stop_count(tour) + count <= tour.vehicle.max_stops


@inlined
def balance_cost(vehicle: Vehicle, stops: int) -> float:
    """Return what `balance` charges a tour for this many stops."""
    return vehicle.squared_stops_rate * stops * stops


@linked
def limit_costs(tour: Tour) -> float:
    return 0.0 if takes_stops(tour, 0) else inf


@linked
def balance_costs(tour: Tour) -> float:
    return balance_cost(tour.vehicle, stop_count(tour))


LIMIT_RULE = KernelRule(
    lambda instance, vehicle: vehicle.max_stops < 2 * instance.item_count,
    limit_costs,
    LIMIT | Shortcut.TOTAL_LOAD,
)
BALANCE_RULE = KernelRule(
    lambda _, vehicle: vehicle.squared_stops_rate, balance_costs, ~Shortcut.PLAIN_ESTIMATES
)
