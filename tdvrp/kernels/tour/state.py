"""One tour, and the state from which a change to it is judged in constant time."""

from math import inf
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Ints, IntTable, Struct, from_dtype, records
from tdvrp.kernels.instance import Instance, Vehicle
from tdvrp.kernels.tour.scratch import Pauses, Scratch

VISIT = records(
    action="i4",
    location="u4",
    leg="f8",  # travel time to the next visit, when leaving at `planned`
    length="f8",  # distance to the next visit
    earliest="f8",  # the earliest departure from here
    latest="f8",  # the latest arrival here from which the rest is in time, and no dearer for it
    planned="f8",  # the departure under the best start, as of the tour's last exact price
    busy="f8",  # driving, service and pauses up to the arrival here, along the earliest schedule
    remaining="f8",  # likewise after the departure from here, along the latest schedule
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
SUM = records(
    work="f8",  # up to the departure from a visit, without pauses
    length="f8",
    paused="f8",
    fees="f8",
    open_pairs="i8",
    ride_slack="f8",  # how much longer the leg from the visit may take, for those aboard
)

Visit = Annotated[Any, from_dtype(VISIT)]


class Tour(Struct):
    """`visits[0]` is the start and `visits[size - 1]` the end; a tour of size 2 is not driven."""

    instance: Instance
    scratch: Scratch
    vehicle: Vehicle
    visits: Annotated[NDArray[np.void], from_dtype(VISIT)[::1]]
    size: int
    work: float  # all legs, services and pauses
    driving: float
    length: float
    late_fees: float  # the deadline costs of the earliest schedule
    idle: float  # the waits, and the time that is paid without being worked
    duration: float  # an estimate; exact under constant travel times and single windows
    running: float  # the part of the estimate that `rules.pay` gives
    estimate: float  # the cost that follows from all this
    cost: float  # exact if `priced`, as is `start`
    start: float
    priced: bool
    reloads: int
    room: int  # a larger item, in the first dimension, certainly does not fit
    total: Ints  # the highest load, which is that at the start unless the vehicle `tracks_loads`

    # The breaks stay where the last exact price put them: see `pauses`.
    pauses: Pauses
    pause_count: int
    is_timed: bool  # for the scheduler: the times are those with these pauses
    paused: float  # their durations
    unpaid: float
    duration_due: float  # beyond this duration, or this much driving, another break is due
    driving_due: float
    due_break: float  # its duration

    # Kept if `tracks_loads`. Tables are [position, dimension], and peaks are within the trip.
    holds: Annotated[NDArray[np.void], from_dtype(HOLD)[::1]]
    load: IntTable
    peak_so_far: IntTable
    peak_to_come: IntTable

    # Filled in on demand, by `updates.assessment.summarise`.
    summed: bool
    sums: Annotated[NDArray[np.void], from_dtype(SUM)[::1]]
    delivered: IntTable

    # The solution's bookkeeping.
    index: int
    place: int  # in `Solution.order`
    counted: int  # the vehicle type that it takes from the fleet, or -1
    touched: bool
    scanned: int

    stint_slack: float  # more work than this may move a break by hours to an earlier stop
    charges: int  # none, but in the copies of `kernels.charging`
    loads_from: float = -inf  # other tours have booked all docks until then
    lasts: float  # if `priced`, its duration under the timetable of that price
    repinned: bool  # since the commit, one of its linked stops has got another time


@inlined
def span(tour: Tour) -> float:
    """The earliest end less the latest start: a lower bound on the duration."""
    return tour.visits[tour.size - 1].earliest - tour.visits[0].latest


@inlined
def action_at(tour: Tour, position: int) -> Any:
    """The record of the action at a position."""
    return tour.vehicle.actions[tour.visits[position].action]


@inlined
def stop_count(tour: Tour) -> int:
    """Return the number of its pickups and deliveries."""
    return tour.size - 2 - tour.charges - (tour.reloads if tour.vehicle.tracks_loads else 0)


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
    target.driving, target.late_fees, target.idle = source.driving, source.late_fees, source.idle
    target.running = source.running
    for k in range(source.pause_count):
        target.pauses[k] = source.pauses[k]
    target.pause_count, target.due_break = source.pause_count, source.due_break
    target.paused, target.unpaid = source.paused, source.unpaid
    target.stint_slack, target.lasts = source.stint_slack, source.lasts
    target.duration_due, target.driving_due = source.duration_due, source.driving_due


@inlined
def same_tour(one: Tour, other: Tour) -> bool:
    """Whether both have the same vehicle and the same actions."""
    if one.size != other.size:
        return False
    for position in range(one.size):
        if one.visits[position].action != other.visits[position].action:
            return False
    return True
