"""The limit on a tour's length, and distances that depend on the time of day.

A tour's `length` adds up each leg at its shortest. What the legs are longer at the times when they
are driven is small, and is read only from the timetable.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    Vehicle,
)
from tdvrp.kernels.rules.rule import CLOCK, LIMIT, KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.travel.arcs import step_value

_NEAR = 0.8
"""Beyond this share of the limit, the time of day may decide whether a tour keeps it."""


@inlined
def may_be_too_long(vehicle: Vehicle, length: float) -> bool:
    """Whether a tour of this estimated length, which is within the limit, needs its exact price."""
    return not vehicle.network.whole and length > _NEAR * vehicle.max_length


@linked
def limit_costs(tour: Tour) -> float:
    return 0.0 if tour.length <= tour.vehicle.max_length else inf


@linked
def time_of_day_costs(tour: Tour) -> float:
    vehicle, visits, times = tour.vehicle, tour.visits, tour.scratch.trial.times
    network, length = vehicle.network, 0.0
    for gap in range(tour.size - 1):
        here, there = visits[gap].location, visits[gap + 1].location
        length += step_value(network, network.length_steps, here, there, times[gap].departs)
    tour.scratch.ticks += 3 * tour.size
    return vehicle.length_rate * (length - tour.length) if length <= vehicle.max_length else inf


LIMIT_RULE = KernelRule(
    lambda _, vehicle: vehicle.max_length < inf, limit_costs, LIMIT | Shortcut.TOTAL_LOAD
)
TIME_OF_DAY_RULE = KernelRule(
    lambda _, vehicle: len(vehicle.network.length_steps.offsets), time_of_day_costs, CLOCK
)
