"""The gaps between a plan's stops, as arrays: a quick look at where one more item might fit."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.timing.schedule import drive, grace
from tdvrp.checker.timing.visits import Driver, Visit, services
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import ANYWHERE, Item, Step
from tdvrp.model.travel.arc_rows import ArcRows
from tdvrp.model.travel.matrices import Floats

GAP = np.dtype(
    [
        ("tour", np.int64),
        ("position", np.int64),  # in the route's steps
        ("origin", np.int64),
        ("place", np.int64),
        ("earliest", np.float64),  # departure from `origin`
        ("latest", np.float64),  # arrival at `place`, if all later legs are at their fastest
        ("time", np.float64),
        ("km", np.float64),
    ]
)


class Opening(NamedTuple):
    """Where an item's steps might go, and roughly what that adds to the tour's cost."""

    estimate: float
    tour: int
    positions: tuple[int, ...]


class Gaps:
    """The gaps of some tours of one vehicle type, given as {number: (route, tour)}."""

    def __init__(self, driver: Driver, rows: ArcRows, tours: dict[int, tuple[Route, Tour]]) -> None:
        self.driver, self.rows = driver, rows
        gaps = np.concatenate([self._gaps(number, route) for number, (route, _) in tours.items()])
        self.gaps = {name: np.ascontiguousarray(gaps[name]) for name in GAP.names or ()}
        self.room = {
            dimension: np.concatenate([_room(t, dimension, capacity) for _, t in tours.values()], 1)
            for dimension, capacity in driver.vehicle.capacity.items()
        }

    def most_room(self, item: Item, dimension: str) -> float:
        """The largest size in `dimension` that such an item could have and fit somewhere."""
        return float(self.room[dimension][_carried(item)].max())

    def roomy(self, item: Item) -> NDArray[np.bool_]:
        """The gaps at which the item's size fits."""
        fits = np.ones(len(self.gaps["tour"]), bool)
        for dimension in self.room.keys() & item.size.keys():
            fits &= self.room[dimension][_carried(item)] >= item.size[dimension] - 1e-6
        return fits

    def openings(self, index: int, most: int) -> list[Opening]:
        """The most promising openings that sizes and windows do not rule out at a glance."""
        problem, gaps = self.driver.problem, self.gaps
        roomy = self.roomy(problem.items[index])
        if not roomy.any():
            return []
        visits = [self.driver.service(step) for step in services(problem, index)]
        first = np.where(roomy, self._detours(visits[0]), inf)
        found = []
        last = self._detours(visits[1]) if len(visits) > 1 else None
        for gap in _cheapest(first, most):
            tour, position = int(gaps["tour"][gap]), int(gaps["position"][gap])
            if last is None:
                found.append(Opening(float(first[gap]), tour, (position,)))
                continue
            end = np.searchsorted(gaps["tour"], tour, side="right")
            for later in _cheapest(last[gap:end], 2):
                estimate = float(first[gap] + last[gap + later])
                found.append(Opening(estimate, tour, (position, position + later)))
        return found

    def _detours(self, visit: Visit) -> Floats:
        """The cost of the visit in each gap at the fastest travel, or infinity if that is late."""
        gaps, vehicle, problem = self.gaps, self.driver.vehicle, self.driver.problem
        origins, places = gaps["origin"], gaps["place"]
        at_origin = (origins == visit.place) | (origins == ANYWHERE)
        at_place = (places == visit.place) | (places == ANYWHERE)
        there = np.where(at_origin, 0, self.rows.least_time(origins, visit.place))
        on = np.where(at_place, 0, self.rows.least_time(visit.place, places)) + visit.duration
        ready = np.maximum(gaps["earliest"] + there, visit.release)
        timely = np.zeros(len(ready), bool)
        for opens, closes in visit.windows or [(-inf, inf)]:
            start = np.maximum(ready, opens) - problem.tolerance
            timely |= (start <= closes + grace(visit)) & (start + on <= gaps["latest"])
        costs = (
            np.where(timely, there + on - gaps["time"], 0) * vehicle.cost_per_hour / problem.hour
        )
        if vehicle.cost_per_km:
            km = np.where(at_origin, 0, self.rows.least_km(origins, visit.place))
            km += np.where(at_place, 0, self.rows.least_km(visit.place, places))
            costs += (km - gaps["km"]) * vehicle.cost_per_km
        return np.where(timely, costs, inf)

    def _gaps(self, number: int, route: Route) -> NDArray[np.void]:
        vehicle = self.driver.vehicle
        visits = self.driver.visits(route.steps)
        timings = drive(self.driver, visits, vehicle.shift[0]).timings
        work = [k for k, step in enumerate(route.steps, 1) if step.action != "break"]
        locked = max(work[: len(vehicle.first_stops)], default=0)
        gaps, latest = [], vehicle.shift[1]
        for position in reversed(range(len(visits) - 1)):
            before, visit = visits[position : position + 2]
            closes = visit.windows[-1][1] + grace(visit) if visit.windows else inf
            latest = min(latest - visit.duration, closes)
            time = min((y - x for x, y in zip(*visit.leg.curve, strict=True)), default=0.0)
            earliest = timings[position].departure if position >= locked else inf
            ends, km = (before.place, visit.place), min(visit.leg.km.values)
            gaps.append((number, position, *ends, earliest, latest, time, km))
            latest -= time
        return np.array(gaps[::-1], GAP)


def inserted(steps: Sequence[Step], new: Sequence[Step], positions: Sequence[int]) -> list[Step]:
    """`steps` with each of `new` before the step that now has its position."""
    result = list(steps)
    for step, position in reversed(list(zip(new, positions, strict=True))):
        result.insert(position, step)
    return result


def _carried(item: Item) -> int:
    """The row of `_room` that holds for the item."""
    return 0 if item.pickup is None else 1 if item.delivery is None else 2


def _room(tour: Tour, dimension: str, capacity: float) -> Floats:
    """The least free capacity from the trip's start to each gap, on to its end, and at the gap."""
    free = np.array([capacity - stop.load[dimension] for stop in tour.stops[:-1]])
    trips = np.split(free, [k for k, stop in enumerate(tour.stops) if stop.action == "reload"])
    so_far = np.concatenate([np.minimum.accumulate(trip) for trip in trips])
    onward = np.concatenate([np.minimum.accumulate(trip[::-1])[::-1] for trip in trips])
    return np.stack([so_far, onward, free])


def _cheapest(costs: Floats, most: int) -> list[int]:
    best = np.argpartition(costs, most)[:most] if len(costs) > most else range(len(costs))
    return sorted(int(gap) for gap in best if costs[gap] < inf)
