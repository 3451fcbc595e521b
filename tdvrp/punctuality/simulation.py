"""Each stop's chance of being late, from driving its tour on many simulated days.

On each day a tour sets out as planned and keeps its order. Its legs and services take longer or
shorter as the problem's `Spread` says, and a leg that starts at another time meets the traffic of
that time. Waiting for a window absorbs a delay. All days are driven at once, as arrays.
"""

from collections.abc import Iterator
from functools import cache
from math import inf
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from tdvrp.checker.routes import vehicle_indices
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Item, Problem, Spread, Window
from tdvrp.model.travel import arcs
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.windows import ordered
from tdvrp.model.wording import place_id

DAYS = 2000

_DRAWS = 101
"""Rows of random numbers, which a longer tour uses again."""


class Outlook(NamedTuple):
    """A stop's chance of being late, and by how much it is reached after its time on each day."""

    chance: float
    delays: Floats


def late_chances(problem: Problem, plan: Plan) -> list[list[float | None]]:
    """For each stop of each tour, the chance that its service starts after its window has closed.

    It is None for all but the pickups and deliveries that have a deadline and still lie ahead.
    """
    simulation = Simulation(problem, plan.now)
    return [[each and each.chance for each in simulation.drive(tour)] for tour in plan.tours]


class Simulation:
    """Drives tours. The random numbers are fixed, so the same tour always has the same outlook."""

    def __init__(self, problem: Problem, now: float | None = None, seed: int = 0) -> None:
        self.problem, self.spread = problem, problem.spread or Spread()
        self.now = -inf if now is None else now
        self.items = {item.id: item for item in problem.items}
        self.vehicles = vehicle_indices(problem)
        self.places = {place_id(problem, k): k for k in range(problem.travel.size)}
        self.normals = _normals(seed)

    def drive(self, tour: Tour) -> Iterator[Outlook | None]:
        """The outlook of each stop. A break on the road counts as a fixed part of its leg."""
        if not any(map(_has_deadline, tour.stops)):
            yield from [None] * len(tour.stops)
            return
        vehicle = self.problem.vehicles[self.vehicles.get(tour.vehicle, 0)]
        travel = self.problem.travel_of(vehicle)
        pace = _factors(self.spread.tour**2, self.normals[0])
        before, clock, paused = None, np.zeros(DAYS), 0.0
        for position, stop in enumerate(tour.stops):
            outlook = None
            if stop.during:
                paused += (stop.departure - stop.start) * (stop.during == "driving")
            elif before is None or stop.start < self.now or not np.isfinite(stop.departure):
                before, clock, paused = stop, np.full(DAYS, stop.departure), 0.0
            else:
                row = 1 + 2 * position % (_DRAWS - 1)
                planned, actual = self._leg(travel, before, stop, clock, paused)
                delays = (
                    clock - before.departure - planned + actual * pace * self._luck(actual, row)
                )
                clock, chance = self._serve(stop, stop.arrival + delays, self.normals[row + 1])
                outlook = None if chance is None else Outlook(chance, delays)
                before, paused = stop, 0.0
            yield outlook

    def _leg(
        self, travel: Travel, origin: Stop, goal: Stop, clock: Floats, paused: float
    ) -> tuple[float, Floats]:
        """The driving that lies ahead on a leg: as planned, and for the departures at `clock`."""
        ahead = max(goal.arrival - max(origin.departure, self.now) - paused, 0.0)
        ends = self.places.get(origin.location or ""), self.places.get(goal.location or "")
        if ends[0] is None or ends[1] is None:
            return ahead, np.full(DAYS, ahead)
        xs, ys = map(np.array, arcs.curve(travel, ends[0], ends[1]))
        if not len(xs):
            return ahead, np.full(DAYS, ahead)
        whole = float(np.interp(origin.departure, xs, ys - xs))
        planned = min(whole, ahead)  # parking is no driving
        return planned, np.maximum(np.interp(clock, xs, ys - xs) - whole + planned, 0.0)

    def _luck(self, durations: Floats, row: int) -> Floats:
        """Chance events add up along a leg, so a long one is off by a smaller share."""
        minutes = max(float(durations.mean()) * 60 / self.problem.hour, 0.1)
        return _factors(self.spread.leg**2 * 10 / minutes, self.normals[row])

    def _serve(self, stop: Stop, arrivals: Floats, normals: Floats) -> tuple[Floats, float | None]:
        """The departures, and the chance of a late start if there is a deadline."""
        item, duration = self.items.get(stop.item or ""), stop.departure - stop.start
        if stop.start > stop.arrival or stop.action == "reload":
            ready = np.maximum(arrivals, stop.start)
        else:
            release = item.release if item and stop.action == "pickup" else -inf
            ready = np.maximum(arrivals, max(release, stop.window[0] if stop.window else -inf))
        if item is None:
            return ready + duration, None
        durations = duration * _factors(self.spread.service**2, normals)
        if not _has_deadline(stop):
            return ready + durations, None
        opens, closes = _windows_used(item, stop, ready - self.problem.tolerance)
        late = ready > closes + self.problem.tolerance
        return np.maximum(ready, opens) + durations, float(late.mean())


def _has_deadline(stop: Stop) -> bool:
    return stop.item is not None and stop.window is not None and stop.window[1] < inf


def _windows_used(item: Item, stop: Stop, ready: Floats) -> tuple[Floats, Floats]:
    """A vehicle that has missed its window takes the next one, as it would in a plan."""
    assert stop.window is not None
    given = item.pickup_window if stop.action == "pickup" else item.delivery_window
    later: list[Window] = [each for each in ordered(given) if each[0] > stop.window[1]]
    opens, closes = np.array([stop.window, *later]).T
    last_starts = closes[:-1] + item.max_late
    if item.late_per_minute:
        last_starts = np.minimum(last_starts, opens[1:])
    used = np.searchsorted(last_starts, ready)
    return opens[used], closes[used]


def _factors(variance: float, normals: Floats) -> Floats:
    """Log-normal factors with the mean 1 and this variance."""
    spread = np.log1p(variance)
    return np.exp(np.sqrt(spread) * normals - spread / 2)


@cache
def _normals(seed: int) -> Floats:
    """Each row has evenly spaced quantiles in an order of its own: Latin hypercube sampling."""
    quantiles = [NormalDist().inv_cdf((day + 0.5) / DAYS) for day in range(DAYS)]
    return np.random.default_rng(seed).permuted(np.tile(quantiles, (_DRAWS, 1)), axis=1)
