"""The cheapest start of a route.

Cost is piecewise linear in the start, so the best one is at or just beside a breakpoint. These are
found by composing the route's arrival time functions, and the most promising are then driven.
Rules on the time between two visits add breakpoints of their own, where a threshold passes 0. A
price on squared hours bends the pieces into parabolas, whose lowest points are tried too.
"""

from bisect import bisect, insort
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf, ulp

import numpy as np

from tdvrp.checker.rules.balance import balance_cost
from tdvrp.checker.rules.breaks import missed_breaks
from tdvrp.checker.rules.limits import overruns
from tdvrp.checker.rules.pay import time_costs
from tdvrp.checker.rules.register import thresholds
from tdvrp.checker.rules.territories import territory_cost
from tdvrp.checker.timing.all_starts import SWEEP_EFFORT, StartSweep
from tdvrp.checker.timing.preference import SAME_COST, merit_of, preferred
from tdvrp.checker.timing.put_offs import with_put_offs
from tdvrp.checker.timing.schedule import Schedule, judge
from tdvrp.checker.timing.timeline import Timeline, timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.travel.arcs import ArcCurve

_SAFER = 40  # the most starts that are driven to see whether they have more time to spare


def best_schedule(
    driver: Driver, visits: Sequence[Visit], tries: float = inf, likely: float | None = None
) -> Schedule:
    """The cheapest of the schedules that break the fewest rules, with the least put-offs.

    A stop that is late from every start is reached as early as it can be. Besides the earliest
    start and a `likely` one, at most `tries` are driven. Without that limit, the schedule has the
    most time to spare among those that cost the same.
    """
    vehicle = driver.vehicle
    if vehicle.depart == "at_shift_start":
        return judge(with_put_offs(timeline(driver, visits, vehicle.shift[0])))
    earliest = float(max(vehicle.shift[0], visits[0].release))
    if driver.loads_at > -inf:
        return judge(with_put_offs(timeline(driver, visits, earliest)))
    first = with_put_offs(timeline(driver, visits, earliest), move_start=True)
    known = [judge(first)]
    if likely is not None and likely > first.start:
        known.append(judge(with_put_offs(timeline(driver, visits, likely))))
    best = min(known, key=lambda schedule: (len(schedule.faults), schedule.cost))
    if tries <= 0:
        return best
    search = StartSearch(first, best, tries)
    search.try_breakpoints()
    if vehicle.balance.hours or thresholds(first):
        search.try_pieces()
    if tries == inf and not driver.problem.benchmark and not search.best.faults:
        return search.safest()
    return search.best


def _fees_rise(line: Timeline) -> bool:
    """Whether lateness never costs less from a later start."""
    items = [visit.item for visit in line.visits if visit.item]
    steps = (pair for item in items for pair in pairwise(item.deadline_costs))
    is_plain = all(len(visit.windows) < 2 for visit in line.visits) and not thresholds(line)
    return is_plain and all(earlier[1] <= later[1] for earlier, later in steps)


class StartSearch:
    """Looks for a better start than that of `best`. The timeline `first` has the earliest."""

    def __init__(self, first: Timeline, best: Schedule, tries: float) -> None:
        self.driver, self.visits, self.earliest = first.driver, first.visits, first.start
        self.best, self.tries = best, tries
        vehicle, tolerance = self.driver.vehicle, self.driver.problem.tolerance
        self.sweep = StartSweep(first.start, vehicle.shift[1], tolerance)
        self.sweep.times += self.visits[0].duration
        for visit in self.visits[1:]:
            self.sweep.follow(visit)
        self.sweep.keep_until(vehicle.shift[1])
        self.driver.effort += SWEEP_EFFORT * len(self.visits)

        self.unpaid = sum(v.rest.duration for v in self.visits if v.rest and not v.rest.paid)
        self.candidates = list(self.sweep.candidates(vehicle, self.unpaid))
        self.fees, self.fees_rise = [(-inf, 0.0)], _fees_rise(first)
        self._note_fees(best)
        self.bounds: dict[float, float] = {}
        self.stops = sum(visit.item is not None for visit in self.visits)
        self.floor = vehicle.fixed_cost + territory_cost(vehicle, self.visits)
        for _, _, leg, *_ in self.visits:
            self.floor += min(leg.km.values) * vehicle.cost_per_km + min(leg.toll.values)
        rounding = ulp(max(abs(first.start), abs(self.sweep.times[-1]), 1.0))
        self.lenient = tolerance + 64 * rounding
        self.nudges = (4 * tolerance, 256 * tolerance)
        if not tolerance:
            self.nudges = (8 * rounding, 4096 * rounding)

    def try_breakpoints(self) -> None:
        """Try the breakpoints of the tour's end, in the order of their lower bounds."""
        bounds = sorted(
            (self._least_faults(start, end), self._least_cost((start, end)), start)
            for start, end in self.candidates
        )
        self.bounds = {start: cost for faults, cost, start in bounds if not faults}
        for faults, cost, start in bounds:
            if not self._may_win(faults, cost):
                return
            self._try_near(start, faults, cost)

    def try_pieces(self) -> None:
        """Try the starts between breakpoints at which a threshold passes 0, or cost is least."""
        end = ArcCurve(self.sweep.starts.tolist(), self.sweep.times.tolist())
        starts = {x for x, _ in self.candidates}.union(*(b.tolist() for b in self.sweep.bends))
        points = [(x, end.at(x)) for x in sorted(starts) if x <= end.xs[-1]]
        pieces = sorted((self._least_cost(a, b), a[0], b[0]) for a, b in pairwise(points))
        for cost, left, right in pieces:
            if not self._may_win(self.sweep.faults, cost):
                return
            cuts = [left, *sorted(self._crossings(left, right)), right]
            for start in cuts:
                self._try_near(start, self.sweep.faults, cost)
            for piece in pairwise(cuts) if self.driver.vehicle.balance.hours else ():
                self._try_vertex(*piece)

    def safest(self) -> Schedule:
        """Return the schedule with the most time to spare, of those that cost the least."""
        driver, ceiling = self.driver, self.best.cost + SAME_COST
        starts = {
            start
            for start, cost in self.bounds.items()
            if cost + self._least_fees(start) <= ceiling
        }
        if driver.vehicle.min_paid or not driver.vehicle.cost_per_hour:  # a wait may be free
            bends = (start for some in self.sweep.bends for start in some.tolist())
            starts.update(start for start in bends if start <= self.sweep.starts[-1])
        hopeful = sorted(starts - {self.best.timings[0].arrival})
        lines = (timeline(driver, self.visits, x) for x in hopeful[:: len(hopeful) // _SAFER + 1])
        schedules = [self.best, *(judge(with_put_offs(line)) for line in lines)]
        merits = [merit_of(driver, self.visits, schedule) for schedule in schedules]
        return schedules[preferred(driver.problem, [s._replace(early_breaks=0) for s in merits])]

    def _crossings(self, left: float, right: float) -> Iterator[float]:
        """Yield the starts between two breakpoints at which a threshold passes 0.

        Thresholds are linear there, but may jump at the breakpoints themselves.
        """
        inner = left + (right - left) / 4, right - (right - left) / 4
        self.tries -= 2
        lines = (timeline(self.driver, self.visits, start) for start in inner)
        for first, second in zip(*map(thresholds, lines), strict=True):
            if abs(first - second) > self.lenient and np.isfinite(first - second):
                start = inner[0] + (inner[1] - inner[0]) * first / (first - second)
                if left < start < right:
                    yield start

    def _try_vertex(self, left: float, right: float) -> None:
        middle, step = (left + right) / 2, (right - left) / 4
        before, at, after = (self._try(middle + k * step).cost for k in (-1, 0, 1))
        if (bend := before - 2 * at + after) > 1e-9:
            self._try(min(max(middle + step * (before - after) / (2 * bend), left), right))

    def _try_near(self, start: float, faults: int, cost: float) -> None:
        """Try `start` and its neighbours, as long as these lower bounds leave hope."""
        for nudge in (0.0, *(sign * step for step in self.nudges for sign in (-1, 1))):
            near = max(start + nudge, self.earliest)
            if self._may_win(faults, cost + self._least_fees(near)):
                self._try(near)

    def _try(self, start: float) -> Schedule:
        self.tries -= 1
        schedule = judge(with_put_offs(timeline(self.driver, self.visits, start)))
        self._note_fees(schedule)
        if self._beats(len(schedule.faults), schedule.cost):
            self.best = schedule
        return schedule

    def _note_fees(self, schedule: Schedule) -> None:
        if self.fees_rise:
            fees = schedule.costs["deadlines"] + schedule.costs.get("lateness", 0.0)
            insort(self.fees, (schedule.timings[0].arrival, fees))

    def _least_fees(self, start: float) -> float:
        """Return a lower bound on what lateness costs from this start: what an earlier one paid."""
        return self.fees[bisect(self.fees, (start, inf)) - 1][1]

    def _beats(self, faults: int, cost: float) -> bool:
        noise = 1e-9 + 1e-12 * self.best.cost
        return (faults, cost) < (len(self.best.faults), self.best.cost - noise)

    def _may_win(self, faults: int, cost: float) -> bool:
        return self.tries > 0 and self._beats(faults, cost)

    def _least_faults(self, start: float, end: float) -> int:
        span = start, end, self.lenient
        broken = [*overruns(self.driver, *span), *missed_breaks(self.driver, self.visits, *span)]
        return self.sweep.faults + len(broken)

    def _least_cost(self, *spans: tuple[float, float]) -> float:
        """Return the least cost of a tour whose (start, end) is in or between `spans`."""
        problem, vehicle = self.driver.problem, self.driver.vehicle
        kinds = []
        for start, end in spans:
            costs = time_costs(problem, vehicle, start, end - self.unpaid)
            wages = 0.0 if self.unpaid else costs["wages"]
            balance = balance_cost(self.driver, end - start, self.stops)
            kinds.append((costs["time"] + costs["overtime"], wages, balance))
        return round(self.floor + sum(map(min, zip(*kinds, strict=True))), 9)
