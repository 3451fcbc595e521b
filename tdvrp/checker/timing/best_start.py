"""The cheapest start of a route.

Cost is piecewise linear in the start, so the best one is at or just beside a breakpoint. These are
found by composing the route's arrival time functions, and the most promising are then driven.
"""

from collections.abc import Sequence
from math import ulp

from tdvrp.checker.timing.all_starts import Sweep
from tdvrp.checker.timing.schedule import Schedule, drive, span_faults, time_costs
from tdvrp.checker.timing.visits import Driver, Visit


def best_schedule(driver: Driver, visits: Sequence[Visit]) -> Schedule:
    """The cheapest of the schedules that break the fewest rules.

    A stop that is late from every start is reached as early as it can be.
    """
    problem, vehicle = driver.problem, driver.vehicle
    if vehicle.depart == "at_shift_start":
        return drive(driver, visits, vehicle.shift[0])
    earliest = float(max(vehicle.shift[0], visits[0].release))
    sweep = Sweep(earliest, vehicle.shift[1], problem.tolerance)
    for visit in visits[1:]:
        sweep.follow(visit)
    sweep.keep_until(vehicle.shift[1])

    floor = vehicle.fixed_cost + sum(
        min(leg.km.values) * vehicle.cost_per_km + min(leg.toll.values) for _, _, leg, *_ in visits
    )
    rounding = ulp(max(abs(earliest), abs(sweep.times[-1]), 1.0))
    lenient = problem.tolerance + 64 * rounding
    bounds = sorted(
        (
            sweep.faults + sum(1 for _ in span_faults(driver, visits, start, end, lenient)),
            round(floor + sum(time_costs(problem, vehicle, start, end).values()), 9),
            start,
        )
        for start, end in sweep.candidates(vehicle)
    )
    tolerance = problem.tolerance
    steps = (4 * tolerance, 256 * tolerance) if tolerance else (8 * rounding, 4096 * rounding)
    nudges = [0.0, *(sign * step for step in steps for sign in (-1, 1))]
    best = drive(driver, visits, earliest)
    for faults, cost, start in bounds:
        for nudge in nudges:
            noise = 1e-9 + 1e-12 * best.cost
            to_beat = (len(best.faults), best.cost - noise)
            if (faults, cost) >= to_beat:
                return best
            schedule = drive(driver, visits, max(start + nudge, earliest))
            if (len(schedule.faults), schedule.cost) < to_beat:
                best = schedule
    return best
