"""Reading OpenStreetMap files, with pyosmium."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats

Tags = dict[str, str]


class Way(NamedTuple):
    """A way's id, its tags and the ids of its nodes."""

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
    """The highways of a map. `places` has (lat, lon) for those of their nodes that it holds."""

    ways: list[Way]
    places: dict[int, tuple[float, float]]
    barriers: dict[int, Tags]
    restrictions: list[Restriction]


def read_extract(path: Path) -> Extract:
    """Read the highways, barriers and turn restrictions."""
    ways, places = _ways(path, "highway")
    barriers = {node.id: dict(node.tags) for node in _scan(path, "NODE", "barrier")}
    restrictions = [
        _restriction(relation)
        for relation in _scan(path, "RELATION", "type")
        if relation.tags["type"].split(":")[0] == "restriction"
    ]
    return Extract(ways, places, barriers, restrictions)


def read_places(path: Path, key: str) -> Floats:
    """(lat, lon) of the nodes, and of the middles of the ways, that are tagged with `key`."""
    found = [
        (node.location.lat, node.location.lon)
        for node in _scan(path, "NODE", key)
        if node.location.valid() and node.tags[key] != "no"
    ]
    ways, places = _ways(path, key)
    for way in ways:
        corners = [places[node] for node in dict.fromkeys(way.nodes) if node in places]
        if corners and way.tags[key] != "no":
            lats, lons = zip(*corners, strict=True)
            found.append((sum(lats) / len(lats), sum(lons) / len(lons)))
    return np.array(found).reshape(-1, 2)


def _ways(path: Path, key: str) -> tuple[list[Way], dict[int, tuple[float, float]]]:
    """The ways tagged with `key`, and their nodes' places. Nodes may come anywhere in the file."""
    import osmium

    locator = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locator.ignore_errors()
    for _ in _scan(path, "NODE", key, locator):
        pass
    ways, places = [], {}
    for way in _scan(path, "WAY", key, locator):
        nodes = []
        for node in way.nodes:
            nodes.append(node.ref)
            if node.location.valid():
                places[node.ref] = (node.lat, node.lon)
        ways.append(Way(way.id, dict(way.tags), nodes))
    if any(node < 0 for way in ways for node in way.nodes):  # an editor's, which the index skips
        for node in _scan(path, "NODE"):
            if node.id < 0 and node.location.valid():
                places[node.id] = (node.location.lat, node.location.lon)
    return sorted({way.id: way for way in ways}.values(), key=lambda way: way.id), places


def _scan(path: Path, entity: str, key: str | None = None, handler: Any = None) -> Iterator[Any]:
    """The objects of one type that have this key. `handler` sees all of that type."""
    import osmium

    try:
        # An absolute path is never taken for a URL, which the library would fetch.
        objects: Any = osmium.FileProcessor(path.absolute(), getattr(osmium.osm, entity))
        if handler is not None:
            objects.with_filter(handler)
        if key is not None:
            objects.with_filter(osmium.filter.KeyFilter(key))
        yield from (found for found in objects if found.visible)
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise InputError(
            f"{path}: the map is damaged, or is no .osm.pbf or .osm file ({error})"
        ) from None


def _restriction(relation: Any) -> Restriction:
    members = [(member.role, member.type, member.ref) for member in relation.members]
    roles = [("from", "w"), ("via", "n"), ("via", "w"), ("to", "w")]
    ids = [[ref for role, kind, ref in members if (role, kind) == wanted] for wanted in roles]
    return Restriction(dict(relation.tags), *ids)
