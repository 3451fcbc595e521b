"""Soft territories: an item may cost extra on some vehicles."""

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import each_item


def validate(problem: Problem) -> None:
    """Refuse negative costs and unknown vehicles."""
    fleet = {vehicle.id for vehicle in problem.vehicles}
    for subject, item in each_item(problem):
        subject.amounts(item.cost_by_vehicle, "cost_by_vehicle")
        subject.known(item.cost_by_vehicle, fleet, "cost_by_vehicle", "vehicle")
