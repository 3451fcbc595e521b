"""Adding a few locations to a problem on a map, without computing its matrix again.

Only the new rows and columns are computed. The map, its hierarchy and the cones of the problem's
addresses stay in memory, so only the first call on a problem takes long.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from math import inf, nan
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import Location, Problem
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tdvrp.roads.hierarchy.matrix import Cones, Matrix
from tdvrp.roads.hierarchy.widening import Widener
from tdvrp.roads.prepare import point_of, span_of, too_far
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.snapping import Address, Snapper
from tdvrp.roads.source import MapSource


def add_locations(
    problem: Problem, locations: Sequence[Location]
) -> tuple[Problem, dict[str, str]]:
    """The problem with these locations at its end, and why some are out of reach, by their ids."""
    source = problem.roads
    if not isinstance(source, MapSource):
        raise InputError("locations can be added only to a problem with a map under 'travel'")
    if not locations:
        return problem, {}
    points = [point_of(location) for location in locations]
    travels: dict[str, Travel] = {}
    addresses = []
    for vehicle in problem.vehicles:
        if vehicle.kind not in travels:
            roads = _loaded(_hashable(source), vehicle.kind, _stamps(source))
            addresses.append([roads.snap(*point) for point in points])
            travel = problem.travel_of(vehicle)
            travels[vehicle.kind] = roads.widened(problem, travel, addresses[-1])
    nearest = [min(each, key=lambda at: at.meters) for each in zip(*addresses, strict=True)]
    reasons = {
        location.id: too_far(location, address, source)
        for location, address in zip(locations, nearest, strict=True)
        if not address.sides
    }
    first = problem.vehicles[0].kind
    vehicles = [
        replace(vehicle, travel=None if vehicle.kind == first else travels[vehicle.kind])
        for vehicle in problem.vehicles
    ]
    everywhere = [*problem.locations, *locations]
    return replace(problem, travel=travels[first], vehicles=vehicles, locations=everywhere), reasons


class _LoadedMap:
    """One kind's roads, and the addresses of the last problem on them."""

    def __init__(self, source: MapSource, kind: str) -> None:
        prepared = Prepared(source, kind)
        self.source, self.kind, self.snapper = source, kind, Snapper(prepared.network)
        self.widener = Widener(Cones(prepared.network, prepared.hierarchy(), []))
        self.addresses: dict[tuple[float | None, float | None], Address] = {}

    def snap(self, lat: float | None, lon: float | None) -> Address:
        """The address of a point."""
        if lat is None or lon is None:
            return Address((nan, nan), inf, ())
        return self.snapper.snap(lat, lon, self.source.max_snap_meters)

    def widened(self, problem: Problem, travel: Travel, added: list[Address]) -> Travel:
        """The travel with the arcs of more addresses, over the departures that it covers."""
        km = travel.distances
        if travel.offsets is None or travel.points is None or not isinstance(km, StepMatrix):
            raise InputError("locations can be added only while travel times are the map's own")
        points = [(location.lat, location.lon) for location in problem.locations]
        self.addresses = {at: self.addresses.get(at) or self.snap(*at) for at in points}
        ends = travel.points[np.array([0, -1]), 0].tolist() if len(travel.points) else None
        span = (ends[0], ends[1]) if ends else span_of(problem, self.kind)
        matrix = Matrix(travel.offsets, travel.points, km.offsets, km.steps)
        return self.widener.widen(
            matrix, [self.addresses[at] for at in points], added, span
        ).travel()


@lru_cache(maxsize=4)
def _loaded(source: MapSource, kind: str, stamps: object) -> _LoadedMap:
    """A file that has changed has another stamp, and is read again."""
    return _LoadedMap(source, kind)


def _hashable(source: MapSource) -> MapSource:
    lists = {name: tuple(getattr(source, name)) for name in ("speeds", "kinds", "traces")}
    return replace(source, **lists)  # type: ignore[arg-type]


def _stamps(source: MapSource) -> tuple[int, ...]:
    files = [*source.files(), Path(source.traffic), *(path for _, path in source.kinds)]
    return tuple(path.stat().st_mtime_ns for path in files if path.exists())
