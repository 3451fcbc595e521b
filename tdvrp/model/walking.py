"""The way on foot between a vehicle's parking place and the door.

A leg takes, beside its driving and parking, the walk back from the door that it leaves and the walk
to the door that it reaches. Like parking, that is working time but no driving, and it falls away
between locations that share a parking spot.
"""

from tdvrp.model.problem import Location, Problem, Vehicle


def walking_time(problem: Problem, vehicle: Vehicle, location: Location) -> float:
    """Return the time that this vehicle's driver walks at a location, one way."""
    return location.walk_meters.get(vehicle.kind, 0.0) / 1000 / vehicle.walk_kmh * problem.hour


def is_too_far(vehicle: Vehicle, location: Location) -> bool:
    """Return whether the door is further from the parking place than this driver walks."""
    return location.walk_meters.get(vehicle.kind, 0.0) > vehicle.max_walk_meters
