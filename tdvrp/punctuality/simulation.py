"""Each stop's chance of being late, from driving its tour on many simulated days.

On each day a tour sets out as planned and keeps its order. Its legs and services take longer or
shorter as the problem's `Spread` says, and a leg that starts at another time meets the traffic of
that time. Waiting for a window absorbs a delay. A stop that misses its planned window is late,
whatever other windows it has. A delay passes to the tours that wait for it (`waits`). All days are
driven at once, as arrays.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from heapq import merge
from math import inf, log1p, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from tdvrp.checker.routes import vehicle_indices
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Item, Problem, Spread, Window
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.travel import arcs
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.windows import ordered
from tdvrp.model.wording import place_id
from tdvrp.punctuality.waits import Waits

DAYS = 2000

_DRAWS = 101
"""Rows of random numbers, which a longer tour uses again."""

_LONGEST_WAIT_HOURS = 3
"""A late driver waits for a window that opens this soon after the missed one, as after lunch."""


class Outlook(NamedTuple):
    """A stop's chance of being late, and by how much it is reached after its time on each day."""

    chance: float
    delays: Floats


def late_chances(problem: Problem, plan: Plan) -> list[list[float | None]]:
    """Return for each stop of each tour the chance that it misses the window that is planned.

    It is None for all but the pickups and deliveries that have a deadline and still lie ahead.
    """
    simulation = Simulation(as_cut(problem, plan), plan.now)
    return [[each and each.chance for each in own] for own in simulation.drive(plan.tours)]


def is_past(stop: Stop, now: float | None) -> bool:
    """Tell whether a stop had begun at `now`. One with an outcome may stand at that time."""
    return now is not None and (stop.start < now or stop.outcome is not None)


class Simulation:
    """Drives tours. The random numbers are fixed, so a plan always has the same outlook."""

    def __init__(self, problem: Problem, now: float | None = None, seed: int = 0) -> None:
        self.problem, self.spread = problem, problem.spread or Spread()
        self.now = -inf if now is None else now
        self.items = {item.id: item for item in problem.items}
        self.vehicles = vehicle_indices(problem)
        self.places = {place_id(problem, k): k for k in range(problem.travel.size)}
        self.normals = _normals(seed)

    def drive(self, tours: Sequence[Tour]) -> list[list[Outlook | None]]:
        """Return the outlook of each stop of each tour."""
        waits = Waits(self.problem, tours)
        outlooks: list[list[Outlook | None]] = [[None] * len(tour.stops) for tour in tours]
        drives = [
            self._drive(number, tour, waits, outlooks[number])
            for number, tour in enumerate(tours)
            if number in waits.tours or any(map(_has_deadline, tour.stops))
        ]
        for _ in merge(*drives):  # each goes on from a stop that waits once that is the earliest
            pass
        return outlooks

    def _drive(
        self, number: int, tour: Tour, waits: Waits, outlooks: list[Outlook | None]
    ) -> Iterator[float]:
        """Fill in a tour's outlooks, and yield the planned start of each stop that may wait.

        A break on the road counts as a fixed part of its leg.
        """
        travel = self.problem.travel_of(self.problem.vehicles[self.vehicles.get(tour.vehicle, 0)])
        normals = np.roll(self.normals, number, axis=1) if number in waits.tours else self.normals
        pace = _factors(self.spread.tour**2, normals[0])
        before, clock, paused = None, np.zeros(DAYS), 0.0
        for position, stop in enumerate(tour.stops):
            at, row, delays = (number, position), 1 + 2 * position % (_DRAWS - 1), np.zeros(DAYS)
            if stop.during:
                paused += (stop.departure - stop.start) * (stop.during == "driving")
                continue
            if is_past(stop, self.now) or stop.departure == inf:
                before, clock, paused = stop, np.full(DAYS, stop.departure), 0.0
                continue
            if before is not None:
                planned, actual = self._leg(travel, before, stop, clock, paused)
                delays = clock - (before.departure + planned)
                if planned or isinstance(actual, np.ndarray):
                    delays += actual * pace * self._leg_factors(actual, normals[row])
            ready = self._ready(stop, stop.arrival + delays)
            if at in waits.stops:
                waits.starts[at] = ready = np.maximum(ready, stop.start)
                yield stop.start
                waits.starts[at] = ready = waits.until(at)
                delays = np.maximum(delays, ready - stop.start)
            clock, chance = self._serve(stop, ready, normals[row + 1])
            outlooks[position] = None if chance is None else Outlook(chance, delays)
            before, paused = stop, 0.0
            if at in waits.stops:
                waits.ends[at] = clock

    def _leg(
        self, travel: Travel, origin: Stop, goal: Stop, clock: Floats, paused: float
    ) -> tuple[float, Floats | float]:
        """Return the driving that lies ahead on a leg: as planned, and when leaving at `clock`."""
        ahead = max(goal.arrival - max(origin.departure, self.now) - paused, 0.0)
        ends = self.places.get(origin.location or ""), self.places.get(goal.location or "")
        if ends[0] is None or ends[1] is None:
            return ahead, ahead
        curve = arcs.curve(travel, ends[0], ends[1])
        if not curve.xs:
            return ahead, ahead
        margin = max(self.problem.tolerance, 1e-9)  # who leaves at a step is still before it
        whole = curve.at(origin.departure, margin) - origin.departure
        planned = min(whole, ahead)  # parking is no driving
        if len(curve.xs) == 1:
            return planned, planned
        xs = np.array(curve.xs)
        actual = np.interp(clock, xs + margin, curve.ys - xs)
        return planned, np.maximum(actual + (planned - whole), 0.0)

    def _leg_factors(self, durations: Floats | float, normals: Floats) -> Floats:
        """Return by how much a leg is off on each day. A long one is off by a smaller share."""
        mean = durations.sum() / DAYS if isinstance(durations, np.ndarray) else durations
        minutes = max(mean * 60 / self.problem.hour, 0.1)
        return _factors(self.spread.leg**2 * 10 / minutes, normals)

    def _ready(self, stop: Stop, arrivals: Floats) -> Floats:
        """Return when a stop can start. One that waits in the plan keeps its time."""
        if stop.start > stop.arrival or stop.action == "reload":
            return np.maximum(arrivals, stop.start)
        item = self.items.get(stop.item or "")
        release = item.release if item and stop.action == "pickup" else -inf
        opens = stop.window[0] if stop.window and stop.action != "start" else -inf
        return np.maximum(arrivals, max(release, opens))

    def _serve(self, stop: Stop, ready: Floats, normals: Floats) -> tuple[Floats, float | None]:
        """Return the departures, and the chance of a late start if there is a deadline."""
        item, duration = self.items.get(stop.item or ""), stop.departure - stop.start
        if item is None:
            return ready + duration, None
        variance = self.spread.service**2
        durations = duration * _factors(variance, normals) if variance else duration
        if stop.window is None or stop.window[1] == inf:
            return ready + durations, None
        missed = np.count_nonzero(ready > stop.window[1] + self.problem.tolerance)
        if missed:
            ready = self._next_starts(item, stop.action, stop.window, ready)
        return ready + durations, int(missed) / DAYS

    def _next_starts(self, item: Item, action: str, planned: Window, ready: Floats) -> Floats:
        """Return when late services start: in the next window if that is near, or else at once."""
        given = item.pickup_window if action == "pickup" else item.delivery_window
        closes = planned[1]
        for window in ordered(given):
            if window[0] > closes:
                if window[0] - closes > _LONGEST_WAIT_HOURS * self.problem.hour:
                    break
                refused = ready > closes + item.max_late + self.problem.tolerance
                ready, closes = np.where(refused, np.maximum(ready, window[0]), ready), window[1]
        return ready


def _has_deadline(stop: Stop) -> bool:
    return stop.item is not None and stop.window is not None and stop.window[1] < inf


def _factors(variance: float, normals: Floats) -> Floats:
    """Return log-normal factors with the mean 1 and this variance."""
    spread = log1p(variance)
    return np.exp(sqrt(spread) * normals - spread / 2)


@cache
def _normals(seed: int) -> Floats:
    """Return rows of evenly spaced quantiles, each in its own order: Latin hypercube sampling."""
    quantiles = list(map(NormalDist().inv_cdf, ((day + 0.5) / DAYS for day in range(DAYS))))
    return np.random.default_rng(seed).permuted(np.tile(quantiles, (_DRAWS, 1)), axis=1)
