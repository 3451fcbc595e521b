"""The limits on a whole tour: its shift, duration, distance, driving time and number of stops."""

from math import inf

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import each_vehicle


def validate(problem: Problem) -> None:
    """Refuse negative limits, and a limit on distances that are not known."""
    for subject, vehicle in each_vehicle(problem):
        subject.window(vehicle.shift, "shift")
        subject.known([vehicle.depart], ("best", "at_shift_start"), "depart", "rule")
        for field in ("max_duration", "max_km", "max_driving"):
            subject.number(getattr(vehicle, field), field, high=inf)
        if problem.travel_of(vehicle).distances is None:
            subject.require(vehicle.max_km == inf, "has max_km, but travel has no distances (km)")
        if vehicle.max_stops is not None:
            subject.whole(vehicle.max_stops, "max_stops")
            locked = sum(action != "reload" for action, _ in vehicle.first_stops)
            subject.require(
                locked <= vehicle.max_stops,
                f"has {locked} locked stops, but max_stops is {vehicle.max_stops}",
            )
