"""The steps of `scheduler`'s proposals: place the breaks, choose a start, and try it."""

from math import inf, nan

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.pricing.composition import compose, quickest_point
from tdvrp.kernels.pricing.labels import best_label
from tdvrp.kernels.pricing.pausing import lift_breaks, take_pauses
from tdvrp.kernels.pricing.placement import place_breaks
from tdvrp.kernels.pricing.starts import cheapest_start_on
from tdvrp.kernels.pricing.timetable import (
    clear_put_offs,
    drive_timetable,
    follow_trail,
    judge_timetable,
)
from tdvrp.kernels.rules.clock.breaks import HAS_MOVED, taken_breaks
from tdvrp.kernels.rules.clock.loading import is_loading
from tdvrp.kernels.rules.clock.ride_limits import BROKEN, KEPT, put_off_rides
from tdvrp.kernels.rules.clock.wait_limit import put_off_trips
from tdvrp.kernels.tour.legs import drive_back
from tdvrp.kernels.tour.pauses import leave_pausing, pauses_in
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import latest_arrival

_PUT_OFFS = 24  # the most rounds of putting pickups off


@linked
def best_start(tour: Tour, early: float) -> float:
    """Return the best start from `early` on for the trial's pauses and deadline costs, or NaN."""
    scratch, vehicle = tour.scratch, tour.vehicle
    if not take_pauses(tour, scratch.trial):
        return nan
    if not compose(tour, early, max(tour.visits[0].latest, early)):
        return nan
    start = scratch.curve.x[quickest_point(scratch.curve)]
    untaken = ~taken_breaks(tour, tour.pauses, tour.pause_count) & ((1 << vehicle.windowed) - 1)
    if len(vehicle.wages) > 0 or untaken:
        return cheapest_start_on(tour, scratch.curve, start)
    return start


@linked
def start_for(tour: Tour, gap: int, clock: float) -> float:
    """The latest start from which the service at a position ends by this time."""
    for position in range(gap, 0, -1):
        clock = latest_arrival(tour.instance, action_at(tour, position), clock)
        first, end = pauses_in(tour, position - 1)
        if first < end:
            clock = leave_pausing(tour, first, end, clock)
        else:
            clock = drive_back(tour, position - 1, clock)
    tour.scratch.ticks += 3 * gap
    return clock


@linked
def place_best(tour: Tour, start: float) -> bool:
    """Give the trial timetable the best breaks for a start."""
    labels = tour.scratch.labels
    if len(tour.vehicle.breaks) == 0:
        return True
    lift_breaks(tour)
    if not place_breaks(tour, start):
        return False
    best = labels.at[best_label(labels)]
    labels.has_skipped |= best.longest < inf
    return follow_trail(tour, best.trail, is_loading(tour))


@linked
def try_start(tour: Tour, start: float, places: bool) -> bool:
    """Drive and judge one start, with the trial's breaks unless it `places` them anew.

    Returns whether windows, rides and waits fit. If not, the trial's end is infinite.
    """
    vehicle, trial = tour.vehicle, tour.scratch.trial
    clear_put_offs(tour)
    if vehicle.interrupts or taken_breaks(tour, trial.pauses, trial.pause_count) & HAS_MOVED:
        places = True  # where such breaks lie depends on the start
    for turn in range(_PUT_OFFS):
        trial.start, trial.end = max(start, trial.times[0].not_before), inf
        if trial.start > action_at(tour, 0).closes:
            break
        if (places or turn > 0) and not place_best(tour, trial.start):
            break
        if not drive_timetable(tour):
            break
        verdict = KEPT
        if len(vehicle.ride_limits) > 0:
            least = turn * trial.slack / _PUT_OFFS + tour.instance.nudge
            verdict = put_off_rides(tour, least if tour.scratch.thorough else 0.0)
        if verdict != BROKEN and vehicle.max_wait < inf:
            verdict = max(verdict, put_off_trips(tour))
        if verdict == KEPT:
            judge_timetable(tour)
            return True
        if verdict == BROKEN:
            break
    trial.end = inf
    return False
