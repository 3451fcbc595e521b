"""The problem's locations, gathered from its list, its matrices and its orders."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

import numpy as np

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parsing.values import NamedPlace
from tdvrp.model.problem import ANYWHERE, Location
from tdvrp.model.travel.great_circles import EARTH_KM, great_circle
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.addresses.matches import NOTE

RESERVED = "'anywhere' is reserved for the start or end of a vehicle"


class PlaceIndex:
    """Numbers the locations. While a source of them is unreadable, it is not `complete`."""

    def __init__(self, listed: Sequence[Entry], reading: Reading) -> None:
        self.reading = reading
        self.complete = True
        self.locations: list[Location] = []
        self.nodes: list[Node] = []
        self.index: dict[str, int] = {}
        self.own_parking = {entry.get("id") for entry in listed if "parking" in entry}
        for entry in listed:
            for pair in (("lat", "lon"), ("x", "y")):
                if entry.gives(pair[0]) != entry.gives(pair[1]):
                    reading.fault(entry.node, "a location needs both {!r} and {!r}".format(*pair))
            if "id" in entry:
                self._add(Location(**entry), entry.node)

    def include(self, ids: Iterable[str], source: Node) -> None:
        """Add the places that a matrix names."""
        for name in ids:
            self._add(Location(name), source)

    def settle(self, place: NamedPlace | None, new: bool) -> None:
        """Take over the coordinates that a place brings along; add it, if `new` ones may be."""
        if place is None or place.point is None:
            return
        name, (lat, lon) = name_of(place), place.point
        if new:
            self._add(Location(name), place.node)
        if (index := self.index.get(name)) is None:
            return
        known = self.locations[index]
        if known.lat is None or known.lon is None:
            self.locations[index] = replace(known, lat=lat, lon=lon)
            self.nodes[index] = place.node
        elif max(abs(known.lat - lat), abs(known.lon - lon)) > 1e-5:
            there = f"{known.lat}, {known.lon} at {self.nodes[index].place}"
            self.reading.fault(place.node, f"{name!r} is at {lat}, {lon} here, but at {there}")

    def find(self, place: NamedPlace, anywhere: bool = False) -> int:
        """The index of a place; any number, once its fault is noted."""
        name = name_of(place)
        if name in self.index:
            return self.index[name]
        if name.lower() == "anywhere":
            if not anywhere:
                self.reading.fault(place.node, RESERVED)
            return ANYWHERE
        if self.complete and place.id is None:
            self.reading.fault(place.node, "with a matrix, a place needs the id that it has there")
        elif self.complete:
            cause = f"the place {name!r} is in neither 'locations' nor the matrix"
            self.reading.unknown(place.node, cause, name, self.index)
        return 0

    @property
    def points(self) -> Floats:
        """(lat, lon) of each location, NaN where unknown."""
        return np.array([(at.lat, at.lon) for at in self.locations], dtype=float).reshape(-1, 2)

    def require_points(self, key: str) -> None:
        """Note each location without the coordinates that `key` needs."""
        for location, node in zip(self.locations, self.nodes, strict=True):
            given = isinstance(node.value, dict) and node.value.keys() & {"lat", "lon"}
            is_explained = NOTE in location.extra or (given and self.reading.faults)
            if location.lat is None and not is_explained:
                self.reading.fault(node, f"{location.id!r} needs 'lat' and 'lon' for {key!r}")

    def park(self, parking: Entry, depots: Collection[int]) -> None:
        """Give the locations other than `depots` the general parking time, and shared spots."""
        stops = sorted(set(range(len(self.locations))).difference(depots))
        for index in stops:
            if "duration" in parking and self.locations[index].id not in self.own_parking:
                self.locations[index] = replace(self.locations[index], parking=parking["duration"])
        if "within_meters" not in parking:
            return
        points = self.points
        if np.isnan(points).all():
            self.reading.fault(parking.at("within_meters"), "this needs locations with coordinates")
        free = np.array([i for i in stops if self.locations[i].parking_spot is None], dtype=int)
        for group in _groups(points[free], parking["within_meters"] / 1000):
            spot = f"near {self.locations[free[group[0]]].id}"
            for index in free[group]:
                self.locations[index] = replace(self.locations[index], parking_spot=spot)

    def _add(self, location: Location, node: Node) -> None:
        if location.id == "anywhere":
            self.reading.fault(node, RESERVED)
        elif location.id not in self.index:
            self.index[location.id] = len(self.locations)
            self.locations.append(location)
            self.nodes.append(node)


def _groups(points: Floats, km: float) -> Iterable[list[int]]:
    """Greedy groups of two or more points, all within `km` of each other."""
    free = ~np.isnan(points[:, 0])
    for first in np.flatnonzero(free):
        if not free[first]:
            continue
        band = np.flatnonzero(
            free & (np.radians(abs(points[:, 0] - points[first, 0])) * EARTH_KM <= km)
        )
        near = band[np.argsort(great_circle(points[band], points[first]), kind="stable")]
        group = []
        while len(near):
            group.append(int(near[0]))
            near = near[1:][great_circle(points[near[1:]], points[near[0]]) <= km]
        free[group] = False
        if len(group) > 1:
            yield group


def name_of(place: NamedPlace) -> str:
    """Return the place's id, or else its coordinates as text, so that orders there share it."""
    return place.id or "{}, {}".format(*place.point or ())
