"""A vehicle carries only the items whose needs it meets, and that are not tied to others."""

from math import inf

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.rules.rule import LIMIT, KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour, action_at


@linked
def costs(tour: Tour) -> float:
    for position in range(1, tour.size - 1):
        item = action_at(tour, position).item
        if item >= 0 and not tour.vehicle.carries[item]:
            return inf
    return 0.0


RULE = KernelRule(lambda _, vehicle: not vehicle.carries.all(), costs, LIMIT | Shortcut.TOTAL_LOAD)
