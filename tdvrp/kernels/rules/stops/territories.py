"""An item may cost extra on certain vehicles, which gives them soft territories."""

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import Vehicle
from tdvrp.kernels.rules.rule import KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour


@inlined
def riding_cost(vehicle: Vehicle, action: int) -> float:
    """What an item costs on this vehicle, if this is its first action; or else 0."""
    return vehicle.item_costs[action] if action < len(vehicle.item_costs) else 0.0


@linked
def costs(tour: Tour) -> float:
    total = 0.0
    for position in range(1, tour.size - 1):
        total += riding_cost(tour.vehicle, tour.visits[position].action)
    return total


RULE = KernelRule(lambda _, vehicle: len(vehicle.item_costs), costs, ~Shortcut.PLAIN_ESTIMATES)
