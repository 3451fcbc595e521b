"""The most time that a tour spends on its legs, parking aside."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.rules.rule import CLOCK, KernelRule
from tdvrp.kernels.tour.state import Tour


@inlined
def drives_too_long(tour: Tour, driving: float, doubt: float) -> bool:
    """Whether an estimate, which may be off by the share `doubt` and includes parking, says so."""
    vehicle = tour.vehicle
    return driving > (1.0 + doubt) * vehicle.max_driving and not vehicle.network.parks


@linked
def costs(tour: Tour) -> float:
    limit = tour.vehicle.max_driving + tour.instance.slip
    return 0.0 if tour.scratch.trial.driving <= limit else inf


RULE = KernelRule(lambda _, vehicle: vehicle.max_driving < inf, costs, CLOCK, monotone=False)
