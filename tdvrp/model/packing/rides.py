"""Pack the ride limits."""

from math import inf

import numpy as np

from tdvrp.kernels.instance import PICKUP, Instance
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.rules.ride import has_ride_limit, ride_limit


def ride_limits(problem: Problem, vehicle: Vehicle) -> list[float]:
    """Return each item's ride limit on this vehicle, or nothing if no item has one."""
    if not any(map(has_ride_limit, problem.items)):
        return []
    return [ride_limit(problem, vehicle, item) for item in problem.items]


def narrow_ride_windows(instance: Instance) -> None:
    """A ride limit ties a pair's windows to each other, which spares the scans most places."""
    count, vehicles = instance.item_count, instance.vehicles
    if not len(vehicles[0].ride_limits) or any(v.breaks["in_service"].any() for v in vehicles):
        return
    if instance.plan_rules.splits.terms["grows"].any():
        return
    limits = np.max([vehicle.ride_limits for vehicle in vehicles], axis=0)
    for table in {id(vehicle.actions): vehicle.actions for vehicle in vehicles}.values():
        pickups, deliveries = table[:count], table[count : 2 * count]
        longest = limits + pickups["service"]
        opens = np.maximum(pickups["opens"], deliveries["opens"] - longest)
        closes = np.minimum(deliveries["closes"], pickups["closes"] + longest + instance.grace)
        tied = (pickups["kind"] == PICKUP) & (opens <= pickups["closes"])
        tied &= (pickups["window_count"] + deliveries["window_count"] == 0) & (limits < inf)
        tied &= closes >= deliveries["opens"]
        pickups["opens"][tied], deliveries["closes"][tied] = opens[tied], closes[tied]
