"""Which large problems a light walk can take from their points."""

import numpy as np

from tdvrp.model.plain import is_plain
from tdvrp.model.problem import Problem
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.search.config.light import light_shape
from tdvrp.search.config.options import Operators


def goes_lightly(problem: Problem, options: Operators) -> bool:
    """Whether the problem suits that walk, and the options leave it to the built-in steps."""
    has_own_parts = options.has_own_steps or light_shape(options) is None
    return not has_own_parts and is_plain_in_the_plane(problem)


def is_plain_in_the_plane(problem: Problem) -> bool:
    """Whether it is plain, its legs are straight lines, and each item fits a vehicle."""
    travel, vehicle, times = problem.travel, problem.vehicles[0], problem.travel.times
    if not isinstance(times, ComputedTable) or times.points.shape[1] != 2 or not is_plain(problem):
        return False
    longest_leg = times.formula(np.array([np.linalg.norm(np.ptp(times.points, axis=0))]))[0]
    services = sum(item.service("delivery") for item in problem.items)
    ((dimension, capacity),) = vehicle.capacity.items()
    return bool(
        travel.speeds is None
        and travel.tolls is None
        and vehicle.travel is None
        and (travel.distances is times or not vehicle.cost_per_km)
        and not (problem.unreachable or problem.tours_first)
        and not any(at.parking or at.walk_meters for at in problem.locations)
        and vehicle.shift[1] - vehicle.shift[0] > (len(problem.items) + 1) * longest_leg + services
        and all(item.size.get(dimension, 0) <= capacity for item in problem.items)
    )
