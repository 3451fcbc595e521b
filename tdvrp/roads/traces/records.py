"""Reading GPS records from GPX files and from CSV tables."""

import csv
import io
import re
from array import array
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices
from tdvrp.roads.traces.clock import EXPECTED, Clock
from tdvrp.text import encoding_of

MAX_BYTES = 500 << 20
MAX_POINTS = 10_000_000

_NAMES = {
    "vehicle": "(vehicle|device|unit|track|trip)(id|name)?",
    "date": "date",
    "time": "time|timestamp|datetime",
    "lat": "lat|latitude",
    "lon": "lon|lng|long|longitude",
}

_Row = tuple[int, str, str, str, str]
"""A line's number, and the texts of its vehicle, time, lat and lon."""


class Records(NamedTuple):
    """Points by vehicle and time, with local seconds and (lat, lon).

    `incomplete` counts the points that were left out for lack of a time or a position.
    """

    vehicles: Indices
    times: Floats
    places: Floats
    incomplete: int


def read_records(paths: Sequence[Path], clock: Clock) -> Records:
    """The points of all files. Vehicles of different files are kept apart."""
    values, incomplete = array("d"), 0
    vehicles: dict[tuple[Path, str], int] = {}
    for path in paths:
        before, untimed = len(values), 0
        for line, vehicle, time, lat, lon in _rows(path):
            if time and lat and lon:
                values.append(vehicles.setdefault((path, vehicle), len(vehicles)))
                values.extend(_point(time, lat, lon, clock, path, line))
            else:
                incomplete, untimed = incomplete + 1, untimed + (not time)
            if len(values) > 4 * MAX_POINTS:
                raise InputError(f"{path}: the traces exceed the limit of {MAX_POINTS:,} points")
        if len(values) == before:
            cause = "its points have no times" if untimed else "it has no track points"
            raise InputError(f"{path}: {cause}, so it tells nothing about speeds")
    table = np.frombuffer(values).reshape(-1, 4)
    table = table[np.lexsort((table[:, 1], table[:, 0]))]
    return Records(table[:, 0].astype(np.int64), table[:, 1].copy(), table[:, 2:], incomplete)


def _point(
    time: str, lat: str, lon: str, clock: Clock, path: Path, line: int
) -> tuple[float, float, float]:
    try:
        seconds = clock.seconds(time)
    except ValueError:
        raise InputError(f"{path}, line {line}: expected {EXPECTED}, not {time[:40]!r}") from None
    try:
        north, east = float(lat.replace(",", ".")), float(lon.replace(",", "."))
    except ValueError:
        north = east = np.nan
    if not (abs(north) <= 90 and abs(east) <= 180):
        swapped = "; they may be swapped" if abs(north) <= 180 and abs(east) <= 90 else ""
        raise InputError(
            f"{path}, line {line}: expected latitude and longitude in degrees, "
            f"not {lat[:20]!r} and {lon[:20]!r}{swapped}"
        )
    return seconds, north, east


def _rows(path: Path) -> Iterator[_Row]:
    try:
        if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise InputError(f"{path}: traces are read from GPX or CSV; save the sheet as CSV")
        if not path.is_file():
            raise InputError(f"{path}: there is no such file")
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: the file is larger than the limit of {MAX_BYTES >> 20} MB")
        data = path.read_bytes()
        text = io.TextIOWrapper(io.BytesIO(data), encoding_of(data, path), newline="")
        yield from _gpx_rows(text) if path.suffix.lower() == ".gpx" else _table_rows(text, path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (csv.Error, expat.ExpatError) as error:
        raise InputError(f"{path}: the file is damaged, or is no GPX or CSV ({error})") from None


def _table_rows(text: io.TextIOWrapper, path: Path) -> Iterator[_Row]:
    skipped, delimiter, columns = _header(text, path)
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        if any(cells) and not cells[0].startswith("#"):
            vehicle, date, time, lat, lon = (
                cells[column].strip() if 0 <= column < len(cells) else "" for column in columns
            )
            if date and time.find(":") in (1, 2):
                time = f"{date} {time}"
            yield skipped + reader.line_num, vehicle, time, lat, lon


def _header(text: io.TextIOWrapper, path: Path) -> tuple[int, str, list[int]]:
    """The header's line, its delimiter, and the column of each of `_NAMES`, or -1."""
    for number in range(1, 21):
        line = text.readline()
        delimiter = max(",;\t|", key=line.count)
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        names = [re.sub(r"[\W_]", "", cell.lower()) for cell in cells]
        found = {
            key: next((at for at, name in enumerate(names) if re.fullmatch(pattern, name)), -1)
            for key, pattern in _NAMES.items()
        }
        if min(found["lat"], found["lon"]) >= 0:
            if found["time"] < 0:
                raise InputError(f"{path}: there is no column 'time', so its points have no times")
            return number, delimiter, list(found.values())
    raise InputError(f"{path}: expected a .gpx file, or a table with vehicle, time, lat and lon")


def _gpx_rows(text: io.TextIOWrapper) -> Iterator[_Row]:
    """Each track counts as a vehicle of its own."""
    parser = expat.ParserCreate()
    rows: list[_Row] = []
    point: dict[str, str] = {}
    inside: list[str] = []
    tracks = 0

    def start(name: str, values: dict[str, str]) -> None:
        nonlocal point, tracks
        inside.append(name.rpartition(":")[2])
        tracks += inside[-1] == "trk"
        if inside[-1] == "trkpt":
            point = {"lat": "", "lon": ""} | values | {"time": ""}

    def characters(data: str) -> None:
        if inside[-2:] == ["trkpt", "time"]:
            point["time"] += data

    def end(name: str) -> None:
        if inside.pop() == "trkpt":
            texts = point["time"].strip(), point["lat"], point["lon"]
            rows.append((parser.CurrentLineNumber, str(tracks), *texts))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    while chunk := text.read(1 << 20):
        parser.Parse(chunk)
        yield from rows
        rows.clear()
    parser.Parse("", True)
    yield from rows
