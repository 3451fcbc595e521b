"""Starts, reloads and pickups that are put off, so that no ride and no wait is too long.

A ride that is too long can be mended only by loading later, and a wait by beginning its trip later.
That delays other visits, and may break other limits. Repeating this until all fit gives the
earliest times that keep every limit.
"""

from math import inf

import numpy as np

from tdvrp.checker.rules.ride import LimitedRide, rides
from tdvrp.checker.rules.waits import Wait, long_waits
from tdvrp.checker.timing.all_starts import SWEEP_EFFORT, StartSweep
from tdvrp.checker.timing.timeline import Timeline, timeline
from tdvrp.model.travel.matrices import Floats

ROUNDS = 40
"""Limits that still push each other later after so many rounds are taken to have no solution."""


def with_put_offs(line: Timeline, move_start: bool = False) -> Timeline:
    """The timeline with the least put-offs. A ride or wait that none can mend stays too long.

    A put-off is the `release` of a visit. The first trip needs a later start instead.
    """
    driver, first = line.driver, line
    tolerance = driver.problem.tolerance
    mendable = [ride for ride in rides(driver, line.visits) if ride.loaded or move_start]
    for _ in range(ROUNDS):
        before = line
        for ride in [*reversed(mendable)]:
            if ride.excess(line.timings) <= tolerance:
                continue
            delay = _least_delay(line, ride)
            if delay is None:
                mendable.remove(ride)
                continue
            line = _delayed(line, ride.loaded, delay)
        for wait in long_waits(line):
            if (wait.trip or move_start) and (delay := _delay_for(line, wait)):
                line = _delayed(line, wait.trip, delay)
                break
        if line is before:
            return line
    return first


def _delayed(line: Timeline, position: int, delay: float) -> Timeline:
    visits, later = list(line.visits), line.timings[position].start + delay
    if position:
        visits[position] = visits[position]._replace(release=later)
    return timeline(line.driver, visits, line.start if position else later)


def _delay_for(line: Timeline, wait: Wait) -> float | None:
    """Return how much later its trip must begin to shorten the wait enough, if windows allow it."""
    driver, departure = line.driver, line.timings[wait.trip].departure
    tolerance = driver.problem.tolerance
    sweep = StartSweep(departure, driver.vehicle.shift[1], tolerance)
    for position in range(wait.trip + 1, wait.until + 1):
        visit = line.visits[position]
        sweep.follow(visit._replace(windows=(), release=-inf) if position > wait.since else visit)
    driver.effort += SWEEP_EFFORT * (wait.until - wait.trip)
    done = line.timings[wait.until].start + line.visits[wait.until].duration
    return _first_fit(sweep, done - driver.vehicle.max_wait - sweep.times, departure, tolerance)


def _least_delay(line: Timeline, ride: LimitedRide) -> float | None:
    """How much later the ride must begin so as to fit, if it can while its windows are open."""
    driver, departure = line.driver, line.timings[ride.loaded].departure
    sweep = StartSweep(departure, driver.vehicle.shift[1], driver.problem.tolerance)
    for visit in line.visits[ride.loaded + 1 : ride.delivered + 1]:
        sweep.follow(visit)
    driver.effort += SWEEP_EFFORT * (ride.delivered - ride.loaded)
    excess = sweep.times - line.visits[ride.delivered].duration - sweep.starts - ride.limit
    return _first_fit(sweep, excess, departure, driver.problem.tolerance)


def _first_fit(
    sweep: StartSweep, excess: Floats, departure: float, tolerance: float
) -> float | None:
    """Return the least delay of a departure at which the excess over a limit has fallen to 0."""
    rounding = 8 * float(np.spacing(max(abs(departure), abs(sweep.times[-1]))))
    fitting = np.flatnonzero(excess <= max(tolerance / 2, rounding))
    if not len(fitting):
        return None
    k = int(fitting[0])
    start = sweep.starts[k]
    if k and excess[k] < 0:
        start -= (start - sweep.starts[k - 1]) * excess[k] / (excess[k] - excess[k - 1])
    if k and sweep.starts[k] == sweep.starts[k - 1]:  # at a step, the lower value counts
        return float(start - departure) + 4 * tolerance + rounding
    return float(start - departure) + (0.0 if tolerance and k else rounding)
