"""Which vehicles may carry an item: those that it lists, if they have the skills that it needs."""

from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.validation.subject import each_item, each_vehicle
from tdvrp.model.wording import listing


def validate(problem: Problem) -> None:
    """Refuse lists that are not of names, and unknown vehicles."""
    for subject, vehicle in each_vehicle(problem):
        subject.names(vehicle.skills, "skills")
    fleet = {vehicle.id for vehicle in problem.vehicles}
    for subject, item in each_item(problem):
        subject.names(item.needs, "needs")
        if item.vehicles is not None:
            subject.names(item.vehicles, "vehicles")
            subject.known(item.vehicles, fleet, "vehicles", "vehicle")


def refusal(item: Item, vehicle: Vehicle) -> str | None:
    """Why `vehicle` may not carry `item`, its size aside."""
    if item.vehicles is not None and vehicle.id not in item.vehicles:
        return f"may only ride on {listing(item.vehicles) or 'no vehicle'}"
    lacking = [skill for skill in item.needs if skill not in vehicle.skills]
    return f"needs {listing(lacking)}, which the vehicle lacks" if lacking else None
