"""Finds a problem's places by their ids, and adds new ones without a new matrix."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import Location, Problem
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.great_circles import great_circles
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.wording import place_id

Point = tuple[float, float]

_SAMPLE = 8  # rows that tell whether a table follows from the coordinates
_MOST_COPIED = 1000  # locations whose tables are still copied to add one


class Places(dict[str | None, int]):
    """The index of each location, by the id that it has in a plan's stops."""

    def __init__(self, problem: Problem) -> None:
        super().__init__((place_id(problem, k), k) for k in range(problem.travel.size))
        self._locations = problem.locations

    @staticmethod
    def id_of(place: str | Point) -> str:
        """Return a place's id. One without is called by its coordinates, as in a problem file."""
        return place if isinstance(place, str) else "{}, {}".format(*map(float, place))

    def point_of(self, name: str | None) -> Point | None:
        """Return the (lat, lon) of a location, if it is known."""
        found = self._locations[self[name]] if self._locations and name in self else None
        if found is None or found.lat is None or found.lon is None:
            return None
        return found.lat, found.lon


def with_locations(
    problem: Problem, new: Sequence[Location], doors: bool = True
) -> tuple[Problem, dict[str, str]]:
    """Return the problem with further locations, and for those that are out of reach, why.

    That takes a map, or travel that follows from the coordinates by a speed. On a map, drivers walk
    from the road to those that are `doors`, and not to positions.
    """
    if not new:
        return problem, {}
    if problem.roads is not None:
        from tdvrp.roads.additions import add_locations

        return add_locations(problem, new, doors)
    locations = [*problem.locations, *new]
    points = np.array([(each.lat, each.lon) for each in locations], float)
    extended = {}
    for travel in {problem.travel, *map(problem.travel_of, problem.vehicles)}:
        if not problem.locations or (wider := _by_speed(travel, points)) is None:
            raise InputError(
                f"{new[0].id!r} is a new place, which needs travel by 'map' or 'speed_kmh', "
                "without tolls. With a matrix, give the id of one of its places"
            )
        extended[travel] = wider
    vehicles = [replace(v, travel=v.travel and extended[v.travel]) for v in problem.vehicles]
    travel = extended[problem.travel]
    return replace(problem, travel=travel, vehicles=vehicles, locations=locations), {}


def _by_speed(travel: Travel, points: Floats) -> Travel | None:
    """`travel` for all `points`, if its times and distances are multiples of the great circle."""
    if travel.times is None or travel.tolls is not None or travel.classes is not None:
        return None
    size, sample = travel.size, np.linspace(0, travel.size - 1, _SAMPLE, dtype=int)
    circles = great_circles(points)
    direct = circles[sample, :size]

    def extended(table: object) -> Floats | ComputedTable | None:
        if isinstance(table, ComputedTable) and table.is_metric and not direct.any():
            return replace(table, points=circles.points) if table.points.shape[1] == 3 else None
        if not isinstance(table, np.ndarray | ComputedTable) or not direct.sum() > 0:
            return None
        rate = table[sample, :size].sum() / direct.sum()
        if not np.allclose(direct * rate, table[sample, :size], rtol=1e-6, atol=1e-6):
            return None
        if size > _MOST_COPIED or isinstance(table, ComputedTable):
            return circles.scaled(rate)
        wider, added = np.pad(table, (0, len(points) - size)), circles[size:, :] * rate
        wider[size:], wider[:, size:] = added, added.T
        return wider

    times, distances = extended(travel.times), extended(travel.distances)
    if times is None or (distances is None and travel.distances is not None):
        return None
    return replace(travel, times=times, distances=distances)
