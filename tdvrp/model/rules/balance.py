"""Even tours: a price on the square of a tour's hours or stops makes the longest ones dearest."""

from tdvrp.model.problem import Balance, Problem
from tdvrp.model.validation.subject import each_vehicle


def validate(problem: Problem) -> None:
    """Refuse negative weights."""
    for subject, vehicle in each_vehicle(problem):
        subject.of_type(vehicle.balance, "balance", Balance)
        subject.number(vehicle.balance.hours, "balance.hours")
        subject.number(vehicle.balance.stops, "balance.stops")
