"""The answer of OSRM's table service. It has no ids, so its rows are the listed locations.

It does say where OSRM put each point on its map, which shows whether they are the right ones.
"""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.reading import Node, Origin
from tdvrp.formats.problem_file.parts.places import PlaceIndex
from tdvrp.formats.problem_file.travel.matrix_cells import StatedMatrix
from tdvrp.formats.tables.numbers import LARGEST
from tdvrp.model.travel.great_circles import great_circle
from tdvrp.model.travel.matrices import Floats

UNITS = {"minutes": ("durations", 60), "seconds": ("durations", 1), "km": ("distances", 1000)}
"""For each unit, the key of OSRM's table and how many of its seconds or metres make one."""

ROUNDING = {"durations": 1.0, "distances": 10.0}
"""OSRM's values for points side by side can fall this far below 0."""

FAR_KM = 1.0
NEAR_KM = 0.1


def read_osrm(text: str, path: Path, unit: str, listed: list[str]) -> StatedMatrix:
    """The values in `unit`, with the distances if there are any."""
    try:
        answer = json.loads(text, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid JSON: {error}") from None
    if not isinstance(answer, dict) or unit not in UNITS:
        raise InputError(f"{path}: this is not a matrix of {unit}")
    if answer.get("code", "Ok") != "Ok":
        raise InputError(f"{path}: OSRM answered {answer['code']}: {answer.get('message', '')}")
    key, divisor = UNITS[unit]
    if key not in answer:
        raise InputError(f"{path}: there are no {key!r}; ask OSRM for annotations={key[:-1]}")
    values = _values(answer, key, path, len(listed)) / divisor
    source = Node(None, Origin(str(path)))
    km = None
    if unit != "km" and "distances" in answer:
        metres = _values(answer, "distances", path, len(listed))
        km = StatedMatrix(listed, metres / 1000, source)
    return StatedMatrix(listed, values, source, km, tuple(_waypoints(answer, len(listed))))


def check_waypoints(matrix: StatedMatrix, places: PlaceIndex) -> None:
    """Warn of points that OSRM moved far, and note the first that is not its location's."""
    points = places.points[[places.index[name] for name in matrix.ids]]
    for waypoints in matrix.waypoints:
        moved, apart = waypoints[:, 2], great_circle(points, waypoints[:, :2])
        for row in np.flatnonzero(moved > FAR_KM):
            cause = f"OSRM moved {matrix.ids[row]!r} by {moved[row]:,.1f} km to reach a road"
            advice = "is it off the map, or are latitude and longitude swapped?"
            places.reading.warn("off the map", matrix.source, f"{cause}; {advice}")
        for row in np.flatnonzero(apart > 1.01 * moved + NEAR_KM)[:1]:
            cause = f"point {row + 1} lies {apart[row]:,.1f} km from {matrix.ids[row]!r}"
            advice = "was this table made for these 'locations', in their order?"
            places.reading.fault(matrix.source, f"{cause}; {advice}")


def _waypoints(answer: dict[str, Any], size: int) -> Iterator[Floats]:
    """The (lat, lon, km moved) of the rows and of the columns, where the answer has them."""
    for key in ("sources", "destinations"):
        with suppress(KeyError, TypeError, ValueError, OverflowError):
            rows = [(*at["location"][::-1], at["distance"] / 1000) for at in answer[key]]
            found = np.array(rows, dtype=float).reshape(size, 3)
            if (abs(found) <= LARGEST).all():
                yield found


def _values(answer: dict[str, Any], key: str, path: Path, size: int) -> Floats:
    rows, place, least = answer[key], f"{path} ({key})", -ROUNDING[key]
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError(f"{place}: expected a list of rows")
    if not size or len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(
            f"{place}: OSRM's table has no ids, so it needs a row and a column for each of the "
            f"{size} 'locations', in their order; it has {len(rows)} rows "
            f"of {max(map(len, rows), default=0)} values"
        )
    for i, row in enumerate(rows, 1):
        for j, value in enumerate(row, 1):
            if value is not None and not (
                type(value) in (int, float) and least <= value <= LARGEST
            ):
                raise InputError(f"{place}, row {i}, column {j}: {value!r} is not a number from 0")
    return np.maximum(np.array(rows, dtype=float), 0.0)
