"""Reading GPS records from GPX files and from CSV tables."""

import csv
import io
from array import array
from collections.abc import Iterator, Sequence
from datetime import UTC
from pathlib import Path
from typing import NamedTuple
from xml.parsers import expat

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices, Point, meters_between
from tdvrp.roads.source import TraceLayout
from tdvrp.roads.traces.clock import EXPECTED, TraceClock, zone_named
from tdvrp.roads.traces.tables import TraceRow, table_rows
from tdvrp.roads.traces.trips import GAP_SECONDS
from tdvrp.text import encoding_of

MAX_BYTES = 500 << 20
MAX_POINTS = 10_000_000

_LEAP_METERS, _LEAST_LEAPS, _MOST_LEAPS_BACK = 200.0, 10, 0.25
"""A record holds several vehicles if more than this share of its long steps is undone at once."""


class Fixes(NamedTuple):
    """Points by vehicle and time, with local seconds and (lat, lon).

    `incomplete` counts the points that were left out for lack of a time or a valid position.
    """

    vehicles: Indices
    times: Floats
    places: Floats
    incomplete: int


def read_records(
    paths: Sequence[Path], timezone: str | None = None, layout: TraceLayout | None = None
) -> Fixes:
    """Return the points of all files, on the clocks of `timezone` or else of where they lie.

    Vehicles of different files are kept apart, and so are the two sides of a change of the clocks.
    """
    layout = layout or TraceLayout()
    clock, written_in = TraceClock(timezone), zone_named(layout.timezone)
    values, incomplete = array("d"), 0
    vehicles: dict[tuple[Path, str, object], int] = {}
    for path in paths:
        before, untimed = len(values), 0
        for row in _rows(path, layout):
            if not (row.time and row.lat and row.lon) or (place := _place(row, path)) == (0, 0):
                incomplete, untimed = incomplete + 1, untimed + (not row.time)
                continue
            try:
                seconds, offset = clock.read(
                    row.time, written_in or (UTC if row.is_utc else None), place
                )
            except ValueError:
                cause = f"expected {EXPECTED}, not {row.time[:40]!r}"
                raise InputError(f"{path}, line {row.line}: {cause}") from None
            values.append(vehicles.setdefault((path, row.vehicle, offset), len(vehicles)))
            values.extend((seconds, *place))
            if len(values) > 4 * MAX_POINTS:
                raise InputError(f"{path}: the traces exceed the limit of {MAX_POINTS:,} points")
        if len(values) == before:
            cause = "its points have no times" if untimed else "it has no track points"
            raise InputError(f"{path}: {cause}, so it tells nothing about speeds")
    table = np.frombuffer(values).reshape(-1, 4)
    table = table[np.lexsort((table[:, 1], table[:, 0]))]
    fixes = Fixes(table[:, 0].astype(np.int64), table[:, 1].copy(), table[:, 2:], incomplete)
    _refuse_merged(fixes, [key[:2] for key in vehicles])
    return fixes


def _refuse_merged(fixes: Fixes, names: list[tuple[Path, str]]) -> None:
    """Refuse a record that leaps to and fro, as one does in which vehicles or days are mixed."""
    vehicles, times, places, _ = fixes
    steps = meters_between(places[:-2], places[1:-1])
    leaps = (vehicles[:-2] == vehicles[2:]) & (steps > _LEAP_METERS)
    leaps &= times[2:] - times[:-2] <= GAP_SECONDS
    back = leaps & (meters_between(places[:-2], places[2:]) < steps)
    total, undone = (
        np.bincount(vehicles[:-2][each], minlength=len(names)) for each in (leaps, back)
    )
    for vehicle in np.flatnonzero((undone >= _LEAST_LEAPS) & (undone > _MOST_LEAPS_BACK * total)):
        path, name = names[vehicle]
        whose = f"the points of {name!r}" if name.strip() else "its points"
        raise InputError(
            f"{path}: {whose} leap to and fro, so they are of several vehicles or days. Name the "
            "headings that tell those apart, as in "
            f"traces: {{files: {path.name}, columns: {{vehicle: HEADING, date: HEADING}}}}"
        )


def _place(row: TraceRow, path: Path) -> Point:
    try:
        north, east = float(row.lat.replace(",", ".")), float(row.lon.replace(",", "."))
    except ValueError:
        north = east = np.nan
    if not (abs(north) <= 90 and abs(east) <= 180):
        swapped = "; they may be swapped" if abs(north) <= 180 and abs(east) <= 90 else ""
        raise InputError(
            f"{path}, line {row.line}: expected latitude and longitude in degrees, "
            f"not {row.lat[:20]!r} and {row.lon[:20]!r}{swapped}"
        )
    return north, east


def _rows(path: Path, layout: TraceLayout) -> Iterator[TraceRow]:
    try:
        if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise InputError(f"{path}: traces are read from GPX or CSV; save the sheet as CSV")
        if not path.is_file():
            raise InputError(f"{path}: there is no such file")
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"{path}: the file is larger than the limit of {MAX_BYTES >> 20} MB")
        data = path.read_bytes()
        text = io.TextIOWrapper(
            io.BytesIO(data), encoding_of(data, path, layout.encoding), newline=""
        )
        is_gpx = path.suffix.lower() == ".gpx"
        yield from _gpx_rows(text) if is_gpx else table_rows(text, path, layout)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (csv.Error, expat.ExpatError) as error:
        raise InputError(f"{path}: the file is damaged, or is no GPX or CSV ({error})") from None


def _gpx_rows(text: io.TextIOWrapper) -> Iterator[TraceRow]:
    """Yield the track points, whose times are in UTC. Each track counts as a vehicle."""
    parser = expat.ParserCreate()
    rows: list[TraceRow] = []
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
            rows.append(TraceRow(parser.CurrentLineNumber, f"track {tracks}", *texts, is_utc=True))

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters
    while chunk := text.read(1 << 20):
        parser.Parse(chunk)
        yield from rows
        rows.clear()
    parser.Parse("", True)
    yield from rows
