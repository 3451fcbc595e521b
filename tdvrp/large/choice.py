"""Whether a problem is solved whole or in parts."""

from tdvrp.errors import InputError
from tdvrp.large.light.fitness import goes_lightly
from tdvrp.model.problem import Problem
from tdvrp.model.travel.computed import ALWAYS_STORED, MAX_STORED
from tdvrp.model.validation.problem import MAX_ITEMS
from tdvrp.parallel.options import Parallel
from tdvrp.search.config.presets import resolve
from tdvrp.search.request import Request

LEAST_ITEMS = 6_000
"""From here on, parts find the better plans in the same time."""
LEAST_TOURS = 40
LEAST_PLAIN_ITEMS = 3_000


def goes_in_parts(problem: Problem, request: Request, cooperation: Parallel) -> bool:
    """A problem that can be solved whole is, if the caller asks for what only that can give."""
    if not (problem.travel.is_computed or problem.travel.source):
        return False
    asked = {
        "operators.rules": request.options.rules,
        "parallel": cooperation != resolve(Parallel, "parallel", "default"),
        "shrink": request.shrink,
        "trace": request.trace,
        "on_best": request.on_best,
    }
    wishes = [name for name, value in asked.items() if value]
    if problem.travel.source:
        return problem.travel.size > ALWAYS_STORED and not wishes
    if problem.travel.size <= MAX_STORED and len(problem.items) <= MAX_ITEMS:
        is_large = len(problem.items) >= LEAST_ITEMS and _tours_needed(problem) >= LEAST_TOURS
        is_large |= len(problem.items) >= LEAST_PLAIN_ITEMS and goes_lightly(
            problem, request.options
        )
        return is_large and not wishes
    if wishes:
        raise InputError(
            f"{wishes[0]}: works up to {MAX_STORED:,} locations and {MAX_ITEMS:,} items; "
            "a larger problem is solved in parts"
        )
    return True


def _tours_needed(problem: Problem) -> float:
    """Roughly, by the services and the stock."""
    items, vehicles = problem.items, problem.vehicles
    hours = max(min(each.shift[1] - each.shift[0], each.max_duration) for each in vehicles)
    needs = [sum(item.pickup_service + item.delivery_service for item in items) / (hours or 1.0)]
    for name in vehicles[0].capacity:
        room = max(each.capacity.get(name, float("inf")) for each in vehicles)
        needs.append(
            sum(item.size.get(name, 0) for item in items if item.pickup is None) / (room or 1.0)
        )
    return max(needs)
