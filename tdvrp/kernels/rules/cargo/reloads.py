"""A tour reloads at most so often. One that starts anywhere has no stock before it does."""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    STOCK,
)
from tdvrp.kernels.rules.rule import LIMIT, KernelRule
from tdvrp.kernels.tour.state import Tour, action_at


@inlined
def may_reload(tour: Tour) -> bool:
    """Whether the tour can have one more trip."""
    return tour.vehicle.reload >= 0 and tour.reloads < tour.vehicle.max_reloads


@linked
def costs(tour: Tour) -> float:
    for position in range(1, 1 if tour.vehicle.stocked else tour.size - 1):
        if action_at(tour, position).kind == STOCK and tour.holds[position].trip == 0:
            return inf
    return 0.0 if tour.reloads <= tour.vehicle.max_reloads else inf


RULE = KernelRule(lambda _, vehicle: vehicle.reload >= 0 or not vehicle.stocked, costs, LIMIT)
