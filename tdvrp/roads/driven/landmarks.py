"""The names of streets and places, and the water, for the map in a report.

They are read from the OpenStreetMap file once for a region, and kept beside the prepared roads.
"""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.files import cache_folder
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.keeping.archive import read_archive, write_archive

FORMAT, FORMAT_VERSION = "tdvrp-landmarks", 1
MAX_BYTES = 100 << 20
"""A larger map would keep its first plan waiting too long for names, and gets none."""

_PLACES = "city town village suburb quarter hamlet neighbourhood".split()
_WATER_LINES = [("waterway", "river"), ("waterway", "canal"), ("natural", "coastline")]
_NOT_DRIVEN = set("path track footway cycleway bridleway steps proposed construction".split())
_KINDS = ("place", "lake", "water", "street")
_REGION_DEGREES = 0.5
_STEP_DEGREES = 2e-4
_MOST_POINTS = 60_000
_LONGEST_NAME = 60


class Landmark(NamedTuple):
    """A `place` with one point, a `lake` with a ring, or a `water` or `street` with a line."""

    kind: str
    name: str
    points: Floats


def landmarks(path: Path, low: Floats, high: Floats) -> list[Landmark]:
    """Return those that touch the box between two corners of (lat, lon), the weightiest first."""
    region = np.array([np.floor(low / _REGION_DEGREES), np.ceil(high / _REGION_DEGREES)])
    try:
        arrays = _kept(path, region * _REGION_DEGREES)
    except (OSError, RuntimeError):  # the roads were read, and a report can do without names
        return []
    offsets, points = arrays["offsets"], arrays["points"]
    if not len(points):
        return []
    inside = ((points >= low) & (points <= high)).all(axis=1)
    chosen = np.flatnonzero(np.logical_or.reduceat(inside, offsets[:-1]))
    chosen = chosen[np.cumsum(np.diff(offsets)[chosen]) <= _MOST_POINTS]
    kinds, names, ends = arrays["kinds"].tolist(), arrays["names"].tolist(), offsets.tolist()
    return [Landmark(kinds[k], names[k], points[ends[k] : ends[k + 1]]) for k in chosen.tolist()]


def _kept(path: Path, region: Floats) -> dict[str, np.ndarray]:
    """Return the region's landmarks as arrays, from the cache if the map has not changed."""
    status = path.stat()
    key = repr((path.resolve(), status.st_size, status.st_mtime_ns, region.tolist()))
    file = (
        cache_folder() / "roads" / f"landmarks-{hashlib.sha256(key.encode()).hexdigest()[:16]}.npz"
    )
    with suppress(OSError, InputError):
        return read_archive(file, FORMAT, FORMAT_VERSION)
    found = _chained(_read(path, region)) if status.st_size <= MAX_BYTES else []
    found.sort(key=lambda each: (_KINDS.index(each.kind), -len(each.points)))
    arrays = {
        "kinds": np.array([each.kind for each in found], str),
        "names": np.array([each.name[:_LONGEST_NAME] for each in found], str),
        "offsets": np.cumsum([0, *(len(each.points) for each in found)]),
        "points": np.concatenate([np.empty((0, 2)), *(each.points for each in found)]),
    }
    with suppress(OSError):
        write_archive(file, FORMAT, FORMAT_VERSION, arrays)
    return arrays


def _read(path: Path, region: Floats) -> Iterator[Landmark]:
    """Yield the landmarks of a file that begin in the region. Larger places come first."""
    import osmium
    from osmium.filter import KeyFilter, TagFilter
    from osmium.osm import AREA, NODE, WAY

    (south, west), (north, east) = region.tolist()

    def is_near(at: Any) -> bool:
        return bool(at.valid() and south <= at.lat <= north and west <= at.lon <= east)

    lakes = TagFilter(("natural", "water"), ("waterway", "riverbank"))
    # An absolute path is never taken for a URL, which the library would fetch.
    objects: Any = osmium.FileProcessor(path.absolute(), NODE | WAY | AREA).with_areas(lakes)
    filters = [
        (NODE, TagFilter(*(("place", size) for size in _PLACES))),
        (WAY, KeyFilter("highway", "waterway", "natural")),
        (WAY, KeyFilter("name", "natural")),
        (AREA, lakes),
    ]
    for entity, wanted in filters:
        wanted.enable_for(entity)
        objects.with_filter(wanted)
    places = []
    for each in objects:
        if each.is_node():
            if is_near(each.location):
                place = Landmark(
                    "place", each.tags.get("name", ""), np.array([[each.lat, each.lon]])
                )
                places.append((_PLACES.index(each.tags["place"]), place))
        elif each.is_way():
            if len(each.nodes) and is_near(each.nodes[0].location) and (kind := _kind(each.tags)):
                yield Landmark(kind, each.tags.get("name", ""), _line(each.nodes))
        elif each.is_area():
            for shore in each.outer_rings():
                if any(is_near(node.location) for node in shore):
                    yield Landmark("lake", each.tags.get("name", ""), _line(shore))
                    yield from (
                        Landmark("lake", "", _line(ring)) for ring in each.inner_rings(shore)
                    )
    yield from (place for _, place in sorted(places, key=lambda pair: pair[0]))


def _chained(pieces: Iterable[Landmark]) -> list[Landmark]:
    """Join the pieces of a street that follow each other, so that its name has room along it."""
    found: list[Landmark] = []
    following: dict[tuple[str, bytes], Landmark] = {}
    for piece in pieces:
        if len(piece.points):
            start = piece.name, piece.points[0].tobytes()
            if piece.kind != "street" or following.setdefault(start, piece) is not piece:
                found.append(piece)
    ends = {(piece.name, piece.points[-1].tobytes()) for piece in following.values()}
    for start in sorted(following, key=ends.__contains__):  # first those that follow no piece
        lines: list[Floats] = []
        while (next_piece := following.pop(start, None)) is not None:
            lines.append(next_piece.points[bool(lines) :])
            start = start[0], next_piece.points[-1].tobytes()
        if lines:
            found.append(Landmark("street", start[0], np.concatenate(lines)))
    return found


def _kind(tags: Any) -> str | None:
    if "name" in tags and tags.get("highway", "path") not in _NOT_DRIVEN:
        return "street"
    return "water" if any(tags.get(key) == value for key, value in _WATER_LINES) else None


def _line(nodes: Any) -> Floats:
    """Return the (lat, lon) of these nodes, without those within some 20 m of the one before."""
    points = [(at.lat, at.lon) for node in nodes if (at := node.location).valid()]
    line = points[:1]
    for lat, lon in points[1:-1]:
        if abs(lat - line[-1][0]) + abs(lon - line[-1][1]) > _STEP_DEGREES:
            line.append((lat, lon))
    return np.array(line + points[1:][-1:]).reshape(-1, 2)
