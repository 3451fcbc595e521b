"""A vehicle carries only the items whose needs it meets, and that are not tied to others."""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK, Action, Instance, Vehicle
from tdvrp.kernels.rules.rule import CLOCK, LIMIT, Rule, Shortcut
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour, action_at, first_gap, stop_count
from tdvrp.kernels.tour.windows import departure_after, window_row
from tdvrp.kernels.travel.arcs import step_row_at, step_rows, step_value


@linked
def costs(tour: Tour) -> float:
    for position in range(1, tour.size - 1):
        item = action_at(tour, position).item
        if item >= 0 and not tour.vehicle.carries[item]:
            return inf
    return 0.0


RULE = Rule(lambda _, vehicle: not vehicle.carries.all(), costs, LIMIT | Shortcut.TOTAL_LOAD)
