"""During a break with a `max_load`, no more than that is aboard."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.rules.rule import KernelRule, Shortcut
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour


@inlined
def is_light_enough(tour: Tour, k: int, gap: int, serving: bool) -> bool:
    """Whether the load allows break k in a gap, or within the service that follows it."""
    vehicle = tour.vehicle
    for dimension in range(len(vehicle.capacity) if vehicle.breaks[k].limits_load else 0):
        load = max(tour.load[gap, dimension], tour.load[gap + int(serving), dimension])
        if load > vehicle.break_loads[k, dimension]:
            return False
    return True


@linked
def costs(tour: Tour) -> float:
    trial = tour.scratch.trial
    for index in range(trial.pause_count):
        pause = trial.pauses[index]
        serving = pause.ahead and pause.into > 0.0
        if pause.rest != LOADING and not is_light_enough(tour, pause.rest, pause.gap, serving):
            return inf
    return 0.0


RULE = KernelRule(
    lambda _, vehicle: vehicle.breaks["limits_load"].any(), costs, Shortcut.PLAIN_ESTIMATES
)
