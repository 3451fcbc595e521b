"""The limit on waiting, and what it asks of the steps around the search.

A wait is all the time for which a vehicle stands idle between one stop and the start of the next
pickup or delivery. A break is no wait. To shorten one, a tour starts later or puts off a reload.
"""

from collections.abc import Iterable
from math import inf

from tdvrp.model.problem import Item, Vehicle
from tdvrp.model.rules.ride import has_ride_limit


def limits_waiting(vehicles: Iterable[Vehicle]) -> bool:
    """Return whether arriving early can break a rule, so that no bound may stand for a time."""
    return any(vehicle.max_wait < inf for vehicle in vehicles)


def may_put_off(vehicle: Vehicle, carried: Iterable[Item]) -> bool:
    """Return whether a tour with these items has a reason to put off a pickup or a reload."""
    return limits_waiting([vehicle]) or any(map(has_ride_limit, carried))
