"""Ride limits: how long an item may be under way.

A ride lasts from the end of the pickup to the start of the delivery. For stock it begins when the
vehicle leaves the start or the reload at which it was loaded.
"""

from math import inf

from tdvrp.model.problem import ANYWHERE, Item, Problem, RideLimit, Vehicle
from tdvrp.model.travel import arcs
from tdvrp.model.validation.subject import subject_of


def validate(problem: Problem) -> None:
    """Refuse a limit on an item that is never delivered, or below every direct drive."""
    for item in filter(has_ride_limit, problem.items):
        subject, limit = subject_of(item), item.max_ride
        subject.require(item.delivery is not None, "has max_ride, but no delivery")
        if isinstance(limit, RideLimit) and limit.factor < 1 and not limit.plus:
            subject.refuse(f"max_ride is {limit.factor:g} times the direct drive, so below it")


def has_ride_limit(item: Item) -> bool:
    """Whether the item's ride is limited at all."""
    return item.max_ride != inf


def ride_limit(problem: Problem, vehicle: Vehicle, item: Item) -> float:
    """The longest ride of `item` on `vehicle`, as a duration.

    The direct drive of stock begins at the vehicle's start, or at its reload place if it starts
    anywhere. Where no direct road exists, a limit that is relative to it does not bind.
    """
    limit = item.max_ride
    if not isinstance(limit, RideLimit):
        return float(limit)
    began = vehicle.so_far.depot if vehicle.so_far else None
    depot = vehicle.start if began is None else began
    origin = depot if item.pickup is None else item.pickup
    if origin == ANYWHERE and vehicle.reload is not None:
        origin = vehicle.reload.at
    if origin == ANYWHERE or item.delivery is None or not limit.factor:
        return float(limit.plus)
    curve = arcs.curve(problem.travel_of(vehicle), origin, item.delivery)
    return limit.factor * curve.least_time() + limit.plus
