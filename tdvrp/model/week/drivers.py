"""What ties the days of one vehicle together: its total hours, and the items that know it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf

import numpy as np

from tdvrp.model.parts.item import Item
from tdvrp.model.parts.vehicle import Vehicle
from tdvrp.model.week.names import split_day


def driver_price(item: Item) -> float:
    """Return what each further vehicle costs that an item sees: infinity if it may see none."""
    if isinstance(item.same_vehicle, bool | np.bool_):
        return inf if item.same_vehicle else 0.0
    return float(item.same_vehicle or 0.0)


def cost_of_drivers(item: Item, vehicles: Iterable[Vehicle]) -> float:
    """Return what an item pays if its visits ride on these vehicles."""
    further = len({split_day(vehicle.id)[0] for vehicle in vehicles}) - 1
    return further * driver_price(item) if further > 0 else 0.0


def teams_of(item: Item, vehicle: Vehicle) -> list[str]:
    """Return with whom a vehicle is tried for an item's visits: on its own, or as "" with all."""
    price = driver_price(item)
    alone = price > 0 or vehicle.max_total_duration < inf
    return [""] * (price < inf) + [split_day(vehicle.id)[0]] * alone


def limits_hours(vehicles: Iterable[Vehicle]) -> bool:
    """Return whether any of the vehicles has a `max_total_duration`."""
    return any(vehicle.max_total_duration != inf for vehicle in vehicles)


def limited_drivers(vehicles: Sequence[Vehicle]) -> dict[str, list[int]]:
    """Return the types of each vehicle with a `max_total_duration`, by its own name."""
    types = defaultdict(list)
    for index, vehicle in enumerate(vehicles):
        if vehicle.max_total_duration < inf:
            types[split_day(vehicle.id)[0]].append(index)
    return dict(types)


def counts_from(vehicle: Vehicle) -> float:
    """Return the time from which a tour's hours count even if it starts later, or infinity."""
    since = vehicle.so_far.home_since if vehicle.so_far else None
    return inf if since is None else since
