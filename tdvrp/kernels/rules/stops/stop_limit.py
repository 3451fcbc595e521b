"""The number of a tour's pickups and deliveries: its limit, and the price of its square."""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK, Action, Instance, Vehicle
from tdvrp.kernels.rules.rule import CLOCK, LIMIT, Rule, Shortcut
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour, action_at, first_gap, stop_count
from tdvrp.kernels.tour.windows import departure_after, window_row
from tdvrp.kernels.travel.arcs import step_row_at, step_rows, step_value


@inlined
def takes_stops(tour: Tour, count: int) -> bool:
    """Whether the limit leaves room for this many more."""
    return stop_count(tour) + count <= tour.vehicle.max_stops


@inlined
def balance_cost(vehicle: Vehicle, stops: int) -> float:
    """Of a tour with this many stops."""
    return vehicle.squared_stops_rate * stops * stops


@linked
def limit_costs(tour: Tour) -> float:
    return 0.0 if takes_stops(tour, 0) else inf


@linked
def balance_costs(tour: Tour) -> float:
    return balance_cost(tour.vehicle, stop_count(tour))


LIMIT_RULE = Rule(
    lambda instance, vehicle: vehicle.max_stops < 2 * instance.item_count,
    limit_costs,
    LIMIT | Shortcut.TOTAL_LOAD,
)
BALANCE_RULE = Rule(
    lambda _, vehicle: vehicle.squared_stops_rate, balance_costs, ~Shortcut.PLAIN_ESTIMATES
)
