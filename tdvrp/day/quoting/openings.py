"""A quick look at where in a route an order can go, and what it must at least add there.

Exact prices take a packed tour and a call of the evaluator for each place. This look takes a few
array operations for a whole route, and leaves only a few places that are worth such a price.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.timing.timeline import grace
from tdvrp.checker.timing.visits import Driver, services
from tdvrp.checker.unserved.openings import Gaps
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.rules.stock import can_reload
from tdvrp.model.step import PLACED
from tdvrp.model.travel.arc_rows import ArcRows
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.windows import ordered

SURE_SHARE = 0.7
"""The share of a detour's cost that is counted on. Traffic at other times may save the rest."""


class LeastCosts(NamedTuple):
    """The least that an order adds, by [form of the order, position]: infinity where it cannot go.

    `steps` has that for each of its stops, and `own_trip` for its only stop with a reload.
    """

    steps: Sequence[Floats]
    own_trip: Floats

    def least(self) -> Floats:
        """Return the least for each form of the order, wherever it goes."""
        in_a_trip = np.max([each.min(axis=1) for each in self.steps], axis=0)
        return np.minimum(in_a_trip, self.own_trip.min(axis=1))  # type: ignore[no-any-return]


class Ways:
    """The least time and km between an order's places and the others, at any time of day."""

    def __init__(self, places: NDArray[np.int64]) -> None:
        self._places = places
        self.of = cache(self._of)

    def _of(self, travel: Travel, place: int) -> Floats:
        """Return [to it or from it, time or km, place]. Other places and `ANYWHERE` have 0."""
        ways, others = np.zeros((2, 2, travel.size + 1)), self._places[self._places != place]
        source = travel.source
        rows = _rows_of(travel if source is None or source.is_exact else source.floor)
        ways[0][:, others] = rows.least_of(others, np.full_like(others, place))
        ways[1][:, others] = rows.least_of(np.full_like(others, place), others)
        return ways


_rows_of = lru_cache(maxsize=4)(ArcRows)


class Openings:
    """The gaps between the stops of one route, which `tour` has timed."""

    def __init__(self, problem: Problem, route: Route, tour: Tour) -> None:
        self._index, vehicle = route.vehicle, problem.vehicles[route.vehicle]
        steps = [
            step._replace(not_before=-inf) for step in route.steps if step.action not in PLACED
        ]
        stops = [stop for stop in tour.stops if stop.action not in PLACED]
        rows = {0: (replace(route, steps=steps), replace(tour, stops=stops))}
        driver = Driver(problem, vehicle)
        self._gaps = Gaps(driver, ArcRows(driver.travel), rows)
        self._ends_trip = np.array([*(step.action == "reload" for step in steps), True])
        visits = [stop for stop in tour.stops if not stop.during]
        unused = vehicle.min_paid - (visits[-1].departure - visits[0].arrival)
        self._idle = sum(stop.start - stop.arrival for stop in visits) + max(unused, 0.0)
        self._charges = any(stop.action == "charge" for stop in visits)
        self.places = np.append(self._gaps.gaps["origin"], self._gaps.gaps["place"][-1])

    def bounds(self, problem: Problem, indices: Sequence[int], ways: Ways) -> LeastCosts:
        """Return the bounds for items that differ only in their windows."""
        item, vehicle = problem.items[indices[0]], problem.vehicles[self._index]
        driver, gaps, found = Driver(problem, vehicle), self._gaps.gaps, list[Floats]()
        allowed = self._gaps.below_max_stops(item)
        fits = allowed & self._gaps.roomy(item) & self._gaps.stocked(item)
        for step in services(problem, indices[0]):
            visit = driver.service(step)
            hours = [ordered(getattr(problem.items[k], f"{step.action}_window")) for k in indices]
            spans = np.array([(w[0][0], w[-1][1]) if w else (-inf, inf) for w in hours])
            opens, closes = spans[:, :1], spans[:, 1:] + grace(visit) + problem.tolerance
            way = ways.of(driver.travel, visit.place)
            there, on = way[0][:, gaps["origin"]], way[1][:, gaps["place"]]
            start = np.maximum(gaps["earliest"] + there[0], opens)
            latest = gaps["latest"] + problem.tolerance
            is_timely = (start <= closes) & (start + visit.duration + on[0] <= latest)
            time, km = there + on - (gaps["time"], gaps["km"])
            cost = self._cost(problem, time + visit.duration, km)
            found.append(np.where(is_timely & (allowed if found else fits), cost, inf))
        own_trip = np.full_like(found[0], inf)
        if len(found) == 1 and vehicle.reload and can_reload(vehicle):
            depot, is_open = vehicle.reload.at, self._ends_trip.copy()
            is_open[0] = True
            time, km = way[:, :, depot].sum(axis=0) * (depot == vehicle.start == vehicle.final)
            cost = self._cost(problem, time + visit.duration + vehicle.reload.duration, km)
            own_trip = np.where(is_timely & allowed & is_open, cost, inf)
        return LeastCosts(found, own_trip)

    def _cost(self, problem: Problem, time: Floats, km: Floats) -> Floats:
        """Return the least price of so much more time and way. Waiting takes up time for free."""
        if self._charges:  # a new stop may lie on the way to a station
            return np.zeros_like(time)
        vehicle = problem.vehicles[self._index]
        rate = min(
            vehicle.cost_per_hour, vehicle.overtime.cost_per_hour if vehicle.overtime else inf
        )
        hours = np.clip(time - self._idle, 0.0, 1e9) / problem.hour
        return SURE_SHARE * (rate * hours + vehicle.cost_per_km * np.clip(km, 0.0, 1e9))
