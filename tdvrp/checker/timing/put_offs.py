"""Pickups and reloads that are put off, so that nobody waits aboard beyond a ride limit.

A ride that is too long can be mended only by loading later. That delays other visits, and may make
other rides too long. Repeating this until all fit gives the earliest times that keep every limit.
"""

import numpy as np

from tdvrp.checker.rules.ride import Ride, rides
from tdvrp.checker.timing.all_starts import SWEEP_EFFORT, Sweep
from tdvrp.checker.timing.timeline import Timeline, timeline

ROUNDS = 40
"""Rides that still push each other later after so many rounds are taken to have no solution."""


def with_put_offs(line: Timeline, move_start: bool = False) -> Timeline:
    """The timeline with the least put-offs. A ride that none can mend stays too long.

    A put-off is the `release` of a visit. Stock of the first trip needs a later start instead.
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
            visits, later = list(line.visits), line.timings[ride.loaded].start + delay
            if ride.loaded:
                visits[ride.loaded] = visits[ride.loaded]._replace(release=later)
            line = timeline(driver, visits, line.start if ride.loaded else later)
        if line is before:
            return line
    return first


def _least_delay(line: Timeline, ride: Ride) -> float | None:
    """How much later the ride must begin so as to fit, if it can while its windows are open."""
    driver, departure = line.driver, line.timings[ride.loaded].departure
    sweep = Sweep(departure, driver.vehicle.shift[1], driver.problem.tolerance)
    for visit in line.visits[ride.loaded + 1 : ride.delivered + 1]:
        sweep.follow(visit)
    driver.effort += SWEEP_EFFORT * (ride.delivered - ride.loaded)
    excess = sweep.times - line.visits[ride.delivered].duration - sweep.starts - ride.limit
    rounding = 8 * float(np.spacing(max(abs(departure), abs(sweep.times[-1]))))
    fitting = np.flatnonzero(excess <= max(driver.problem.tolerance / 2, rounding))
    if not len(fitting):
        return None
    k = int(fitting[0])
    start = sweep.starts[k]
    if k and excess[k] < 0:
        start -= (start - sweep.starts[k - 1]) * excess[k] / (excess[k] - excess[k - 1])
    return float(start - departure) + (0.0 if driver.problem.tolerance and k else rounding)
