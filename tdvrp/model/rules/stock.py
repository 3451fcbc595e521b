"""Where and when stock is loaded: releases, loading at the start, reloads and depots."""

from tdvrp.model.problem import ANYWHERE, Item, Problem, Vehicle
from tdvrp.model.validation.subject import subject_of


def validate(problem: Problem) -> None:
    """Refuse depots for an item that is not in stock."""
    for item in problem.items:
        if item.stock_at is not None and item.pickup is not None:
            subject_of(item).refuse("has stock_at, but is fetched at its pickup")


def loads_at_start(vehicle: Vehicle, item: Item) -> bool:
    """Whether the vehicle can have this stock aboard when it sets out."""
    if vehicle.so_far is not None:
        return item.id in vehicle.so_far.aboard
    return vehicle.start != ANYWHERE and (item.stock_at is None or vehicle.start in item.stock_at)


def loads_at_reload(vehicle: Vehicle, item: Item) -> bool:
    """Whether this stock lies at the vehicle's reload place."""
    if vehicle.reload is None or (vehicle.so_far and item.id in vehicle.so_far.aboard):
        return False
    return item.stock_at is None or vehicle.reload.at in item.stock_at


def can_reload(vehicle: Vehicle) -> bool:
    """Whether the vehicle may reload at all."""
    return vehicle.reload is not None and vehicle.reload.limit != 0
