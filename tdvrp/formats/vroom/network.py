"""The locations of a request's problem, and each vehicle's travel between them.

VROOM prices driving, where tdvrp prices a tour's whole duration. So the price of a leg takes the
place of its distance, which is the quickest for the search. Vehicles whose rates differ by a factor
share one table of prices, and many different rates blend the same times and metres. Only where a
vehicle needs real distances, for its `max_distance`, is the price a toll.
"""

from dataclasses import replace
from functools import cache
from math import gcd
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.vroom.request import (
    Carrier,
    Costs,
    TimeByType,
    VroomPlace,
    VroomRequest,
    VroomTask,
)
from tdvrp.formats.vroom.setups import Setups
from tdvrp.model.problem import Location
from tdvrp.model.travel.blended import BlendedTable
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel
from tdvrp.model.travel.subsets import between

OPEN_START = VroomPlace(-1)
"""For vehicles without a start: no way from anywhere, and unlike `ANYWHERE` it can hold stock."""


class VroomSite(NamedTuple):
    """A place with one setup. Tasks that differ in that are at separate locations.

    A `task` has a location of its own where the way from its place to itself is not free.
    """

    row: int
    setup: TimeByType = TimeByType(0)
    parking: int = 0
    task: tuple[str, int] | None = None


class Tariff(NamedTuple):
    """A vehicle's travel, its `rate` for a unit of the distances there, and two of its tables."""

    travel: Travel
    rate: float
    times: Floats
    prices: Floats | BlendedTable


class SiteNetwork:
    """Numbers the sites that a request uses, and cuts their matrices out of the request's."""

    def __init__(self, request: VroomRequest, setups: Setups) -> None:
        self.request, self.setups = request, setups
        tables = (table for each in request.matrices.values() for table in each[:3])
        diagonals = (table.diagonal() for table in tables if table is not None)
        self._loops = {int(row) for each in diagonals for row in np.flatnonzero(each)}
        ends = [
            place for each in request.vehicles for place in (each.start or OPEN_START, each.end)
        ]
        sites = [
            *(VroomSite(place.row) for place in ends if place),
            *map(self._site, request.tasks),
        ]
        self.sites = {site: number for number, site in enumerate(dict.fromkeys(sites))}
        self.rows = np.array([site.row for site in self.sites])
        self._tariff, self._times = cache(self._build), cache(self._slowed)
        self._traffic, self._metres = cache(self._cut_traffic), cache(self._cut_metres)
        ratios = {v.costs.per_hour / v.costs.per_km for v in request.vehicles if v.costs.per_km}
        has_traffic = any(each.traffic for each in request.matrices.values())
        self._blends = len(ratios) > 1 and not has_traffic

    def at(self, place: VroomPlace) -> int:
        """The location of a vehicle's start or end."""
        return self.sites[VroomSite(place.row)]

    def of(self, task: VroomTask) -> int:
        """The location of a task."""
        return self.sites[self._site(task)]

    def locations(self) -> list[Location]:
        """Each is named after its row, with a count if that row has several."""
        points = {place.row: place.point for place in self.request.places if place.point}
        on_earth = all(abs(lon) <= 180 and abs(lat) <= 90 for lon, lat in points.values())
        locations, seen = [], dict.fromkeys(self.rows.tolist(), 0)
        for row, _, parking, _ in self.sites:
            seen[row] += 1
            spot = "open start" if row == OPEN_START.row else str(row)
            x, y = points.get(row, (None, None))
            name = spot if seen[row] == 1 else f"{spot} ({seen[row]})"
            location = Location(name, lat=y, lon=x) if on_earth else Location(name, x=x, y=y)
            locations.append(replace(location, parking=parking, parking_spot=spot))
        return locations

    def tariff(self, vehicle: Carrier) -> Tariff:
        """The distances of its travel are prices, unless the vehicle has a `max_distance`."""
        matrices, costs = self.request.matrices[vehicle.profile], vehicle.costs
        if matrices.costs is not None and (costs.per_hour, costs.per_km) != (3600, 0):
            cause = "per_hour and per_km cannot go with a matrix of costs"
            raise InputError(f"{vehicle.name}: {cause}")
        has_setups = any(site.setup.of(vehicle.type) for site in self.sites)
        rates = Costs(0, costs.per_hour, costs.per_task_hour * has_setups, costs.per_km)
        kind = vehicle.type if rates.per_task_hour else ""
        if vehicle.max_distance is not None:
            return self._tariff(vehicle.profile, vehicle.slowness, rates, kind, True)
        if costs.per_hour and costs.per_km and self._blends and not rates.per_task_hour:
            return self._blended(vehicle)
        factor = 3600 if matrices.costs is not None else gcd(*rates) or 1
        unit_rates = Costs(*(rate * 3600 / factor for rate in rates))  # type: ignore[arg-type]
        tariff = self._tariff(vehicle.profile, vehicle.slowness, unit_rates, kind, False)
        return tariff._replace(rate=factor / 3600)

    def _blended(self, vehicle: Carrier) -> Tariff:
        costs, times = vehicle.costs, self._times(vehicle.profile, vehicle.slowness)
        time_share = (costs.per_hour / 3600) / (costs.per_km / 1000)
        prices = BlendedTable(self._metres(vehicle.profile), times, time_share)
        return Tariff(Travel(times=times, distances=prices), costs.per_km / 1000, times, prices)

    def _cut_metres(self, profile: str) -> Floats:
        distances = self.request.matrices[profile].distances
        assert distances is not None
        return self._cut(distances)

    def _site(self, task: VroomTask) -> VroomSite:
        own = (task.type, task.id) if task.place.row in self._loops else None
        return VroomSite(task.place.row, task.setup, self.setups.parking(task), own)

    def _build(self, profile: str, slowness: float, rates: Costs, kind: str, km: bool) -> Tariff:
        times = self._times(profile, slowness)
        prices = self._prices(profile, times, rates, kind)
        prices = times if np.array_equal(times, prices) else prices
        travel = self._traffic(profile) or Travel(times=times)
        if not km:
            return Tariff(replace(travel, distances=prices), 1.0, times, prices)
        steps = np.column_stack([np.zeros(prices.size), prices.ravel()])
        tolls = StepMatrix(np.arange(prices.size + 1, dtype=np.int64), steps)
        travel = replace(travel, distances=self._metres(profile) / 1000, tolls=tolls)
        return Tariff(travel, 0.0, times, prices)

    def _prices(self, profile: str, times: Floats, rates: Costs, kind: str) -> Floats:
        if (costs := self.request.matrices[profile].costs) is not None:
            prices = self._cut(costs)
        else:
            prices = np.nan_to_num(times, posinf=0.0) * (rates.per_hour / 3600)
        if rates.per_km:
            prices += self._metres(profile) * (rates.per_km / 1000)
        if rates.per_task_hour:
            setups = np.array([site.setup.of(kind) for site in self.sites])
            prices += (self.rows[:, None] != self.rows) * setups * (rates.per_task_hour / 3600)
        return prices

    def _slowed(self, profile: str, slowness: float) -> Floats:
        durations = self.request.matrices[profile].durations
        assert durations is not None
        return self._cut(durations) * slowness

    def _cut(self, matrix: Floats) -> Floats:
        part = matrix[np.ix_(self.rows, self.rows)]
        part[self.rows == OPEN_START.row] = part[:, self.rows == OPEN_START.row] = 0.0
        np.fill_diagonal(part, 0.0)
        return part

    def _cut_traffic(self, profile: str) -> Travel | None:
        """The arcs between the sites. Those within a place and from an open start take no time."""
        if (traffic := self.request.matrices[profile].traffic) is None:
            return None
        rows, is_open = self.rows, self.rows == OPEN_START.row
        cut = between(replace(traffic, distances=None, tolls=None), np.maximum(rows, 0))
        assert cut.offsets is not None and cut.points is not None
        free = ((rows[:, None] == rows) | is_open | is_open[:, None]).ravel()
        counts = np.diff(cut.offsets)
        kept = np.where(free, 1, counts)
        points = np.zeros((kept.sum(), 2))
        points[np.repeat(~free, kept)] = cut.points[np.repeat(~free, counts)]
        return Travel(offsets=np.concatenate([[0], np.cumsum(kept)]), points=points)
