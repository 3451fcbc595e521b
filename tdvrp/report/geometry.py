"""Where a plan's stops and legs lie."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.travel.matrices import Floats

Point = tuple[float, float]
Streets = Iterable[Sequence[Point] | Floats]

METRES_PER_DEGREE = 111_195.0
_PLANE_SIZE = 100_000


def on_earth(problem: Problem) -> bool:
    """Whether any location has a latitude and a longitude."""
    return any(None not in (place.lat, place.lon) for place in problem.locations)


def positions(problem: Problem) -> dict[str | None, Point]:
    """By location id: (lat, lon), or (y, x) for a problem that is not `on_earth`."""
    earth = on_earth(problem)
    pairs = ((at.id, *((at.lat, at.lon) if earth else (at.y, at.x))) for at in problem.locations)
    return {name: (up, right) for name, up, right in pairs if up is not None and right is not None}


def unserved_positions(problem: Problem, plan: Plan) -> list[Point | None]:
    """For each unserved item, where it was to be delivered or else picked up."""
    places = positions(problem)
    by_index = {index: places.get(place.id) for index, place in enumerate(problem.locations)}
    ends = {i.id: i.pickup if i.delivery is None else i.delivery for i in problem.items}
    wanted = (ends.get(entry.item) for entry in plan.unserved)
    return [None if index is None else by_index.get(index) for index in wanted]


def stop_point(stop: Stop, places: Mapping[str | None, Point]) -> Point | None:
    """A break on the road has none. A past stop's location may be gone from the problem."""
    return places.get(stop.location) or stop.parked_at


def tour_line(tour: Tour, places: Mapping[str | None, Point]) -> list[Point]:
    """A tour's course: along its roads where they are known, and straight elsewhere."""
    line: list[Point] = []
    for stop in tour.stops:
        end = stop.parked_at or places.get(stop.location)
        if len(stop.path):
            line += [(lat, lon) for lat, lon in stop.path]
        elif end and not (stop.action == "break" and line):
            line.append((end[0], end[1]))
    return [point for k, point in enumerate(line) if k == 0 or point != line[k - 1]]


class Projection:
    """Positions to whole numbers (right, down): metres on earth, about 100,000 across elsewhere."""

    def __init__(self, places: Iterable[Point], earth: bool) -> None:
        points = np.array(list(places) or [(0.0, 0.0)])
        self.origin, self.earth = points[0], earth
        if earth:
            self.scale = METRES_PER_DEGREE * np.array([-1, math.cos(math.radians(points[0, 0]))])
        else:
            self.scale = np.array([-1, 1]) * _PLANE_SIZE / (np.ptp(points, axis=0).max() or 1)

    def __call__(self, points: Sequence[Point]) -> list[int]:
        """`[right, down, right, down, ...]`."""
        return self._project(points).ravel().tolist()

    def lines(self, lines: Streets) -> dict[str, list[int]]:
        """Lines in few digits: their `sizes`, and the `steps` from each point to the next."""
        lines = list(lines)
        points = self._project(np.concatenate([np.empty((0, 2)), *filter(len, lines)]))
        steps = np.diff(points, axis=0, prepend=0)
        return {"sizes": [len(line) for line in lines], "steps": steps.ravel().tolist()}

    def _project(self, points: Sequence[Point] | Floats) -> np.ndarray:
        offsets = np.array(points, float).reshape(-1, 2) - self.origin
        if self.earth:
            offsets[:, 1] = (offsets[:, 1] + 180) % 360 - 180
        return np.rint(offsets * self.scale)[:, ::-1].astype(np.int64)
