"""Finds out what a vehicle's position says about the stops that it is assumed to have made.

The assumed past stands if the vehicle can be there on its way to the next stop. Otherwise it is on
the last leg that passes the position, or else has left the last stop from which it could get there.
"""

from collections.abc import Mapping, Sequence
from math import inf

import numpy as np

from tdvrp.day.past.stops import legs_of
from tdvrp.day.past.timing import Timer
from tdvrp.day.places import Places, Point
from tdvrp.model.plan import Stop, Tour
from tdvrp.model.travel.great_circles import great_circle
from tdvrp.roads.geometry import flattened

Paths = Mapping[tuple[object, ...], Sequence[Point]]
"""By the locations at the ends of a leg."""

NEAR_METERS = 100.0
"""A position this close to a stop, or to where the vehicle parks for it, is at that stop."""
PATH_METERS = 40.0
"""A position this close to the path of a leg is on that leg."""
DETOUR_METERS = 500.0
"""So much further than the straight line is still on the way to the next stop."""
EARLY_HOURS = 0.5
"""A vehicle that is on its first leg at most so long before its start has left with its stock."""
HASTE = 0.75
"""The least share of its planned time that a drive takes. A service takes at least half."""
_METERS_PER_HOUR = 30_000.0  # gives the legs of a problem without coordinates a length


def paths_of(tours: Sequence[Tour]) -> Paths:
    """Return the paths that these tours have."""
    return {leg[1:3]: stop.path for tour in tours for leg, stop in legs_of(tour) if stop.path}


def is_near(places: Places, stop: Stop, at: str | Point) -> bool:
    """Whether a position is at a stop."""
    point = places.point_of(at) if isinstance(at, str) else at
    if places.id_of(at) == stop.location or point is None:
        return places.id_of(at) == stop.location
    spots = filter(None, (places.point_of(stop.location), stop.parked_at))
    return any(_meters(point, spot) <= NEAR_METERS for spot in spots)


def located(places: Places, visits: Sequence[Stop], begun: int, at: str | Point) -> str:
    """Return the location of a position: the stop begun last, the next that is near, or its own."""
    if begun and visits[begun - 1].location in places and is_near(places, visits[begun - 1], at):
        return visits[begun - 1].location or ""
    others = [*visits[begun:], *visits[:begun][::-1]] if places.id_of(at) not in places else []
    near = (s.location for s in others if s.location in places and is_near(places, s, at))
    return next(filter(None, near), places.id_of(at))


def is_plausible(timer: Timer, origin: Stop, location: str, time: float) -> bool:
    """Whether a vehicle that set out from `origin` can be at a location by `time`, and get back."""
    if origin.location not in timer.places:
        return True
    there = timer.drive(origin.location, location, origin.departure)
    shift, hour = timer.driver.vehicle.shift, timer.driver.problem.hour
    allowed = 2 * (time - origin.arrival) + hour if origin.arrival < time else shift[1] - shift[0]
    return there is None or there <= allowed


def count_by_paths(
    paths: Paths, visits: Sequence[Stop], turns: range, at: str | Point
) -> int | None:
    """Return how many `visits` lie before the last leg of `turns` that passes a point."""
    if not paths or isinstance(at, str):
        return None
    for turn in reversed(turns):
        ends = tuple(stop.location for stop in visits[turn : turn + 2])
        line = paths.get(ends) or list(filter(None, [visits[turn].parked_at]))
        if line and _meters_from(line, at) <= PATH_METERS:
            return turn + 1
    return None


def count_made(timer: Timer, visits: Sequence[Stop], turns: range, at: str, time: float) -> int:
    """Return how many of `visits` a vehicle has begun that is at this location.

    `turns` runs from the last one that is certain to the last one that is assumed.
    """
    last = turns[-1]
    if visits[last].location == at:
        return last + 1
    possible = [k for k in reversed(turns) if _could_be_there(timer, visits[k], at, time)]
    for turn in possible:
        ends = visits[turn : turn + 2]
        if len(ends) == 2 and is_on_the_way(timer, ends[0], ends[1], at, is_strict=turn != last):
            return turn + 1
    return (possible[0] if possible else last) + 1


def is_on_the_way(timer: Timer, origin: Stop, goal: Stop, at: str, is_strict: bool = False) -> bool:
    """Whether the way by a location is at most twice the direct one, or if strict 1.25 times."""
    direct = _apart(timer, origin.location, goal.location)
    leeway = direct / 4 if is_strict else max(direct, DETOUR_METERS)
    return _apart(timer, origin.location, at) + _apart(timer, at, goal.location) <= direct + leeway


def _could_be_there(timer: Timer, stop: Stop, at: str, time: float) -> bool:
    drive = timer.drive(stop.location, at, stop.departure) or 0.0
    return stop.location == at or (stop.start + stop.departure) / 2 + HASTE * drive <= time


def _apart(timer: Timer, origin: str | None, place: str | None) -> float:
    """Return the metres between two places. An open end is no way at all."""
    points = timer.places.point_of(origin), timer.places.point_of(place)
    if points[0] is not None and points[1] is not None:
        return _meters(points[0], points[1])
    drive = timer.drive(origin, place, timer.driver.vehicle.shift[0])
    if drive is None:
        return inf if origin in timer.places and place in timer.places else 0.0
    return drive / timer.driver.problem.hour * _METERS_PER_HOUR


def _meters(first: Point, second: Point) -> float:
    return 1000 * float(great_circle(np.array(first), np.array(second)))


def _meters_from(line: Sequence[Point], point: Point) -> float:
    """Return how far a point is from a line of points."""
    corners = flattened(np.array([*line, line[-1]]), np.array(point))
    starts, steps = corners[:-1], np.diff(corners, axis=0)
    shares = -(starts * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-9)
    return float(np.hypot(*(starts + np.clip(shares, 0, 1)[:, None] * steps).T).min())
