"""Reading OpenStreetMap files, with pyosmium."""

import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers.expat import ExpatError

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.area.cells import Area
from tdvrp.roads.geometry import Point
from tdvrp.roads.memory import without_collections
from tdvrp.roads.osm.versions import DELETED, current_versions

Tags = dict[str, str]
Places = dict[int, tuple[float, float]]

FERRY = "ferry"
"""The road class that a way with `route=ferry` is given."""

_HUGE_BYTES = 500 << 20
"""For a larger file, the places of all nodes are held in a temporary file."""


class Way(NamedTuple):
    """A way's id, its tags and the ids of its nodes. Ways with equal tags share one mapping."""

    id: int
    tags: Tags
    nodes: list[int]


class Restriction(NamedTuple):
    """A turn restriction's tags, and the ids of its members by role."""

    tags: Tags
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]


@dataclass(frozen=True)
class Extract:
    """The highways and ferries of a map.

    `places` has (lat, lon) for those of their nodes that the file holds, and `nodes` the tags of
    those that may stop or delay a vehicle. With an `area`, it has only the ways that touch that.
    """

    ways: list[Way]
    places: Places
    nodes: dict[int, Tags]
    restrictions: list[Restriction]
    area: Area | None = None

    def middle(self) -> Point:
        """Return a (lat, lon) amid the roads."""
        some = list(islice(self.places.values(), 0, None, len(self.places) // 1000 + 1))
        lat, lon = np.median(some or [(0.0, 0.0)], axis=0).tolist()
        return lat, lon

    def holds(self, way: Way) -> bool:
        """Return whether the file has all nodes of a way."""
        return all(map(self.places.__contains__, way.nodes))


@without_collections()
def read_extract(path: Path, modes: Sequence[str] = (), area: Area | None = None) -> Extract:
    """Read the roads, their turn restrictions, and their nodes with access keys such as `modes`."""
    file = MapFile(path)
    found, places = file.ways("highway", "route", ids=area and area.way_ids.tolist())
    ways = [
        way if "highway" in way.tags else way._replace(tags={"highway": FERRY} | way.tags)
        for way in found
        if "highway" in way.tags or way.tags["route"] == FERRY
    ]
    if ways and not places:
        raise InputError(
            f"{path}: the map has roads, but no coordinates for them: it lacks their nodes. "
            "From Overpass, ask for the nodes too, or for 'out geom'"
        )
    keys = ["barrier", "highway", *modes, *(f"{mode}:conditional" for mode in modes)]
    tagged = file.scan("NODE", keys, *_only(area and places))
    nodes = {node.id: dict(node.tags) for node in tagged if node.id in places}
    restrictions = [
        _restriction(relation)
        for relation in file.scan("RELATION", ["type"])
        if relation.tags["type"].split(":")[0] == "restriction"
    ]
    return Extract(ways, places, nodes, restrictions, area)


def read_places(path: Path, key: str) -> Floats:
    """Return (lat, lon) of the nodes, and of the ways' middles, that are tagged with `key`."""
    file = MapFile(path)
    found = [
        (node.location.lat, node.location.lon)
        for node in file.scan("NODE", [key])
        if node.location.valid() and node.tags[key] != "no"
    ]
    ways, places = file.ways(key)
    for way in ways:
        corners = [places[node] for node in dict.fromkeys(way.nodes) if node in places]
        if corners and way.tags[key] != "no":
            lats, lons = zip(*corners, strict=True)
            found.append((sum(lats) / len(lats), sum(lons) / len(lons)))
    return np.array(found).reshape(-1, 2)


class MapFile:
    """The current objects of a file, without those that are deleted or have a later version."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._refusing():
            self.versions = current_versions(path)

    def ways(self, *keys: str, ids: Collection[int] | None = None) -> tuple[list[Way], Places]:
        """Return the ways with one of these keys, and of these `ids`, and their nodes' places."""
        ways: dict[int, Way] = {}
        places: Places = {}
        shared: Callable[[Any], Tags] = cache(dict)
        for way in self.located_ways(keys, *_only(ids)):
            ways[way.id] = Way(way.id, shared(tuple(way.tags)), _locate(way, places))
        lacking = {way.id for way in ways.values() if not all(map(places.__contains__, way.nodes))}
        if lacking:  # the ways themselves may have coordinates, which the locator overwrites
            for way in self.scan("WAY", keys, *_only(ids)):
                if way.id in lacking:
                    _locate(way, places)
        self._correct(places, any(node < 0 for way in lacking for node in ways[way].nodes))
        return sorted(ways.values(), key=lambda way: way.id), places

    def located_ways(self, keys: Sequence[str], *filters: Any) -> Iterator[Any]:
        """Yield the ways with one of the keys, with their nodes' places. Nodes may be anywhere."""
        import osmium

        is_huge = self.path.stat().st_size > _HUGE_BYTES
        storage = osmium.index.create_map("sparse_file_array" if is_huge else "flex_mem")
        locator = osmium.NodeLocationsForWays(storage)
        locator.ignore_errors()
        list(self.scan("NODE", (), locator, osmium.filter.EntityFilter(osmium.osm.NOTHING)))
        yield from self.scan("WAY", keys, *filters, locator)

    def scan(self, entity: str, keys: Sequence[str] = (), *filters: Any) -> Iterator[Any]:
        """Yield the objects of one type that have one of the keys, and then pass the filters."""
        import osmium

        letter = entity[0].lower()
        with self._refusing():
            # An absolute path is never taken for a URL, which the library would fetch.
            objects: Any = osmium.FileProcessor(self.path.absolute(), getattr(osmium.osm, entity))
            if keys:
                objects.with_filter(osmium.filter.KeyFilter(*keys))
            for each in filters:
                objects.with_filter(each)
            for found in objects:
                version = self.versions.get((letter, found.id)) if self.versions else None
                if found.visible and (version is None or version == found.version):
                    yield found

    def _correct(self, places: Places, has_new_nodes: bool) -> None:
        """Mend the places of new and changed nodes.

        The locator skips the negative ids of an editor's new nodes, and knows no versions.
        """
        changed = {node for letter, node in self.versions if letter == "n"}
        if has_new_nodes or changed:
            for node in self.scan("NODE"):
                if (node.id < 0 or node.id in changed) and node.location.valid():
                    places[node.id] = (node.location.lat, node.location.lon)
        for node in changed:
            if self.versions["n", node] == DELETED:
                places.pop(node, None)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        import osmium

        damage = (RuntimeError, ValueError, LookupError, OSError, EOFError, zlib.error, ExpatError)
        try:
            yield
        except (*damage, osmium.InvalidLocationError) as error:
            raise InputError(
                f"{self.path}: the map is damaged, or is no .osm.pbf or .osm file ({error})"
            ) from None


def _only(ids: Collection[int] | None) -> list[Any]:
    """Return the filters that let only these ids pass, if any are given."""
    import osmium

    return [] if ids is None else [osmium.filter.IdFilter(ids)]


def _locate(way: Any, places: Places) -> list[int]:
    """Return the ids of a way's nodes. Those that have coordinates are added to `places`."""
    nodes = []
    for node in way.nodes:
        nodes.append(ref := node.ref)
        if ref not in places and (location := node.location).valid():
            places[ref] = (location.lat, location.lon)
    return nodes


def _restriction(relation: Any) -> Restriction:
    members = [(member.role, member.type, member.ref) for member in relation.members]
    roles = [("from", "w"), ("via", "n"), ("via", "w"), ("to", "w")]
    ids = [[ref for role, kind, ref in members if (role, kind) == wanted] for wanted in roles]
    return Restriction(dict(relation.tags), *ids)
