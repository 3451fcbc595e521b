"""The houses, streets and towns that a map names, as arrays that are kept between runs."""

import re
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.addresses.spelling import code_key, name_key, tokens_of
from tdvrp.roads.geometry import Indices, Point, in_space, offsets_of
from tdvrp.roads.osm.extract import MapFile, Tags

NUMBER, STREET, TOWN, POSTCODE, DISTRICT = range(5)
"""The columns of `Gazetteer.rows`."""

_TOWNS = ("city", "town", "village")
_DISTRICTS = ("suburb", "borough", "quarter", "neighbourhood", "hamlet")
_NEIGHBOUR_METERS = 500.0
"""A house without a town or a postcode gets those of the nearest other, up to this far off."""

_HOUSE = "addr:housenumber"
_OTHER_NAMES = ("name", "alt_name", "official_name", "short_name")


class Gazetteer(NamedTuple):
    """The street with the `name_key` `streets[k]` owns `offsets[k]:offsets[k + 1]` of the rows.

    A row has indices into `texts`, of which the first is empty, and lies at its row of `places`.
    One without a number is a point of the road itself. `towns` has the texts that name a town or a
    district, `centres` a (lat, lon) for each, and `postcodes` the texts of those.
    """

    streets: NDArray[np.str_]
    offsets: Indices
    rows: NDArray[np.int32]
    places: Floats
    texts: NDArray[np.str_]
    towns: Indices
    centres: Floats
    postcodes: Indices


def build_gazetteer(path: Path) -> Gazetteer:
    """Read the addresses, the named roads and the names of places from a map."""
    file, numbers = MapFile(path), {"": 0}

    def number_of(text: str) -> int:
        return numbers.setdefault(text.strip()[:80], len(numbers))

    cells, points = array("i"), array("d")
    for parts, point in _entries(file):
        cells.extend([*map(number_of, parts), 0])
        points.extend(point)
    rows, places = np.array(cells, np.int32).reshape(-1, 5), np.array(points).reshape(-1, 2)
    named = [(number_of(name), kind in _TOWNS, *point) for name, kind, point in _places(file)]
    towns, centres = _complete(rows, places, np.array(named, float).reshape(-1, 4))
    texts = np.array(list(numbers), str)
    names, name_of_row = np.unique(rows[:, STREET], return_inverse=True)
    keys = np.array([name_key(tokens_of(name)) for name in texts[names].tolist()], str)
    streets, key_of_name = np.unique(keys, return_inverse=True)
    order = np.argsort(key_of_name[name_of_row], kind="stable")
    offsets = offsets_of(key_of_name[name_of_row][order], len(streets))
    postcodes = np.setdiff1d(rows[:, POSTCODE], [0]).astype(np.int64)
    return Gazetteer(streets, offsets, rows[order], places[order], texts, towns, centres, postcodes)


def _entries(file: MapFile) -> Iterator[tuple[tuple[str, str, str, str], Point]]:
    """Yield the number, street, town and postcode of each house and of points on each road."""
    related = {
        (member.type, member.ref): relation.tags["name"]
        for relation in file.scan("RELATION", ["type"])
        if relation.tags["type"] == "associatedStreet" and "name" in relation.tags
        for member in relation.members
    }

    def houses(tags: Tags, street: str, point: Point) -> Iterator[Any]:
        street = tags.get("addr:street") or tags.get("addr:place") or street
        town, postcode = tags.get("addr:city", ""), code_key(tags.get("addr:postcode", ""))
        for number in re.split(r"[;,]", tags.get(_HOUSE, "")) if street else ():
            if code_key(number):
                yield (code_key(number), street, town, postcode), point

    for node in file.scan("NODE", [_HOUSE]):
        if node.location.valid():
            yield from houses(
                dict(node.tags), related.get(("n", node.id), ""), (node.lat, node.lon)
            )
    for way in file.located_ways([_HOUSE, "highway"]):
        if _HOUSE not in way.tags and "name" not in way.tags:
            continue
        tags, line = dict(way.tags), [(n.lat, n.lon) for n in way.nodes if n.location.valid()]
        if line and _HOUSE in tags:
            lat, lon = (sum(each) / len(each) for each in zip(*set(line), strict=True))
            yield from houses(tags, related.get(("w", way.id), ""), (lat, lon))
        if line and "highway" in tags:
            for name in {tags[key] for key in _OTHER_NAMES if key in tags}:
                for point in dict.fromkeys([line[0], line[len(line) // 2], line[-1]]):
                    yield ("", name, "", ""), point


def _places(file: MapFile) -> Iterator[tuple[str, str, Point]]:
    for node in file.scan("NODE", ["place"]):
        if node.tags["place"] in (*_TOWNS, *_DISTRICTS) and "name" in node.tags:
            if node.location.valid():
                yield node.tags["name"], node.tags["place"], (node.lat, node.lon)


def _complete(rows: NDArray[np.int32], places: Floats, named: Floats) -> tuple[Indices, Floats]:
    """Fill in towns, postcodes and districts from the nearest that are known.

    `named` has each place's text, whether it is a town, and its lat and lon. Returns the texts of
    all towns and districts, and their centres.
    """
    from scipy.spatial import KDTree

    xyz, centres = in_space(places), in_space(named[:, 2:])

    def fill(column: int, known: Floats, values: np.ndarray, meters: float) -> None:
        lacking = np.flatnonzero(rows[:, column] == 0)
        if len(known) and len(lacking):
            nearest = KDTree(known).query(xyz[lacking], distance_upper_bound=meters)[1]
            rows[lacking, column] = np.append(values, 0)[nearest]

    for column in (TOWN, POSTCODE):
        stated = rows[:, column] > 0
        fill(column, xyz[stated], rows[stated, column], _NEIGHBOUR_METERS)
    fill(TOWN, centres[named[:, 1] > 0], named[named[:, 1] > 0, 0], 20_000)
    fill(DISTRICT, centres, named[:, 0], 5_000)
    towns, sample = np.unique(rows[:, TOWN], return_index=True)
    sample = sample[(towns > 0) & ~np.isin(towns, named[:, 0])]
    texts = np.append(named[:, 0], rows[sample, TOWN]).astype(np.int64)
    return texts, np.concatenate([named[:, 2:], places[sample]])
