"""What a problem knows of its map: `Problem.roads`."""

from dataclasses import dataclass, field, replace

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import Location, Problem
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.addresses.matches import NOTE
from tdvrp.roads.calendar import Calendar
from tdvrp.roads.geometry import Point
from tdvrp.roads.keeping.maps import Maps
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.snapping import Address
from tdvrp.roads.source import MapSource


@dataclass(frozen=True, eq=False)
class RoadMap:
    """A map on the days of a plan, prepared for the (lat, lon) rows of `points`."""

    source: MapSource
    calendar: Calendar
    points: Floats
    maps: Maps = field(default_factory=Maps.in_use)
    _prepared: dict[str, Prepared] = field(default_factory=dict, init=False, repr=False)
    _addresses: dict[str, dict[Point, Address]] = field(
        default_factory=dict, init=False, repr=False
    )

    def prepared(self, kind: str) -> Prepared:
        """Return the roads of a kind of vehicle."""
        if kind not in self._prepared:
            prepared = Prepared(self.source, kind, self.calendar, self.points, self.maps)
            self._prepared[kind] = prepared
        return self._prepared[kind]

    def addresses(self, kind: str, points: list[Point]) -> list[Address]:
        """Return where this kind of vehicle parks for each of any points."""
        prepared = self.prepared(kind)
        if kind not in self._addresses:
            pairs = zip(self.points.tolist(), prepared.addresses(self.points), strict=True)
            self._addresses[kind] = {(lat, lon): address for (lat, lon), address in pairs}
        known = self._addresses[kind]
        if new := [point for point in points if point not in known]:
            snap, most = prepared.snapper().snap, self.source.max_snap_meters
            known.update({point: snap(*point, most) for point in new})
        return [known[point] for point in points]

    def location_at(self, address: str) -> Location:
        """Return a new location for a street address. Raises InputError unless it is found."""
        from tdvrp.roads.addresses.lookup import look_up

        (match,) = look_up(self.source.map, [address], self.source.matches, self.maps)
        if match.lat is None:
            raise InputError(match.note)
        return Location(
            address, match.lat, match.lon, extra={NOTE: match.note} if match.note else {}
        )

    def including(self, kind: str, points: list[Point]) -> "RoadMap":
        """Return this map, or a wider area of it if the points lie beyond the prepared one."""
        if self.prepared(kind).covers(np.array(points)):
            return self
        return replace(self, points=np.concatenate([self.points, points]))


def road_map_of(problem: Problem) -> RoadMap | None:
    """Return the problem's map, if it has one."""
    return problem.roads if isinstance(problem.roads, RoadMap) else None
