"""An item has a pickup, a delivery or both, and windows only for those."""

from tdvrp.model.problem import Problem
from tdvrp.model.validation.subject import subject_of


def validate(problem: Problem) -> None:
    """Refuse an item without stops, and windows that belong to no stop."""
    for item in problem.items:
        if item.pickup is None and item.delivery is None:
            subject_of(item).refuse("needs a pickup or a delivery")
        if item.pickup is None and item.pickup_window:
            subject_of(item).refuse("has a pickup_window, but no pickup")
        if item.delivery is None and item.delivery_window:
            subject_of(item).refuse("has a delivery_window, but no delivery")
