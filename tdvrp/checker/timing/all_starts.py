"""A route's times for all of its starts at once."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from tdvrp.checker.timing.timeline import interpolated, last_starts, serve
from tdvrp.checker.timing.visits import Visit, interrupted
from tdvrp.model.problem import Vehicle
from tdvrp.model.travel.arcs import ArcCurve
from tdvrp.model.travel.matrices import Floats

SWEEP_EFFORT = 15
"""What it counts as in `Driver.effort` to follow one visit for all starts."""


class StartSweep:
    """The time so far as a function of the start: a line through (`starts[k]`, `times[k]`).

    `marks` are starts at which a toll, a distance or a deadline cost changes. `bends` are starts
    at which an earlier time bends, although a wait has since hidden that. `faults` counts the
    visits that break a rule whatever the start.
    """

    def __init__(self, earliest: float, latest: float, tolerance: float) -> None:
        self.starts = np.array([earliest, max(earliest, latest)], float)
        self.times = self.starts.copy()
        self.tolerance = tolerance
        self.marks: list[float] = []
        self.bends: list[Floats] = []
        self.faults = 0

    def wait_for(self, time: float) -> None:
        """Go on no earlier than `time`."""
        if time > self.times[0]:
            self._compose([time], [time], partial(np.maximum, time))

    def follow(self, visit: Visit) -> None:
        """Drive to `visit` and carry it out."""
        leg = visit.leg
        self._mark([*leg.km.times[1:], *leg.toll.times[1:]])
        if len(leg.curve.xs) > 1:
            xs, ys = np.array(leg.curve)
            self._compose(xs, ys, partial(_along, xs, ys))
        elif leg.curve.xs:
            self.times += leg.curve.ys[0] - leg.curve.xs[0]
        elif interrupted(visit.step) != "driving":
            self.faults += 1
        self.times += leg.parking
        self.wait_for(visit.release)
        if isfinite(visit.deadline):
            self.faults += self.keep_until(visit.deadline)
        if visit.windows:
            self._serve_in_windows(visit)
        else:
            self.times += visit.duration

    def keep_until(self, deadline: float) -> bool:
        """Drop the starts that pass `deadline`. If all do, keep the least late, and say so."""
        missed = bool(self.times[0] > deadline + self.tolerance)
        deadline = max(deadline, self.times[0])
        kept = int(self.times.searchsorted(deadline + self.tolerance, "right"))
        if kept < len(self.times):
            if self.times[kept - 1] < deadline:
                self.starts[kept], self.times[kept] = self._start_for(deadline, kept), deadline
                kept += 1
            self.starts, self.times = self.starts[:kept], self.times[:kept]
        return missed

    def candidates(self, vehicle: Vehicle, unpaid: float) -> Iterator[tuple[float, float]]:
        """The (start, end) pairs between which the tour's start and end cross no threshold."""
        wage_changes = [time for time, _ in vehicle.extra_per_hour]
        self._mark([*wage_changes, *(rest.window[0] for rest in vehicle.breaks)])
        starts = {*self.marks, *wage_changes, *(rest.window[1] for rest in vehicle.breaks)}
        durations = [vehicle.max_duration, *(rest.after for rest in vehicle.breaks)]
        durations += [vehicle.overtime.after + unpaid] if vehicle.overtime else []
        durations += [vehicle.min_paid + unpaid] if vehicle.min_paid else []
        for duration in filter(isfinite, durations):
            over = self.times - self.starts - duration
            k = np.flatnonzero(over[:-1] * over[1:] < 0)
            share = over[k] / (over[k] - over[k + 1])
            starts.update((self.starts[k] + share * (self.starts[k + 1] - self.starts[k])).tolist())
        end = ArcCurve(self.starts.tolist(), self.times.tolist())
        yield from zip(*end, strict=True)
        yield from ((x, end.at(x)) for x in starts if end.xs[0] < x < end.xs[-1])

    def _serve_in_windows(self, visit: Visit) -> None:
        ends = last_starts(visit)
        self.faults += self.keep_until(ends[-1])
        offsets = [offset for offset, _ in visit.item.deadline_costs] if visit.item else []
        offsets += [0.0] if visit.item and visit.item.late_per_minute else []
        self._mark([*ends[:-1], *(end + offset for _, end in visit.windows for offset in offsets)])
        knots = [(opens, serve(visit, opens, 0.0).departure) for opens, _ in visit.windows]
        for end, (opens, _) in zip(ends, visit.windows[1:], strict=False):
            done = serve(visit, end, 0.0).departure
            knots += [(end, done), (end, max(done, opens + visit.duration))]

        def departures(times: Floats) -> Floats:
            done = np.empty_like(times)
            bounds = [0, *times.searchsorted(ends[:-1], "right"), len(times)]
            for window, first, last in zip(visit.windows, bounds, bounds[1:], strict=False):
                start = np.maximum(times[first:last], window[0])
                done[first:last] = start + visit.duration
                if self.tolerance == 0 and 0 < window[1] - window[0] < np.inf:
                    inside = start < window[1]
                    done[first:last][inside] = interpolated(window, start[inside], visit.duration)
            return done

        xs, ys = zip(*sorted(knots), strict=True)
        self._compose(xs, ys, departures)

    def _compose(self, xs: ArrayLike, ys: ArrayLike, function: Callable[[Floats], Floats]) -> None:
        """Apply a rising `function` with these breakpoints, whose lower value counts at a step."""
        xs, ys = np.asarray(xs), np.asarray(ys)
        if self.tolerance:
            knots = xs.take(xs.searchsorted(self.times - self.tolerance), mode="clip")
            forgiven = (knots <= self.times) & (self.times - self.tolerance <= knots)
            self.times = np.where(forgiven, knots, self.times)
        starts, times = self.starts, function(self.times)
        crossed = slice(*xs.searchsorted((self.times[0], self.times[-1])))
        if crossed.start < crossed.stop:
            after = self.times.searchsorted(xs[crossed], "right")
            order = np.concatenate((np.arange(len(times)), after - 0.5)).argsort(kind="stable")
            starts = np.concatenate((starts, self._start_for(xs[crossed], after)))[order]
            times = np.concatenate((times, ys[crossed]))[order]
        times = np.maximum.accumulate(times)
        needed = np.ones(len(times), bool)
        needed[1:-1] = times[:-2] < times[2:]
        self.bends.append(starts[~needed])
        self.starts, self.times = starts[needed], times[needed]

    def _mark(self, times: Sequence[float]) -> None:
        for time in times:
            if self.times[0] < time <= self.times[-1]:
                self.marks.append(float(self._start_for(time, self.times.searchsorted(time))))
            if self.times[0] <= time < self.times[-1]:
                after = self.times.searchsorted(time, "right")
                self.marks.append(float(self._start_for(time, after)))

    def _start_for(self, time: float | Floats, k: ArrayLike) -> Floats:
        """The start that leads to `time`, which lies between the points `k - 1` and `k`."""
        k = np.asarray(k)
        earlier, before = self.times[k - 1], self.starts[k - 1]
        share = (time - earlier) / (self.times[k] - earlier)
        return np.minimum(before + share * (self.starts[k] - before), self.starts[k])


def _along(xs: Floats, ys: Floats, times: Floats) -> Floats:
    """Return `ArcCurve.at` for rising `times`, rounded in the same way."""
    first, last = xs[0], xs[-1]
    begin, end = times.searchsorted((first, last), "right")
    inner = times[begin:end]
    k = xs.searchsorted(inner)
    between = ys[k - 1] + (inner - xs[k - 1]) / (xs[k] - xs[k - 1]) * (ys[k] - ys[k - 1])
    before = np.where(times[:begin] == first, ys[0], times[:begin] + (ys[0] - first))
    between = np.where(inner == xs[k], ys[k], between)
    return np.concatenate((before, between, times[end:] + (ys[-1] - last)))
