"""The longest time from loading an item to delivering it.

A ride that is too long because of a wait is mended by putting its pickup off, which can lengthen
the rides of others who are aboard. Doing so until all fit gives the earliest valid timetable, as
in Cordeau and Laporte's scheme; under traffic too, since leaving later never arrives earlier.
"""

from math import inf

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.instance import (
    CONSTANT,
    PICKUP,
    STOCK,
    Action,
)
from tdvrp.kernels.rules.rule import KernelRule, Shortcut
from tdvrp.kernels.tour.state import Tour, action_at

KEPT, PUT_OFF, BROKEN = range(3)


@inlined
def ride_limit(tour: Tour, action: Action) -> float:
    """Return the ride limit of an action's item; infinite if it has none."""
    limits = tour.vehicle.ride_limits
    return limits[action.item] if len(limits) > 0 and action.item >= 0 else inf


@inlined
def _boarding(tour: Tour, position: int) -> int:
    """Where the ride began that ends at a position, or -1. Call it for each position in turn."""
    action = action_at(tour, position)
    tour.scratch.position[tour.visits[position].action] = position
    if ride_limit(tour, action) == inf or action.kind == PICKUP:
        return -1
    if action.kind == STOCK:
        return tour.holds[position].trip
    return tour.scratch.position[action.partner]


@linked
def fill_ride_slack(tour: Tour) -> None:
    """Work out `sums.ride_slack` from `sums.work`. A ride's waits and breaks may yet go."""
    sums = tour.sums
    for position in range(1, tour.size - 1):
        boards, action = _boarding(tour, position), action_at(tour, position)
        if boards >= 0:
            ride = sums[position].work - action.service - sums[boards].work
            for gap in range(boards, position):
                sums[gap].ride_slack = min(sums[gap].ride_slack, ride_limit(tour, action) - ride)
            tour.scratch.ticks += (position - boards) // 2


@inlined
def strains_rides(tour: Tour, gap: int, growth: float) -> bool:
    """Whether this much more work in a gap is too much for those aboard, by the tour's sums."""
    return _is_judged(tour) and growth > tour.sums[gap].ride_slack + tour.instance.nudge


@inlined
def rides_too_long(tour: Tour, action: Action, boards: int, gap: int, more: float) -> bool:
    """Whether a new item's ride is, which takes the work between two departures and `more`."""
    if not _is_judged(tour):
        return False
    ride = tour.sums[gap].work - tour.sums[boards].work + more
    return ride > ride_limit(tour, action) + tour.instance.nudge


@inlined
def _is_judged(tour: Tour) -> bool:
    """Whether scans may judge rides by the planned legs. On a tiny problem those say too little."""
    vehicle = tour.vehicle
    if len(vehicle.ride_limits) == 0:
        return False
    return vehicle.network.form == CONSTANT or not tour.instance.tiny


@linked
def put_off_rides(tour: Tour, least: float) -> int:
    """Put off the beginning of each ride that is too long in the trial timetable.

    Where a ride has no wait to give up, only other traffic can help. Then it is put off by at
    `least` so much, or is `BROKEN` if that is 0.
    """
    times, verdict = tour.scratch.trial.times, KEPT
    for position in range(1, tour.size - 1):
        boards = _boarding(tour, position)
        if boards < 0:
            continue
        first, last = times[boards], times[position]
        excess = last.begins - first.ends - ride_limit(tour, action_at(tour, position))
        if excess > tour.instance.grace + tour.instance.slip:
            if last.waited - first.waited <= tour.instance.slip:
                if least == 0.0:
                    return BROKEN
                excess = max(excess, least)
            first.not_before, verdict = max(first.not_before, first.begins + excess), PUT_OFF
    tour.scratch.ticks += tour.size
    return verdict


@linked
def costs(tour: Tour) -> float:
    return 0.0 if put_off_rides(tour, 0.0) == KEPT else inf


RULE = KernelRule(
    lambda _, vehicle: len(vehicle.ride_limits), costs, Shortcut.PLAIN_ESTIMATES, puts_off=True
)
