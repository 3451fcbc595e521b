"""One tour, and the state from which a change to it is judged in constant time."""

from typing import Annotated, Any

import numpy as np
from numba import from_dtype
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, IntTable, Struct, records
from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.tour.scratch import Scratch

VISIT = records(
    action="i4",
    location="u4",
    leg="f8",  # travel time to the next visit, when leaving at `planned`
    length="f8",  # distance to the next visit
    earliest="f8",  # the earliest departure from here
    latest="f8",  # the latest arrival here from which the rest of the tour is in time
    planned="f8",  # the departure under the best start, as of the tour's last exact price
    busy="f8",  # driving and service up to the arrival here, along the earliest schedule
    remaining="f8",  # driving and service after the departure from here, along the latest schedule
)
HOLD = records(
    release="f8",  # when the stock of this visit's trip is ready
    trip="i4",  # the position of the start or reload that began the trip
    takes_stock="?",  # the sorting rules allow stock to be delivered next
    takes_pickup="?",
    aboard="i8",  # the categories aboard after this visit
    so_far="i8",  # those aboard at any time from the trip's start to here
    to_come="i8",  # and from here to the trip's end
)
SUM = records(work="f8", length="f8", open_pairs="i8")  # up to the departure from a visit

Visit = Annotated[Any, from_dtype(VISIT)]


class Tour(Struct):
    """`visits[0]` is the start and `visits[size - 1]` the end; a tour of size 2 is not driven."""

    instance: Instance
    scratch: Scratch
    vehicle: Vehicle
    visits: Annotated[NDArray[np.void], from_dtype(VISIT)[::1]]
    size: int
    work: float  # all legs and services
    length: float
    duration: float  # an estimate; exact under constant travel times and single windows
    estimate: float  # the cost that follows from `duration` and `length`
    cost: float  # exact if `priced`, as is `start`
    start: float
    priced: bool
    reloads: int
    room: int  # a larger item, in the first dimension, certainly does not fit
    total: Ints  # the stock aboard at the start; kept for vehicles that track no loads

    # Kept if `tracks_loads`. Tables are [position, dimension], and peaks are within the trip.
    holds: Annotated[NDArray[np.void], from_dtype(HOLD)[::1]]
    load: IntTable
    peak_so_far: IntTable
    peak_to_come: IntTable

    # Filled in on demand, by `changes.summarise`.
    summed: bool
    sums: Annotated[NDArray[np.void], from_dtype(SUM)[::1]]
    delivered: IntTable

    # The solution's bookkeeping.
    index: int
    place: int  # in `Solution.order`
    counted: int  # the vehicle type that it takes from the fleet, or -1
    touched: bool
    scanned: int


@inlined
def running_cost(vehicle: Vehicle, duration: float, length: float) -> float:
    """The part of a tour's cost that does not depend on the time of day."""
    overtime = vehicle.overtime_rate * max(duration - vehicle.overtime_after, 0.0)
    moving = vehicle.time_rate * duration + vehicle.length_rate * length
    return vehicle.fixed_cost + moving + overtime


@inlined
def span(tour: Tour) -> float:
    """The earliest end less the latest start: a lower bound on the duration."""
    return tour.visits[tour.size - 1].earliest - tour.visits[0].latest


@inlined
def reassess(tour: Tour) -> None:
    """Bring the estimates in line with the visits."""
    vehicle = tour.vehicle
    tour.duration = max(tour.work, span(tour)) if vehicle.timed else tour.work
    tour.estimate = running_cost(vehicle, tour.duration, tour.length) if tour.size > 2 else 0.0


@inlined
def action_at(tour: Tour, position: int) -> Any:
    """The record of the action at a position."""
    return tour.vehicle.actions[tour.visits[position].action]


@inlined
def first_gap(tour: Tour) -> int:
    """The first position after which the tour may change."""
    return len(tour.vehicle.prefix)


@inlined
def put(tour: Tour, position: int, action: int) -> None:
    """Write an action into a position, leaving the state to the caller."""
    tour.visits[position].action = action
    tour.visits[position].location = tour.vehicle.actions[action].location


@linked
def copy_tour(source: Tour, target: Tour) -> None:
    """Copy visits, times and costs. Loads by position are left to `loads.restow`."""
    visits, copies = source.visits, target.visits
    for position in range(source.size):
        copies[position] = visits[position]
    for dimension in range(len(source.total)):
        target.total[dimension] = source.total[dimension]
    target.vehicle, target.size, target.room = source.vehicle, source.size, source.room
    target.work, target.length, target.duration = source.work, source.length, source.duration
    target.estimate, target.cost, target.start = source.estimate, source.cost, source.start
    target.priced, target.summed = source.priced, False


@inlined
def same_tour(one: Tour, other: Tour) -> bool:
    """Whether both have the same vehicle and the same actions."""
    if one.size != other.size:
        return False
    for position in range(one.size):
        if one.visits[position].action != other.visits[position].action:
            return False
    return True
