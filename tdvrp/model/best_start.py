"""The cheapest start of a route.

Cost is piecewise linear in the start, so the best one is at or just beside a breakpoint. These are
found by composing the route's arrival time functions, and the most promising are then driven.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import inf, isfinite, ulp

from tdvrp.model.arcs import Curve
from tdvrp.model.problem import Vehicle
from tdvrp.model.schedule import Schedule, drive, grace, serve, span_faults, time_costs
from tdvrp.model.visits import Driver, Visit


def best_schedule(driver: Driver, visits: Sequence[Visit]) -> Schedule:
    """The cheapest of the schedules that break the fewest rules.

    A stop that is late from every start is reached as early as it can be.
    """
    problem, vehicle = driver.problem, driver.vehicle
    if vehicle.depart == "at_shift_start":
        return drive(driver, visits, vehicle.shift[0])
    sweep = Sweep(max(vehicle.shift[0], visits[0].release), vehicle.shift[1], problem.tolerance)
    for visit in visits[1:]:
        sweep.follow(visit)
    sweep.keep_until(vehicle.shift[1])

    floor = vehicle.fixed_cost + sum(
        min(leg.km.values) * vehicle.cost_per_km + min(leg.toll.values) for _, _, leg, *_ in visits
    )
    rounding = ulp(max(abs(sweep.starts[0]), abs(sweep.times[-1]), 1.0))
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
    best = drive(driver, visits, sweep.starts[0])
    for faults, cost, start in bounds:
        for nudge in nudges:
            noise = 1e-9 + 1e-12 * best.cost
            to_beat = (len(best.faults), best.cost - noise)
            if (faults, cost) >= to_beat:
                return best
            schedule = drive(driver, visits, max(start + nudge, sweep.starts[0]))
            if (len(schedule.faults), schedule.cost) < to_beat:
                best = schedule
    return best


class Sweep:
    """The time so far as a function of the start: a line through (`starts[k]`, `times[k]`).

    `marks` are starts at which a toll, a distance or a deadline cost changes. `faults` counts the
    visits that break a rule whatever the start.
    """

    def __init__(self, earliest: float, latest: float, tolerance: float) -> None:
        self.starts = [earliest, latest] if earliest < latest else [earliest]
        self.times = list(self.starts)
        self.tolerance = tolerance
        self.marks: list[float] = []
        self.faults = 0

    def follow(self, visit: Visit) -> None:
        """Drive to `visit` and carry it out."""
        leg = visit.leg
        self._mark([*leg.km.times[1:], *leg.toll.times[1:]])
        if leg.curve.xs:
            self._compose(leg.curve.xs if len(leg.curve.xs) > 1 else (), self._along(leg.curve))
        else:
            self.faults += 1
        if leg.parking:
            self.times = [time + leg.parking for time in self.times]
        if visit.release > self.times[0]:
            self._compose([visit.release], lambda time: [max(time, visit.release)])

        ends = [closes + grace(visit) for _, closes in visit.windows]
        if ends:
            self.faults += self.keep_until(ends[-1])
        if visit.item is not None:
            offsets = [offset for offset, _ in visit.item.deadline_costs]
            self._mark([closes + offset for _, closes in visit.windows for offset in offsets])
            self._mark(ends[:-1])

        def departures(time: float) -> list[float]:
            done = serve(visit, time, self.tolerance).departure
            if time not in ends[:-1]:
                return [done]
            opens = visit.windows[ends.index(time) + 1][0]
            return [done, max(done, opens + visit.duration)]

        self._compose(sorted([*(opens for opens, _ in visit.windows), *ends[:-1]]), departures)

    def keep_until(self, deadline: float) -> bool:
        """Drop the starts that pass `deadline`. If all do, keep the least late, and say so."""
        missed = self.times[0] > deadline + self.tolerance
        deadline = max(deadline, self.times[0])
        kept = bisect_right(self.times, deadline + self.tolerance)
        if kept < len(self.times):
            crossing = [deadline] if self.times[kept - 1] < deadline else []
            self.starts[kept:] = [self._start_for(time, kept) for time in crossing]
            self.times[kept:] = crossing
        return missed

    def candidates(self, vehicle: Vehicle) -> Iterator[tuple[float, float]]:
        """The (start, end) pairs between which cost is linear and the same rules are broken."""
        wage_changes = [time for time, _ in vehicle.extra_per_hour]
        self._mark([*wage_changes, *(rest.window[0] for rest in vehicle.breaks)])
        starts = {*self.marks, *wage_changes, *(rest.window[1] for rest in vehicle.breaks)}
        durations = [vehicle.max_duration, *(rest.after for rest in vehicle.breaks)]
        durations += [vehicle.overtime.after] if vehicle.overtime else []
        points = list(zip(self.starts, self.times, strict=True))
        for duration in filter(isfinite, durations):
            for (x0, y0), (x1, y1) in pairwise(points):
                before, after = y0 - x0 - duration, y1 - x1 - duration
                if before * after < 0:
                    starts.add(x0 + before / (before - after) * (x1 - x0))
        yield from points
        end = Curve(self.starts, self.times)
        yield from ((x, end.at(x)) for x in starts if self.starts[0] < x < self.starts[-1])

    def _along(self, curve: Curve) -> Callable[[float], Sequence[float]]:
        def arrivals(time: float) -> Sequence[float]:
            first, last = bisect_left(curve.xs, time), bisect_right(curve.xs, time)
            return curve.ys[first:last] or [curve.at(time, self.tolerance)]

        return arrivals

    def _compose(self, knots: Sequence[float], values: Callable[[float], Sequence[float]]) -> None:
        """Apply a function that is linear between `knots`, and has several `values` at a step."""
        starts: list[float] = []
        times: list[float] = []
        points = list(self._split(knots))
        # A step's upper value is reached only by times that go on beyond the step.
        for (start, time), (_, later) in zip(points, [*points[1:], points[-1]], strict=True):
            reached = values(time)
            for value in reached if later > time else reached[:1]:
                if len(times) > 1 and value <= times[-2] == times[-1]:
                    starts[-1] = start
                else:
                    starts.append(start)
                    times.append(max(value, times[-1]) if times else value)
        self.starts, self.times = starts, times

    def _split(self, knots: Sequence[float]) -> Iterator[tuple[float, float]]:
        """The line's points, and one more wherever it crosses one of the sorted `knots`."""
        k, previous = bisect_right(knots, self.times[0]), -inf
        for position, time in enumerate(self.times):
            while k < len(knots) and knots[k] <= time:
                if previous < knots[k] < time:
                    yield self._start_for(knots[k], position), knots[k]
                previous = knots[k]
                k += 1
            forgiven = k > 0 and time - knots[k - 1] <= self.tolerance
            yield self.starts[position], knots[k - 1] if forgiven else time

    def _mark(self, times: Sequence[float]) -> None:
        for time in times:
            if self.times[0] < time <= self.times[-1]:
                self.marks.append(self._start_for(time, bisect_left(self.times, time)))
            if self.times[0] <= time < self.times[-1]:
                self.marks.append(self._start_for(time, bisect_right(self.times, time)))

    def _start_for(self, time: float, k: int) -> float:
        """The start that leads to `time`, which lies between the points `k - 1` and `k`."""
        share = (time - self.times[k - 1]) / (self.times[k] - self.times[k - 1])
        start = self.starts[k - 1] + share * (self.starts[k] - self.starts[k - 1])
        return min(start, self.starts[k])
