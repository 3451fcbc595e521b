"""A first, quick look at a whole map: where each way lies, and how the larger roads join up."""

from array import array
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.area.cells import CELL_DEGREES, cells_of
from tdvrp.roads.geometry import Indices, meters_between, points_along
from tdvrp.roads.notes import tell
from tdvrp.roads.osm.extract import FERRY, MapFile

_LARGER = (FERRY, "motorway", "trunk", "primary", "secondary", "tertiary", "unclassified")
_WAYS_AT_ONCE = 100_000
_WKB_HEADER = 18  # hexadecimal digits before a line's points


class LargerRoads(NamedTuple):
    """Edge `e` is a stretch of `ways[e]` between the junctions `ends[e]`, which lie at `places`."""

    ends: Indices
    ways: Indices
    meters: Floats
    places: Floats


class Survey(NamedTuple):
    """Way `w` has `ids[w]`, the class `classes[class_of[w]]`, and so many `segments[w]`.

    Way `touching[k]` touches `cells[k]`. `box` has the least and the greatest (lat, lon).
    """

    ids: Indices
    classes: NDArray[np.str_]
    class_of: Indices
    segments: Indices
    touching: Indices
    cells: Indices
    box: Floats
    larger: LargerRoads


class _Lines(NamedTuple):
    """Some ways, with their points one after the other. `owners` has the way of each point."""

    ids: Indices
    class_of: Indices
    owners: Indices
    places: Floats


def survey_map(path: Path) -> Survey | None:
    """Return the survey of a map, or None if it has no roads."""
    classes: dict[str, int] = {}
    parts, count = [], 0
    for lines in _read_lines(path, classes):
        is_larger = np.array([name.removesuffix("_link") in _LARGER for name in classes])
        larger = is_larger[lines.class_of][lines.owners]
        owners, cells = _cells_touched(lines)
        corners = np.array([lines.places.min(axis=0), lines.places.max(axis=0)])
        by_way = lines.ids, lines.class_of, np.bincount(lines.owners) - 1
        by_point = lines.owners[larger] + count, lines.places[larger]
        parts.append((*by_way, owners + count, cells, corners, *by_point))
        count += len(lines.ids)
        tell(f"surveying {path.name}: {count:,} ways so far")
    if not parts:
        return None
    ids, *rest, corners, owners, places = map(np.concatenate, zip(*parts, strict=True))
    class_of, segments, touching, cells = rest
    box = np.array([corners.min(axis=0), corners.max(axis=0)])
    names = np.array(list(classes), str)
    return Survey(ids, names, class_of, segments, touching, cells, box, _joined(owners, places))


def _read_lines(path: Path, classes: dict[str, int]) -> Iterator[_Lines]:
    """Yield the highways and ferries in batches. The library hands over each line in one piece."""
    import osmium

    as_wkb, every_node = osmium.geom.WKBFactory().create_linestring, osmium.geom.ALL
    ways = MapFile(path).located_ways(["highway", "route"])
    while True:
        ids, class_of, lines, way = array("q"), array("q"), [], None
        for way in islice(ways, _WAYS_AT_ONCE):
            if name := way.tags.get("highway") or (way.tags["route"] == FERRY and FERRY):
                try:
                    line = as_wkb(way, every_node)[_WKB_HEADER:]
                except (osmium.InvalidLocationError, RuntimeError):
                    line = _intact_points(way)
                if line:
                    ids.append(way.id)
                    class_of.append(classes.setdefault(name, len(classes)))
                    lines.append(line)
        if way is None:
            return
        if lines:
            places = np.frombuffer(bytes.fromhex("".join(lines))).reshape(-1, 2)[:, ::-1]
            owners = np.repeat(np.arange(len(lines)), [len(line) // 32 for line in lines])
            yield _Lines(np.array(ids), np.array(class_of), owners, places)


def _intact_points(way: Any) -> str:
    points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
    return np.array(points, float).tobytes().hex()


def _cells_touched(lines: _Lines) -> tuple[Indices, Indices]:
    """Return pairs of a way and a cell, also for those that a long segment merely crosses."""
    steps = abs(np.diff(lines.places, axis=0)).max(axis=1, initial=0) // (CELL_DEGREES / 2)
    long = np.flatnonzero((steps > 0) & (np.diff(lines.owners) == 0))
    segments, middles = points_along(lines.places, long, steps[long].astype(np.int64) + 1)
    owners = np.append(lines.owners, lines.owners[segments])
    cells = cells_of(np.concatenate([lines.places, middles]))
    is_new = np.append(True, (np.diff(owners) != 0) | (np.diff(cells) != 0))
    return owners[is_new], cells[is_new]


def _joined(owners: Indices, places: Floats) -> LargerRoads:
    """Cut lines into edges where they share a point."""
    keys = np.round(places * 1e7).astype(np.int64) @ np.array([1 << 32, 1])
    _, same, uses = np.unique(keys, return_inverse=True, return_counts=True)
    is_first, is_last = np.diff(owners, prepend=-1) != 0, np.diff(owners, append=-1) != 0
    cuts = np.flatnonzero((uses[same] > 1) | is_first | is_last)
    _, sample, junctions = np.unique(same[cuts], return_index=True, return_inverse=True)
    odometer = np.append(0.0, (meters_between(places[:-1], places[1:]) * ~is_last[:-1]).cumsum())
    edges = np.flatnonzero(~is_last[cuts])
    meters = odometer[cuts[edges + 1]] - odometer[cuts[edges]]
    ends = np.column_stack([junctions[edges], junctions[edges + 1]])
    return LargerRoads(ends, owners[cuts[edges]], meters, places[cuts[sample]])
