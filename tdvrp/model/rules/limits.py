"""The limits on a whole tour: its shift, duration, distance, driving time and number of stops."""

from math import inf

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import each_vehicle


def validate(problem: Problem) -> None:
    """Refuse a limit or a price on distances that are not known, and too many locked stops."""
    for subject, vehicle in each_vehicle(problem):
        subject.window(vehicle.shift, "shift")
        if problem.travel_of(vehicle).distances is None:
            lacking = "but travel has no distances (km)"
            subject.require(vehicle.max_km == inf, f"has max_km, {lacking}")
            subject.require(not vehicle.cost_per_km, f"has cost_per_km, {lacking}")
        if vehicle.max_stops is not None:
            locked = sum(action != "reload" for action, _ in vehicle.first_stops)
            subject.require(
                locked <= vehicle.max_stops,
                f"has {locked} locked stops, but max_stops is {vehicle.max_stops}",
            )
