"""How many vehicles of each type there are, and their names."""

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import each_vehicle


def validate(problem: Problem) -> None:
    """Refuse a name that stands for two things, and a count that contradicts the names."""
    owners = {vehicle.id: vehicle.id for vehicle in problem.vehicles}
    for subject, vehicle in each_vehicle(problem):
        names = list(vehicle.ids)
        if names and vehicle.count != len(names):
            subject.refuse(f"has {len(names)} ids, but its count is {vehicle.count}")
        for name in names if names != [vehicle.id] else ():
            subject.require(name != "", "one of its ids is empty")
            if name in owners:
                subject.refuse(f"ids has {name!r}, but vehicle {owners[name]!r} has that name too")
            owners[name] = vehicle.id
