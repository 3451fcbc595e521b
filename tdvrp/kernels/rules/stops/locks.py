"""A tour begins with its vehicle's locked stops. Scans begin after them, at `first_gap`."""

from math import inf

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.rules.rule import LIMIT, KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour, action_at


@linked
def costs(tour: Tour) -> float:
    vehicle, prefix = tour.vehicle, tour.vehicle.prefix
    if tour.size - 2 < len(prefix):
        return inf
    for k in range(len(prefix)):
        if tour.visits[k + 1].action != prefix[k]:
            return inf
    # One that has left cannot wait for stock.
    has_left = vehicle.fixed_start and tour.instance.has_releases
    return inf if has_left and tour.holds[0].release > action_at(tour, 0).closes else 0.0


RULE = KernelRule(lambda _, vehicle: len(vehicle.prefix), costs, LIMIT | Shortcut.TOTAL_LOAD)
