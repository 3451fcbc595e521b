"""Where a plan's stops and legs lie."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.travel.matrices import Floats

Point = tuple[float, float]
Line = Sequence[Point] | Floats

METRES_PER_DEGREE = 111_195.0
_PLANE_SIZE = 100_000


class Ground(NamedTuple):
    """What a map shows under the tours, as lines of (lat, lon).

    A landmark is (kind, name, line), of the kinds `street`, `water`, `lake` and `place`.
    """

    streets: Sequence[Line] = ()
    landmarks: Sequence[tuple[str, str, Line]] = ()


NO_GROUND = Ground()


def on_earth(problem: Problem) -> bool:
    """Tell whether any location has a latitude and a longitude."""
    return any(None not in (place.lat, place.lon) for place in problem.locations)


def positions(problem: Problem) -> dict[str | None, Point]:
    """Return each location's (lat, lon) by its id, or (y, x) if the problem is not `on_earth`."""
    earth = on_earth(problem)
    pairs = ((at.id, *((at.lat, at.lon) if earth else (at.y, at.x))) for at in problem.locations)
    return {name: (up, right) for name, up, right in pairs if up is not None and right is not None}


def unserved_positions(problem: Problem, plan: Plan) -> list[Point | None]:
    """Return for each unserved item where it was to be delivered or else picked up."""
    places = positions(problem)
    by_index = {index: places.get(place.id) for index, place in enumerate(problem.locations)}
    ends = {
        i.id: i.pickup if i.delivery is None else i.delivery for i in as_cut(problem, plan).items
    }
    wanted = (ends.get(entry.item) for entry in plan.unserved)
    return [None if index is None else by_index.get(index) for index in wanted]


def legs(stops: Iterable[Stop], places: Mapping[str | None, Point]) -> Iterator[Floats]:
    """Yield the line that leads to each stop: along its roads if known, and otherwise straight."""
    last: list[Point] = []
    for stop in stops:
        end = None if stop.during else stop.parked_at or places.get(stop.location)
        line = [*last, *stop.path] if len(stop.path) else [*last, end] if end else []
        last = line[-1:] or last
        yield np.fromiter(chain.from_iterable(line), float, 2 * len(line)).reshape(-1, 2)


def joined(lines: Iterable[Floats]) -> Floats:
    """Return these lines as one, in which no point repeats the one before it."""
    points = np.concatenate([np.empty((0, 2)), *lines])
    return points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)]


class Projection:
    """Turns positions into whole numbers (right, down): metres, or off the earth 100,000 across."""

    def __init__(self, places: Iterable[Point], earth: bool) -> None:
        points = np.array(list(places) or [(0.0, 0.0)])
        self.origin, self.earth = points[0], earth
        if earth:
            self.scale = METRES_PER_DEGREE * np.array([-1, math.cos(math.radians(points[0, 0]))])
        else:
            self.scale = np.array([-1, 1]) * _PLANE_SIZE / (np.ptp(points, axis=0).max() or 1)

    def __call__(self, points: Line) -> list[int]:
        """Return `[right, down, right, down, ...]`."""
        return self._project(points).ravel().tolist()

    def spots(self, points: Sequence[Point | None]) -> list[list[int] | None]:
        """Return `[right, down]` for each point that is given."""
        projected = iter(self._project([point for point in points if point]).tolist())
        return [next(projected) if point else None for point in points]

    def lines(self, lines: Iterable[Line]) -> dict[str, list[int]]:
        """Return lines in few digits: their `sizes`, and the `steps` between their points."""
        lines = list(lines)
        points = self._project(np.concatenate([np.empty((0, 2)), *filter(len, lines)]))
        steps = np.diff(points, axis=0, prepend=0)
        return {"sizes": [len(line) for line in lines], "steps": steps.ravel().tolist()}

    def _project(self, points: Sequence[Point] | Floats) -> np.ndarray:
        offsets = np.array(points, float).reshape(-1, 2) - self.origin
        if self.earth:
            offsets[:, 1] = (offsets[:, 1] + 180) % 360 - 180
        return np.rint(offsets * self.scale)[:, ::-1].astype(np.int64)
