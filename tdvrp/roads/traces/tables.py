"""The rows of a tracker's CSV export, under its own headings."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, TextIO

from tdvrp.errors import InputError
from tdvrp.roads.source import TraceLayout

_ZONE = "(utc|gmt|local)?"
_HEADINGS = {
    "vehicle": [
        "(vehicle|device|unit|asset|tracker|object|truck|van|car|taxi|driver|track|trip)"
        "(id|name|number|no|label)?|imei|vin|registration|(licen[cs]e|number)?plate(number)?"
    ],
    "date": [f"{_ZONE}date{_ZONE}"],
    "time": [
        f"(fix|gps|position|location)(date)?time(stamp)?{_ZONE}",
        f"{_ZONE}(date)?(and)?time(stamp)?{_ZONE}|tst",
        f"(device|msg|message|event|record)(date)?time(stamp)?{_ZONE}|recordedat",
        f"date{_ZONE}",
    ],
    "lat": ["(gps)?(lat|latitude)(deg|degrees)?"],
    "lon": ["(gps)?(lon|lng|long|longitude)(deg|degrees)?"],
    "valid": ["valid|gpsfixtype"],
}
"""For each key, patterns of headings in lower case without punctuation, the likeliest first."""

_NO_FIX = ("false", "0", "no", "no_fix")
_NO_VALUE = ("nan", "n/a", "na", "null", "none", "-")
_LINES_BEFORE_HEADER = 20
_EXAMPLE = "traces: {files: gps.csv, columns: {vehicle: HEADING, time: HEADING}}"


class TraceRow(NamedTuple):
    """The texts of one point. A point that the tracker marks as invalid has no position."""

    line: int
    vehicle: str
    time: str
    lat: str
    lon: str
    is_utc: bool


def table_rows(text: TextIO, path: Path, layout: TraceLayout) -> Iterator[TraceRow]:
    """Yield the points of a table. All columns that name a vehicle or a trip tell them apart."""
    skipped, delimiter, names, columns = _header(text, path, layout)
    is_utc = bool(re.search("utc|gmt", names[columns["time"][0]]))
    single = [[*columns[key], len(names)][0] for key in ("date", "time", "lat", "lon", "valid")]
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
    for given in reader:
        cells = given[: len(names)] + [""] * (1 + max(len(names) - len(given), 0))
        date, time, lat, lon, valid = (cells[column].strip() for column in single)
        is_comment = cells[0].startswith("#") and not lat[-1:].isdigit()
        if any(map(str.strip, given)) and not is_comment:
            if date and time.find(":") in (1, 2):
                time = f"{date} {time}"
            vehicle = " ".join(cells[column].strip() for column in columns["vehicle"])
            lacks_fix = valid.lower() in _NO_FIX or lat.lower() == lon.lower() in _NO_VALUE
            position = ("", "") if lacks_fix else (lat, lon)
            yield TraceRow(skipped + reader.line_num, vehicle, time, *position, is_utc)


def _header(
    text: TextIO, path: Path, layout: TraceLayout
) -> tuple[int, str, list[str], dict[str, list[int]]]:
    """Return the header's line, its delimiter, its plain names, and the columns of each key."""
    fullest: list[str] = []
    for number in range(1, _LINES_BEFORE_HEADER + 1):
        line = text.readline()
        delimiter = max(",;\t|", key=line.count)
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        names, fullest = list(map(_plain, cells)), max(fullest, cells, key=len)
        columns = {key: _columns(key, names, layout) for key in _HEADINGS}
        if columns["lat"] and columns["lon"]:
            for key, headings in [*layout.columns, ("time", ["time"])]:
                if not columns[key]:
                    cause = f"there is no column {' or '.join(map(repr, headings))}"
                    raise InputError(f"{path}: {cause}. {_advice(cells)}")
            return number, delimiter, names, columns
    expected = "expected a .gpx file, or a table with vehicle, time, lat and lon"
    raise InputError(f"{path}: {expected}. {_advice(fullest)}")


def _columns(key: str, names: list[str], layout: TraceLayout) -> list[int]:
    named = [re.escape(_plain(heading)) for heading in dict(layout.columns).get(key, ())]
    patterns = ["|".join(named)] if named else _HEADINGS[key]
    found = ([k for k, name in enumerate(names) if re.fullmatch(each, name)] for each in patterns)
    return next(filter(None, found), [])


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower()) or heading.strip()


def _advice(cells: list[str]) -> str:
    found = ", ".join(cell[:30] for cell in cells[:12] if cell) or "none"
    return f"Its headings are {found}; say what they mean under 'columns', as in {_EXAMPLE}"
