"""What a tour costs by the day, the hour and the km."""

from tdvrp.model.problem import Overtime, Problem
from tdvrp.model.validation.subject import each_vehicle


def validate(problem: Problem) -> None:
    """Refuse negative prices, and a price on distances that are not known."""
    for subject, vehicle in each_vehicle(problem):
        for field in ("fixed_cost", "cost_per_hour", "cost_per_km", "min_paid"):
            subject.number(getattr(vehicle, field), field)
        if problem.travel_of(vehicle).distances is None and vehicle.cost_per_km:
            subject.refuse("has cost_per_km, but travel has no distances (km)")
        subject.steps(vehicle.extra_per_hour, "extra_per_hour")
        if vehicle.overtime is not None:
            subject.of_type(vehicle.overtime, "overtime", Overtime)
            subject.number(vehicle.overtime.after, "overtime.after")
            subject.number(vehicle.overtime.cost_per_hour, "overtime.cost_per_hour")
