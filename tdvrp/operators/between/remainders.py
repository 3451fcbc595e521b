"""A tour as it would be without one sequence, and the best place in it for another."""

from math import inf
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct, from_dtype, records
from tdvrp.kernels.solution.changes import Change, begin
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.kernels.tour.state import Tour, action_at, first_gap
from tdvrp.kernels.tour.windows import departure_after
from tdvrp.kernels.travel.arcs import arrival
from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.between.quick_bounds import (
    cost_after,
    cost_of,
    least_leg,
    least_links,
    room_after,
)
from tdvrp.operators.between.segments import (
    Segment,
    Stretch,
    action_in,
    add_rest,
    add_stretch,
    is_empty,
    new_segment,
    turn,
)

STOP = records(
    position="i4",  # in the whole tour
    location="u4",
    leg="f8",  # the time to the next stop, and its cost
    cost="f8",
    earliest="f8",  # as in `tour.VISIT`, but optimistic
    latest="f8",
    room="i8",
)


class Remainder(Struct):
    """A `tour` with a `segment` taken out. It is valid until the tour is edited."""

    walk: Walk
    tour: Tour
    segment: Segment
    stops: Annotated[NDArray[np.void], from_dtype(STOP)[::1]]
    size: int
    saving: float  # optimistic
    room: int  # the most of any stop

    # The best place so far: the positions that head and tail follow, or -1.
    detour: float
    head_gap: int
    tail_gap: int


def new_remainder(walk: Walk) -> Remainder:
    """Room for any tour."""
    stops = np.zeros(walk.solution.instance.max_visits, STOP)
    return Remainder(walk=walk, tour=walk.trial.draft, segment=new_segment(), stops=stops)


@linked
def reduce(remainder: Remainder, tour: Tour) -> None:
    """Stand for a driven tour without `remainder.segment`, which was selected from it."""
    vehicle, segment, stops = tour.vehicle, remainder.segment, remainder.stops
    size, room, cost = 0, 0, vehicle.fixed_cost
    for position in range(tour.size):
        if _covers(segment.head, position) or _covers(segment.tail, position):
            continue
        stop, visit = stops[size], tour.visits[position]
        stop.position, stop.location, stop.leg = position, visit.location, visit.leg
        stop.cost, stop.earliest, stop.latest = (
            cost_after(tour, position),
            visit.earliest,
            visit.latest,
        )
        stop.room = room_after(tour, position, segment)
        if size > 0:
            before = stops[size - 1]
            if before.position < position - 1:
                before.leg = vehicle.network.least[before.location, stop.location]
                before.cost = least_leg(vehicle, before.location, stop.location)
            cost += before.cost + vehicle.time_rate * action_at(tour, position).service
        size, room = size + 1, max(room, stop.room)
    remainder.tour, remainder.size, remainder.room = tour, size, room
    remainder.saving = tour.estimate - cost if cost < inf else inf
    tour.scratch.ticks += 4 + size
    if vehicle.timed and size < tour.size:
        _relax(remainder)


@inlined
def _covers(stretch: Stretch, position: int) -> bool:
    return stretch.first <= position <= stretch.last


@inlined
def _relax(remainder: Remainder) -> None:
    """Pass on the time that the sequence leaves free, to later stops and to earlier ones."""
    tour, stops, segment = remainder.tour, remainder.stops, remainder.segment
    for k in range(segment.head.first, remainder.size):
        action = action_at(tour, stops[k].position)
        begins = max(stops[k - 1].earliest + stops[k - 1].leg, action.opens)
        stops[k].earliest = min(stops[k].earliest, begins + action.service)
    for k in range(remainder.size - 2, 0, -1):
        if stops[k].position < segment.tail.last:
            action = action_at(tour, stops[k].position)
            begins = min(stops[k + 1].latest - stops[k].leg - action.service, action.closes)
            stops[k].latest = max(stops[k].latest, begins)
    tour.scratch.ticks += remainder.size


@linked
def place(change: Change, remainder: Remainder, segment: Segment, limit: float) -> float:
    """Describe the remainder with a sequence at its least detour, perhaps reversed.

    Returns the estimated growth over the whole tour. It is infinite if no place is in time, and
    may be so if none would grow by less than `limit`.
    """
    tour, without, head = remainder.tour, remainder.segment, segment.head
    tour.scratch.ticks += 2
    if segment.stock > remainder.room:
        return inf
    remainder.detour = (
        limit + remainder.saving - cost_of(tour.vehicle, segment.work, segment.length)
    )
    remainder.head_gap = remainder.tail_gap = 0 if is_empty(head) else -1
    if not is_empty(head):
        _scan(remainder, segment)
    if segment.reversible:
        forwards = remainder.detour
        turn(head)
        _scan(remainder, segment)
        if remainder.detour == forwards:
            turn(head)
    if remainder.head_gap < 0:
        return inf
    begin(change, tour.vehicle)
    add_rest(change, tour, without, 1, remainder.head_gap)
    add_stretch(change, head)
    add_rest(change, tour, without, remainder.head_gap + 1, remainder.tail_gap)
    add_stretch(change, segment.tail)
    add_rest(change, tour, without, remainder.tail_gap + 1, tour.size - 2)
    if head.backwards:
        turn(head)
    tour.scratch.ticks += 10
    return estimate(change) - tour.estimate


@linked
def _scan(remainder: Remainder, segment: Segment) -> None:
    tour, stops, head = remainder.tour, remainder.stops, segment.head
    vehicle, solution = tour.vehicle, remainder.walk.solution
    action = vehicle.actions[action_in(solution, head, head.first)]
    if not vehicle.carries[action.item]:
        return
    tour.scratch.ticks += remainder.size
    for k in range(first_gap(tour), remainder.size - 1):
        stop, following = stops[k], stops[k + 1]
        if vehicle.timed and (stop.earliest > action.closes or following.latest < action.opens):
            continue
        detour = least_links(vehicle, stop.location, head, following.location)
        detour -= stop.cost if stop.cost < inf else 0.0
        if not detour < remainder.detour or stop.room < segment.stock:
            continue
        clock = _leaves(remainder, head, stop.location, stop.earliest)
        if not is_empty(segment.tail):
            _scan_tail(remainder, segment, k, detour, clock)
        elif _reaches(remainder, head.exit, clock, k + 1) < inf:
            remainder.detour = detour
            remainder.head_gap = remainder.tail_gap = stop.position


@linked
def _scan_tail(
    remainder: Remainder, segment: Segment, gap: int, opening: float, clock: float
) -> None:
    """The head follows the stop `gap` at a detour of `opening`, and is left at `clock`."""
    tour, stops, tail, here = remainder.tour, remainder.stops, segment.tail, segment.head.exit
    for k in range(gap, remainder.size - 1):
        there, arrives = stops[k + 1].location, _reaches(remainder, here, clock, k + 1)
        if arrives == inf:
            return
        direct = stops[k].cost if k > gap else least_leg(tour.vehicle, here, there)
        detour = opening + least_links(tour.vehicle, here, tail, there) - direct
        tour.scratch.ticks += 3
        if detour < remainder.detour:
            leaves = _leaves(remainder, tail, here, clock)
            if leaves == inf:
                return
            if _reaches(remainder, tail.exit, leaves, k + 1) < inf:
                remainder.detour = detour
                remainder.head_gap, remainder.tail_gap = stops[gap].position, stops[k].position
        here = there
        if tour.vehicle.timed:
            clock = departure_after(tour.instance, action_at(tour, stops[k + 1].position), arrives)


@linked
def _leaves(remainder: Remainder, stretch: Stretch, here: int, clock: float) -> float:
    """When a vehicle that sets out from `here` at `clock` is through a stretch, or never."""
    tour, vehicle = remainder.tour, remainder.tour.vehicle
    for k in range(stretch.last - stretch.first + 1 if vehicle.timed else 0):
        position = stretch.last - k if stretch.backwards else stretch.first + k
        action = vehicle.actions[action_in(remainder.walk.solution, stretch, position)]
        arrives = arrival(vehicle.network, here, action.location, clock)
        here, clock = int(action.location), departure_after(tour.instance, action, arrives)
        tour.scratch.ticks += 3
        if clock == inf:
            break
    return clock


@inlined
def _reaches(remainder: Remainder, here: int, clock: float, k: int) -> float:
    """The arrival at the k-th stop; infinite if it is too late."""
    vehicle, stop = remainder.tour.vehicle, remainder.stops[k]
    if not vehicle.timed:
        return 0.0
    arrives = arrival(vehicle.network, here, stop.location, clock) if clock < inf else inf
    return arrives if arrives <= stop.latest else inf
