"""The most time that a tour spends on its legs, parking aside."""

from math import inf

from tdvrp.kernels.compiler.link import either, inlined, linked
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK, Action, Instance, Vehicle
from tdvrp.kernels.rules.rule import CLOCK, LIMIT, Rule, Shortcut
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour, action_at, first_gap, stop_count
from tdvrp.kernels.tour.windows import departure_after, window_row
from tdvrp.kernels.travel.arcs import step_row_at, step_rows, step_value


@inlined
def drives_too_long(tour: Tour, driving: float, doubt: float) -> bool:
    """Whether an estimate, which may be off by the share `doubt` and includes parking, says so."""
    vehicle = tour.vehicle
    return driving > (1.0 + doubt) * vehicle.max_driving and not vehicle.network.parks


@linked
def costs(tour: Tour) -> float:
    limit = tour.vehicle.max_driving + tour.instance.slip
    return 0.0 if tour.scratch.trial.driving <= limit else inf


RULE = Rule(lambda _, vehicle: vehicle.max_driving < inf, costs, CLOCK)
