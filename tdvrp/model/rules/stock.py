"""Where and when stock is loaded: releases, loading at the start, reloads and depots."""

from collections.abc import Collection
from math import inf

from tdvrp.model.problem import ANYWHERE, Item, Problem, Reload, Vehicle
from tdvrp.model.validation.subject import each_item, each_vehicle


def validate(problem: Problem) -> None:
    """Refuse unknown places, and depots for an item that is not in stock."""
    last = problem.travel.size - 1
    for subject, vehicle in each_vehicle(problem):
        subject.number(vehicle.loading, "loading")
        if vehicle.reload is not None:
            subject.of_type(vehicle.reload, "reload", Reload)
            subject.whole(vehicle.reload.at, "reload.at", 0, last)
            subject.number(vehicle.reload.duration, "reload.duration")
            if vehicle.reload.limit is not None:
                subject.whole(vehicle.reload.limit, "reload.limit")
    for subject, item in each_item(problem):
        subject.number(item.release, "release", low=-inf)
        if item.stock_at is not None:
            subject.require(item.pickup is None, "has stock_at, but is fetched at its pickup")
            if not isinstance(item.stock_at, Collection):
                subject.refuse(f"stock_at must be a list of places, not {item.stock_at!r}")
            for place in item.stock_at:
                subject.whole(place, "a place in stock_at", 0, last)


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
