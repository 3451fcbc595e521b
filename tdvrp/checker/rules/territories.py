"""Soft territories: each item pays once for the vehicle that it rides on."""

from collections.abc import Sequence

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Visit
from tdvrp.model.problem import Vehicle


def territory_cost(vehicle: Vehicle, visits: Sequence[Visit]) -> float:
    """What the items of `visits` pay for riding on `vehicle`."""
    items = {v.step.index: v.item for v in visits if v.item and v.item.cost_by_vehicle}
    return float(sum(item.cost_by_vehicle.get(vehicle.id, 0.0) for item in items.values()))


def _costs(line: Timeline) -> dict[str, float]:
    cost = territory_cost(line.driver.vehicle, line.visits)
    return {"territory": cost} if cost else {}


RULE = RuleChecks(costs=_costs)
