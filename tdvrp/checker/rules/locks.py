"""A vehicle with locked stops drives a tour that begins with them."""

from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.step import PLACED


def _plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    driven = {route.vehicle for route in routes}
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.first_stops and index not in driven:
            yield f"{vehicle.id} has locked stops, but no tour."


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    work = (visit for visit in visits[1:-1] if visit.step.action not in PLACED)
    done = ((visit.step.action, visit.item.id if visit.item else "") for visit in work)
    for position, (action, item) in enumerate(driver.vehicle.first_stops, 1):
        if next(done, None) != (action, item):
            what = f"the {action} of {item}" if item else "a reload"
            yield f"its stop {position} is locked and must be {what}"
            break


RULE = RuleChecks(plan_faults=_plan_faults, route_faults=_route_faults)
