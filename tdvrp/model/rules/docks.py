"""Docks: an item that needs more vehicles at once than its place has room for."""

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import subject_of


def validate(problem: Problem) -> None:
    """Refuse an item whose `staff` cannot all have a dock."""
    for item in (item for item in problem.items if item.staff and problem.locations):
        action = "pickup" if item.delivery is None else "delivery"
        place = problem.locations[getattr(item, action)]
        if place.docks and (item.staff or 0) > place.docks and item.service(action) > 0:
            subject_of(item).refuse(
                f"it needs {item.staff} vehicles at once, "
                f"but 'docks' of {place.id!r} is {place.docks}"
            )
