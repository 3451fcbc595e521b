"""What may be aboard at once: capacities, incompatible categories and the order of loading."""

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import WHOLE, each_item, each_vehicle

MAX_CATEGORIES = 63
MAX_DIMENSIONS = 16
MAX_AMOUNT = 1e12  # a capacity, or all sizes together: in millionths, sums stay exact in int64


def dimensions_of(problem: Problem) -> list[str]:
    """The dimensions that some vehicle limits; one unnamed dimension if there is none."""
    return list(dict.fromkeys(name for each in problem.vehicles for name in each.capacity)) or [""]


def validate(problem: Problem) -> None:
    """Refuse unknown dimensions, and more or larger ones than the engine can count."""
    for subject, vehicle in each_vehicle(problem):
        subject.amounts(vehicle.capacity, "capacity", MAX_AMOUNT)
        subject.names(vehicle.sorting, "sorting")
        subject.known(vehicle.sorting, ("deliveries_first", "lifo"), "sorting", "rule")
    dimensions = {name for vehicle in problem.vehicles for name in vehicle.capacity}
    WHOLE.at_most(len(dimensions), MAX_DIMENSIONS, "dimensions of capacity")
    for subject, item in each_item(problem):
        for field in ("size", "returns"):
            subject.amounts(getattr(item, field), field, MAX_AMOUNT)
            subject.known(getattr(item, field), dimensions, field, "dimension of capacity")
        if item.delivery is None and any(item.returns.values()):
            subject.refuse("has returns, but no delivery")
        subject.require(isinstance(item.category, str | None), "category must be text")
    for name in dimensions:
        total = sum(item.size.get(name, 0) + item.returns.get(name, 0) for item in problem.items)
        WHOLE.number(total, f"the sum of all sizes in {name}", high=MAX_AMOUNT)

    for pair in WHOLE.pairs(problem.incompatible, "incompatible"):
        WHOLE.names(pair, "each pair in incompatible")
    categories = {category for pair in problem.incompatible for category in pair}
    WHOLE.at_most(len(categories), MAX_CATEGORIES, "categories in incompatible")
