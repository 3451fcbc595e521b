"""No more tours than vehicles, and one tour for each name."""

from collections import Counter
from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem


def names(problem: Problem, routes: Sequence[Route]) -> list[str | None]:
    """The name of each route's vehicle: the one that it states, or else the first that is free."""
    stated = {route.name for route in routes}
    free = [(name for name in vehicle.ids if name not in stated) for vehicle in problem.vehicles]
    return [route.name or next(free[route.vehicle], None) for route in routes]


def _plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    tours = Counter(route.vehicle for route in routes)
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.count is not None and tours[index] > vehicle.count:
            yield f"{vehicle.id} drives {tours[index]} tours, but its count is {vehicle.count}."
    named = Counter((route.vehicle, route.name) for route in routes if route.name is not None)
    for (index, name), count in named.items():
        if name not in problem.vehicles[index].ids:
            yield f"{name} is not among the ids of {problem.vehicles[index].id}."
        elif count > 1:
            yield f"{name} drives {count} tours, but is one vehicle."


RULE = RuleChecks(plan_faults=_plan_faults)
