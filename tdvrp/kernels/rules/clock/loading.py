"""A tour whose first trip delivers stock begins with loading, which is its first pause."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    RELOAD,
    STOCK,
    Action,
)
from tdvrp.kernels.rules.rule import CLOCK, KernelRule
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour, action_at


@inlined
def loading_time(tour: Tour) -> float:
    """What the tour's stops call for."""
    for position in range(1, tour.size - 1 if tour.vehicle.loading > 0.0 else 1):
        kind = action_at(tour, position).kind
        if kind == STOCK or kind == RELOAD:
            return tour.vehicle.loading if kind == STOCK else 0.0
    return 0.0


@inlined
def is_loading(tour: Tour) -> bool:
    """Whether the tour has that pause."""
    return tour.pause_count > 0 and tour.pauses[0].rest == LOADING


@inlined
def would_begin_loading(tour: Tour, action: Action, gap: int) -> bool:
    """Whether a new stop in a gap would be the first that needs loading."""
    vehicle = tour.vehicle
    if vehicle.loading == 0.0 or action.kind != STOCK or is_loading(tour):
        return False
    return not vehicle.tracks_loads or tour.holds[gap].trip == 0


@linked
def costs(tour: Tour) -> float:
    trial = tour.scratch.trial
    loads = trial.pause_count > 0 and trial.pauses[0].rest == LOADING
    return 0.0 if loads == (loading_time(tour) > 0.0) else inf


RULE = KernelRule(lambda _, vehicle: vehicle.loading, costs, CLOCK)
