"""The gaps between a plan's stops, as arrays: a quick look at where one more item might fit."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.timing.timeline import grace, timeline
from tdvrp.checker.timing.visits import Driver, Visit, services
from tdvrp.model.plan import Route, Stop, Tour
from tdvrp.model.problem import ANYWHERE, Item, Step
from tdvrp.model.rules.stock import loads_at_reload, loads_at_start
from tdvrp.model.step import PLACED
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
        ("worked", np.float64),  # the least driving and service from the start to `origin`'s end
        ("km", np.float64),
        ("reloaded", np.bool_),  # whether a reload comes before it
        ("stops", np.int64),  # the pickups and deliveries of its tour
    ]
)


RETURN = Item("return", 0, None)
"""An item that is aboard for as long as what a delivery takes back."""


class Opening(NamedTuple):
    """Where an item's steps might go, and roughly what that adds to the tour's cost."""

    estimate: float
    tour: int
    positions: tuple[int, ...]


class GroupPlace(NamedTuple):
    """The only tour in which an item may go, and its first and last position there."""

    tour: int
    first: int
    last: int


class Gaps:
    """The gaps of some tours of one vehicle type, given as {number: (route, tour)}.

    Positions count in the steps that `movable` gives.
    """

    def __init__(self, driver: Driver, rows: ArcRows, tours: dict[int, tuple[Route, Tour]]) -> None:
        self.driver, self.rows = driver, rows
        self._gather({number: self._measure(number, *both) for number, both in tours.items()})

    def with_tour(self, number: int, route: Route, tour: Tour) -> "Gaps":
        """The same gaps, but for one tour that is new or has changed."""
        changed = copy(self)
        changed._gather(self._tours | {number: self._measure(number, route, tour)})
        return changed

    def most_room(self, item: Item, dimension: str) -> float:
        """The largest size in `dimension` that such an item could have and fit somewhere."""
        return float(self._most[dimension][_carried(item)]) if dimension in self.room else inf

    def roomy(self, item: Item) -> NDArray[np.bool_]:
        """The gaps at which the item's size fits."""
        fits = np.ones(len(self.gaps["tour"]), bool)
        for dimension in self.room.keys() & item.size.keys():
            fits &= self.room[dimension][_carried(item)] >= item.size[dimension] - 1e-6
        for dimension in self.room.keys() & item.returns.keys() if item.pickup is None else ():
            fits &= self.room[dimension][_carried(RETURN)] >= item.returns[dimension] - 1e-6
        return fits

    def below_max_stops(self, item: Item) -> NDArray[np.bool_]:
        """The gaps of the tours that may make the item's stops too."""
        limit = self.driver.vehicle.max_stops
        stops = self.gaps["stops"] + (item.pickup is not None) + (item.delivery is not None)
        return stops <= (inf if limit is None else limit)

    def stocked(self, item: Item) -> NDArray[np.bool_]:
        """The gaps of the trips that can have the item, as far as that depends on their depot."""
        vehicle, reloaded = self.driver.vehicle, self.gaps["reloaded"]
        if item.pickup is not None:
            return np.ones(len(reloaded), bool)
        return np.where(reloaded, loads_at_reload(vehicle, item), loads_at_start(vehicle, item))

    def openings(self, index: int, most: int, turn: GroupPlace | None = None) -> list[Opening]:
        """The most promising openings that nothing rules out at a glance."""
        problem, gaps, item = self.driver.problem, self.gaps, self.driver.problem.items[index]
        allowed = self.below_max_stops(item)
        if turn is not None:
            within = (turn.first <= gaps["position"]) & (gaps["position"] <= turn.last)
            allowed &= within & (gaps["tour"] == turn.tour)
        roomy = allowed & self.roomy(item) & self.stocked(item)
        if not roomy.any():
            return []
        visits = [self.driver.service(step) for step in services(problem, index)]
        limit = self.driver.ride_limit(index)
        visits = _narrowed(visits[0], visits[1], limit) if len(visits) > 1 else visits
        first = np.where(roomy, self._detours(visits[0]), inf)
        first += item.cost_by_vehicle.get(self.driver.vehicle.id, 0.0)
        found = []
        last = np.where(allowed, self._detours(visits[1]), inf) if len(visits) > 1 else None
        for gap in _cheapest(first, most):
            tour, position = int(gaps["tour"][gap]), int(gaps["position"][gap])
            if last is None:
                found.append(Opening(float(first[gap]), tour, (position,)))
                continue
            end = np.searchsorted(gaps["tour"], tour, side="right")
            rides = gaps["worked"][gap:end] - gaps["worked"][gap] - gaps["time"][gap]
            for later in _cheapest(np.where(rides <= limit, last[gap:end], inf), 2):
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

    def _gather(self, tours: dict[int, tuple[NDArray[np.void], dict[str, Floats]]]) -> None:
        self._tours, self.tour_count = tours, len(tours)
        gaps = np.concatenate([own for own, _ in tours.values()])
        self.gaps = {name: np.ascontiguousarray(gaps[name]) for name in GAP.names or ()}
        self.room = {
            dimension: np.concatenate([room[dimension] for _, room in tours.values()], 1)
            for dimension in self.driver.vehicle.capacity
        }
        self._most = {dimension: room.max(axis=1) for dimension, room in self.room.items()}

    def _measure(
        self, number: int, route: Route, tour: Tour
    ) -> tuple[NDArray[np.void], dict[str, Floats]]:
        steps, capacity = movable(route.steps), self.driver.vehicle.capacity
        stops = [s for s in tour.stops if len(steps) == len(route.steps) or s.action != "break"]
        room = {dimension: _room(stops, dimension, most) for dimension, most in capacity.items()}
        return self._gaps(number, replace(route, steps=steps)), room

    def _gaps(self, number: int, route: Route) -> NDArray[np.void]:
        vehicle = self.driver.vehicle
        visits = self.driver.visits(route.steps)
        timings = timeline(self.driver, visits, vehicle.shift[0]).timings
        work = [k for k, step in enumerate(route.steps, 1) if step.action not in PLACED]
        locked = max(work[: len(vehicle.first_stops)], default=0)
        reload = next((k for k in work if visits[k].step.action == "reload"), inf)
        stops = sum(visit.item is not None for visit in visits)
        gaps, latest = [], vehicle.shift[1]
        for position in reversed(range(len(visits) - 1)):
            before, visit = visits[position : position + 2]
            closes = visit.windows[-1][1] + grace(visit) if visit.windows else inf
            latest = min(latest - visit.duration, closes)
            time = visit.leg.curve.least_time() if visit.leg.curve.xs else 0.0
            earliest = timings[position].departure if position >= locked else inf
            ends, km = (before.place, visit.place), min(visit.leg.km.values)
            times = earliest, latest, time, 0.0
            gaps.append((number, position, *ends, *times, km, position >= reload, stops))
            latest -= time
        table = np.array(gaps[::-1], GAP)
        table["worked"][1:] = np.cumsum(table["time"] + [v.duration for v in visits[1:]])[:-1]
        return table


def movable(steps: Sequence[Step]) -> list[Step]:
    """The steps without what holds only for their present times: put-offs and interruptions."""
    keep_breaks = all(step == Step(*step[:3]) for step in steps if step.action == "break")
    kept = (step for step in steps if keep_breaks or step.action != "break")
    return [step if step.is_pinned else Step(*step[:3]) for step in kept]


def inserted(steps: Sequence[Step], new: Sequence[Step], positions: Sequence[int]) -> list[Step]:
    """Return `steps` with each of `new` before the step that now has its position."""
    result = list(steps)
    for step, position in reversed(list(zip(new, positions, strict=True))):
        result.insert(position, step)
    return result


def _narrowed(pickup: Visit, delivery: Visit, limit: float) -> list[Visit]:
    """Return both visits, giving one without windows the window that the other's imply."""
    longest = pickup.duration + limit
    if delivery.windows and not pickup.windows:
        implied = delivery.windows[0][0] - longest, delivery.windows[-1][1]
        pickup = pickup._replace(windows=[implied])
    elif pickup.windows and not delivery.windows:
        implied = pickup.windows[0][0], pickup.windows[-1][1] + longest
        delivery = delivery._replace(windows=[implied])
    return [pickup, delivery]


def _carried(item: Item) -> int:
    """The row of `_room` that holds for the item."""
    return 0 if item.pickup is None else 1 if item.delivery is None else 2


def _room(stops: Sequence[Stop], dimension: str, capacity: float) -> Floats:
    """The least free capacity from the trip's start to each gap, on to its end, and at the gap."""
    free = np.array([capacity - stop.load[dimension] for stop in stops[:-1]])
    trips = np.split(free, [k for k, stop in enumerate(stops) if stop.action == "reload"])
    so_far = np.concatenate([np.minimum.accumulate(trip) for trip in trips])
    onward = np.concatenate([np.minimum.accumulate(trip[::-1])[::-1] for trip in trips])
    return np.stack([so_far, onward, free])


def _cheapest(costs: Floats, most: int) -> list[int]:
    best = np.argpartition(costs, most)[:most] if len(costs) > most else range(len(costs))
    return sorted(int(gap) for gap in best if costs[gap] < inf)
