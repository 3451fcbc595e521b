"""What a tour's duration and length cost. It never falls as either grows."""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.instance import Vehicle


@inlined
def running_cost(vehicle: Vehicle, duration: float, unpaid: float, length: float) -> float:
    """The part of a tour's cost that does not depend on the time of day."""
    paid = duration - unpaid
    overtime = vehicle.overtime_rate * max(paid - vehicle.overtime_after, 0.0)
    moving = vehicle.time_rate * max(paid, vehicle.min_paid) + vehicle.length_rate * length
    return vehicle.fixed_cost + moving + overtime + vehicle.squared_time_rate * duration * duration


@inlined
def least_time_rate(vehicle: Vehicle) -> float:
    """What more time costs at least, once `min_paid` is reached."""
    return vehicle.time_rate + min(vehicle.overtime_rate, 0.0)
