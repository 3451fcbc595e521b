"""The locations of a request's problem, and each vehicle's travel between them.

VROOM prices driving, where tdvrp prices a tour's whole duration. So the price of a leg takes the
place of its distance, which is the quickest for the search. Only where a vehicle needs real
distances, for its `max_distance`, is the price a toll.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.vroom.fields import NO_EQUAL
from tdvrp.formats.vroom.request import Carrier, Costs, Duration, Place, Request, Task
from tdvrp.formats.vroom.setups import Setups
from tdvrp.model.problem import Location
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel

OPEN_START = Place(-1)
"""For vehicles without a start: no way from anywhere, and unlike `ANYWHERE` it can hold stock."""


class Site(NamedTuple):
    """A place with one setup. Tasks that differ in that are at separate locations."""

    row: int
    setup: Duration = Duration(0)
    parking: int = 0


class Network:
    """Numbers the sites that a request uses, and cuts their matrices out of the request's."""

    def __init__(self, request: Request, setups: Setups) -> None:
        self.request, self.setups = request, setups
        ends = [
            place for each in request.vehicles for place in (each.start or OPEN_START, each.end)
        ]
        sites = [*(Site(place.row) for place in ends if place), *map(self._site, request.tasks)]
        self.sites = {site: number for number, site in enumerate(dict.fromkeys(sites))}
        self.rows = np.array([site.row for site in self.sites])
        self._travel = cache(self._build)

    def at(self, place: Place) -> int:
        """The location of a vehicle's start or end."""
        return self.sites[Site(place.row)]

    def of(self, task: Task) -> int:
        """The location of a task."""
        return self.sites[self._site(task)]

    def locations(self) -> list[Location]:
        """Each is named after its row, with a count if that row has several."""
        points = {place.row: place.point for place in self.request.places if place.point}
        on_earth = all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points.values())
        locations, seen = [], dict.fromkeys(self.rows.tolist(), 0)
        for row, _, parking in self.sites:
            seen[row] += 1
            spot = "open start" if row == OPEN_START.row else str(row)
            x, y = points.get(row, (None, None))
            name = spot if seen[row] == 1 else f"{spot} ({seen[row]})"
            location = Location(name, lat=y, lon=x) if on_earth else Location(name, x=x, y=y)
            locations.append(replace(location, parking=parking, parking_spot=spot))
        return locations

    def travel(self, vehicle: Carrier) -> Travel:
        """Its distances are prices, unless the vehicle has a `max_distance`."""
        matrices = self.request.matrices.get(vehicle.profile)
        name = vehicle.name
        if matrices is None:
            raise InputError(f"{name}: matrices has no profile {vehicle.profile!r:.40}")
        limited, costs = vehicle.max_distance is not None, vehicle.costs
        if matrices.costs is not None and (costs.per_hour, costs.per_km) != (3600, 0):
            raise InputError(f"{name}: per_hour and per_km cannot go with a matrix of costs")
        if matrices.distances is None and (limited or costs.per_km):
            raise InputError(f"{name}: per_km and max_distance need a matrix of distances")
        kind = vehicle.type if costs.per_task_hour else ""
        rates = costs._replace(fixed=0)
        return self._travel(vehicle.profile, vehicle.slowness, rates, kind, limited)

    def _site(self, task: Task) -> Site:
        return Site(task.place.row, task.setup, self.setups.parking(task))

    def _build(self, profile: str, slowness: float, rates: Costs, kind: str, km: bool) -> Travel:
        durations, distances, costs = self.request.matrices[profile]
        times = self._cut(durations) * slowness
        metres = 0.0 if distances is None else self._cut(distances)
        prices = np.nan_to_num(times, posinf=0.0) * (rates.per_hour / 3600)
        prices = prices + metres * (rates.per_km / 1000) if costs is None else self._cut(costs)
        if rates.per_task_hour:
            setups = np.array([site.setup.of(kind) for site in self.sites])
            prices += (self.rows[:, None] != self.rows) * setups * (rates.per_task_hour / 3600)
        if not km:
            return Travel(times=times, distances=times if np.array_equal(times, prices) else prices)
        steps = np.column_stack([np.zeros(prices.size), prices.ravel()])
        tolls = StepMatrix(np.arange(prices.size + 1, dtype=np.int64), steps)
        return Travel(times=times, distances=np.asarray(metres) / 1000, tolls=tolls)

    def _cut(self, matrix: Floats) -> Floats:
        ends = {vehicle.end.row for vehicle in self.request.vehicles if vehicle.end}
        for row in self.setups.shared | ends & {task.place.row for task in self.request.tasks}:
            if matrix[row, row]:
                raise InputError(f"a matrix entry above 0 from row {row} to itself {NO_EQUAL}")
        part = matrix[np.ix_(self.rows, self.rows)]
        part[self.rows == OPEN_START.row] = part[:, self.rows == OPEN_START.row] = 0.0
        np.fill_diagonal(part, 0.0)
        return part
