"""Even tours: a tour pays for the squares of its hours and of its stops."""

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver


def balance_cost(driver: Driver, duration: float, stops: int) -> float:
    """The price of a tour that lasts `duration`, with so many pickups and deliveries."""
    weights = driver.vehicle.balance
    return weights.hours * (duration / driver.problem.hour) ** 2 + weights.stops * stops**2


def _costs(line: Timeline) -> dict[str, float]:
    weights = line.driver.vehicle.balance
    if not (weights.hours or weights.stops):
        return {}
    stops = sum(visit.item is not None for visit in line.visits)
    return {"balance": balance_cost(line.driver, line.end - line.start, stops)}


RULE = RuleChecks(costs=_costs)
