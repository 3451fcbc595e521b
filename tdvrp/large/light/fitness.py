"""Which large problems a light walk can take. A field that is not named here rules it out."""

import numpy as np

from tdvrp.model.problem import ANYWHERE, Item, Problem, Vehicle
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.search.config.light import light_shape
from tdvrp.search.config.options import Operators

_OF_ITEM = ("id", "delivery", "delivery_service", "size", "extra")
_OF_VEHICLE = ("id", "ids", "start", "end", "count", "shift", "capacity", "kind", "extra")
_PRICES = ("fixed_cost", "cost_per_hour", "cost_per_km")


def goes_lightly(problem: Problem, options: Operators) -> bool:
    """Whether the problem is plain, and the options leave its search to the built-in steps."""
    has_own_parts = options.has_own_steps or options.acceptance.criterion != "annealing"
    return light_shape(options) is not None and not has_own_parts and is_plain(problem)


def is_plain(problem: Problem) -> bool:
    """Whether like vehicles deliver stock between points in the plane, under one capacity."""
    travel, vehicle, times = problem.travel, problem.vehicles[0], problem.travel.times
    if not isinstance(times, ComputedTable) or times.points.shape[1] != 2:
        return False
    longest_leg = times.formula(np.array([np.linalg.norm(np.ptp(times.points, axis=0))]))[0]
    services = sum(item.delivery_service for item in problem.items)
    return bool(
        len(problem.vehicles) == len(vehicle.capacity) == 1
        and travel.speeds is None
        and travel.tolls is None
        and (travel.distances is times or not vehicle.cost_per_km)
        and not (problem.unreachable or problem.tours_first or problem.rules)
        and not any(at.parking or at.walk_meters for at in problem.locations)
        and _is_plain_vehicle(vehicle)
        and vehicle.shift[1] - vehicle.shift[0] > (len(problem.items) + 1) * longest_leg + services
        and _are_plain_items(problem, *vehicle.capacity)
    )


def _is_plain_vehicle(vehicle: Vehicle) -> bool:
    blank = Vehicle(**{name: getattr(vehicle, name) for name in (*_OF_VEHICLE, *_PRICES)})
    is_paid = vehicle.cost_per_hour + vehicle.cost_per_km > 0
    return vars(blank) == vars(vehicle) and is_paid and vehicle.start == vehicle.final != ANYWHERE


def _are_plain_items(problem: Problem, dimension: str) -> bool:
    blank = vars(Item(""))
    free, capacity = (
        {name: blank[name] for name in _OF_ITEM},
        problem.vehicles[0].capacity[dimension],
    )
    return all(
        vars(item) | free == blank and item.size.get(dimension, 0) <= capacity
        for item in problem.items
    )
