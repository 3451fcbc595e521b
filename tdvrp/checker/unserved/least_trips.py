"""True lower bounds on trips. A detour by other stops can be faster than the direct road."""

from collections.abc import Callable
from math import inf
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.problem import Problem
from tdvrp.model.travel.arc_rows import ArcRows
from tdvrp.model.travel.arcs import arrival
from tdvrp.model.travel.computed import ALWAYS_STORED, ComputedTable
from tdvrp.model.travel.matrices import Floats, Travel

Measure = Literal["time", "km"]

EFFORT = 8_000_000
"""How many arcs each kind of search may look at in all. Then weaker bounds take over."""
ROW_EFFORT = 1_000
"""What NumPy's overhead for one row counts as."""


class Dijkstra:
    """Dijkstra's algorithm, run only as far as it is asked. Paths lead through `stops` alone."""

    def __init__(
        self, reach: Callable[[int, float], Floats], stops: NDArray[np.bool_], root: int, at: float
    ) -> None:
        self._reach, self._open = reach, stops.copy()
        self._open[root] = True
        self._labels = np.full(len(stops), inf)
        self._labels[root] = at
        self.rows = 0

    def label(self, place: int, most_rows: float = inf) -> float:
        """The least value at `place`, or a lower bound on it if `most_rows` more do not do."""
        limit = self.rows + most_rows
        while True:
            waiting = np.where(self._open, self._labels, inf)
            nearest = int(waiting.argmin())
            if self._labels[place] <= waiting[nearest] or self.rows >= limit:
                return float(min(self._labels[place], waiting[nearest]))
            self._open[nearest] = False
            self.rows += 1
            reached = np.maximum(self._reach(nearest, waiting[nearest]), waiting[nearest])
            np.minimum(self._labels, reached, out=self._labels)


class TripBounds:
    """Bounds on trips under one travel, without the time that stops on the way take."""

    def __init__(self, problem: Problem, travel: Travel) -> None:
        travel = travel.source.floor if travel.source else travel
        self.rows, self._tolerance = ArcRows(travel), problem.tolerance
        places = {place for item in problem.items for place in (item.pickup, item.delivery)}
        places |= {vehicle.reload.at for vehicle in problem.vehicles if vehicle.reload}
        self._stops = np.zeros(travel.size, bool)
        self._stops[[place for place in places if place is not None]] = True
        self._starts = {(vehicle.start, vehicle.shift[0]) for vehicle in problem.vehicles}
        self._depots = {place for v in problem.vehicles for place in (v.start, v.final)}
        self._depots |= {vehicle.reload.at for vehicle in problem.vehicles if vehicle.reload}
        self._searches: dict[tuple[object, ...], Dijkstra] = {}
        self._tables = {"time": travel.times, "km": travel.distances}
        rows = EFFORT // (travel.size + ROW_EFFORT)
        rows = (
            rows if travel.is_computed and travel.size > ALWAYS_STORED else max(rows, travel.size)
        )
        self._rows_left = {
            (depot, timed): rows for depot in (False, True) for timed in (False, True)
        }
        self._rows_left[True, False] *= 2  # out and back

    def arrival(self, origin: int, place: int, departure: float) -> float:
        """Return a lower bound on the arrival at `place`, from `origin` at `departure` on."""

        def reach(here: int, now: float) -> Floats:
            return self.rows.arrivals(here, now - self._tolerance)

        if self._is_direct("time") and origin != place:
            return arrival(self.rows.travel, origin, place, departure - self._tolerance)
        account = ((origin, departure) in self._starts, True)
        bound = self._label(account, ("arrival", origin, departure), reach, place)
        if self._rows_left[account] > 0:
            return bound
        return max(bound, departure + self.least("time", origin, place))

    def least(self, measure: Measure, origin: int, place: int) -> float:
        """Return a lower bound on a trip from `origin` to `place`, at any time of day."""
        arcs = self.rows.least_time if measure == "time" else self.rows.least_km
        if self._is_direct(measure):
            return float(arcs(origin, place))
        if place in self._depots and origin not in self._depots:
            key = (f"{measure} back", place, 0.0)
            return self._label((True, False), key, lambda v, at: at + arcs(slice(None), v), origin)
        account, key = (origin in self._depots, False), (measure, origin, 0.0)
        return self._label(account, key, lambda u, at: at + arcs(u, slice(None)), place)

    def _is_direct(self, measure: Measure) -> bool:
        """Whether it is known that no detour is shorter than the direct road."""
        table = self._tables[measure]
        return (
            isinstance(table, ComputedTable)
            and table.is_metric
            and self.rows.travel.classes is None
        )

    def _label(
        self,
        account: tuple[bool, bool],
        key: tuple[str, int, float],
        reach: Callable[[int, float], Floats],
        place: int,
    ) -> float:
        """Return a search's bound at `place`. Those from depots have rows of their own."""
        if key not in self._searches:
            if self._rows_left[account] <= 0:
                return key[2]
            self._searches[key] = Dijkstra(reach, self._stops, *key[1:])
            self._rows_left[account] -= 1
        search = self._searches[key]
        before = search.rows
        label = search.label(place, self._rows_left[account])
        self._rows_left[account] -= search.rows - before
        return label
