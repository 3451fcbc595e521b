"""What may be aboard at once: capacities, incompatible categories and the order of loading."""

from tdvrp.model.parts.units import MAX_AMOUNT
from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import WHOLE, subject_of

MAX_CATEGORIES = 63
MAX_DIMENSIONS = 16


def dimensions_of(problem: Problem) -> list[str]:
    """The dimensions that some vehicle limits; one unnamed dimension if there is none."""
    return list(dict.fromkeys(name for each in problem.vehicles for name in each.capacity)) or [""]


def validate(problem: Problem) -> None:
    """Refuse more or larger dimensions and categories than the engine can count."""
    dimensions = {name for vehicle in problem.vehicles for name in vehicle.capacity}
    WHOLE.at_most(len(dimensions), MAX_DIMENSIONS, "dimensions of capacity")
    for item in problem.items:
        if item.delivery is None and any(item.returns.values()):
            subject_of(item).refuse("has returns, but no delivery")
    for name in dimensions:
        total = sum(item.size.get(name, 0) + item.returns.get(name, 0) for item in problem.items)
        WHOLE.number(total, f"the sum of all sizes in {name}", high=MAX_AMOUNT)

    for pair in WHOLE.pairs(problem.incompatible, "incompatible"):
        WHOLE.names(pair, "each pair in incompatible")
    categories = {category for pair in problem.incompatible for category in pair}
    WHOLE.at_most(len(categories), MAX_CATEGORIES, "categories in incompatible")
