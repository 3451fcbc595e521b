"""Reading speed files: OSRM's node pairs, and Uber Movement's hourly and quarterly layouts."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from math import nan
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.osm.tags import KMH_PER_MPH
from tdvrp.text import encoding_of

FROM, TO, KMH, WAY, HOUR, FREE_KMH = range(6)
"""The columns of `SpeedRows.rows`: node pairs have three, hourly five and quarterly all."""

_PAIR_NAMES = ("(^|_)(from|start|source)", "(^|_)(to|end|target)(_|$|node)", "speed|km/?h|[km]ph")
_FASTEST = 1000
_LINES_BEFORE_DATA = 20
_HEAD_BYTES = 1 << 20


class SpeedRows(NamedTuple):
    """The rows of a speed file. OpenStreetMap's ids are exact as floats."""

    layout: Literal["pairs", "hourly", "quarterly"]
    rows: Floats


class _Dialect(NamedTuple):
    encoding: str
    delimiter: str
    skip: int
    header: list[str]


def read_speeds(path: Path) -> SpeedRows:
    """Read a file in any of the layouts, with speeds in km/h."""
    try:
        dialect = _dialect(path)
        if dialect is None:
            return SpeedRows("pairs", np.empty((0, WAY)))
        columns, kmh_per_unit = _columns(dialect.header, path)
        rows = _quick_rows(path, dialect, columns)
        if rows is None or not _plausible(rows).all():
            rows = _careful_rows(path, dialect, columns)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (csv.Error, UnicodeError) as error:
        raise InputError(f"{path}: not a CSV file of speeds ({error})") from None
    rows[:, KMH] *= kmh_per_unit
    rows[:, FREE_KMH:] *= kmh_per_unit
    if len(columns) <= WAY:
        return SpeedRows("pairs", rows)
    return SpeedRows("quarterly" if len(columns) > FREE_KMH else "hourly", rows)


def _lines(path: Path, encoding: str, delimiter: str) -> Iterator[list[str]]:
    with path.open(encoding=encoding, newline="") as file:
        for cells in csv.reader(file, delimiter=delimiter, skipinitialspace=True):
            yield [cell.strip() for cell in cells]


def _dialect(path: Path) -> _Dialect | None:
    """Find the first line of data, and the header above it. None if a header is all there is."""
    with path.open("rb") as file:
        encoding = encoding_of(file.read(_HEAD_BYTES), path)
    for delimiter in "\t;|,":
        header: list[str] = []
        for skip, cells in enumerate(islice(_lines(path, encoding, delimiter), _LINES_BEFORE_DATA)):
            if sum(np.isfinite(_number(cell)) for cell in cells) >= 2:
                return _Dialect(encoding, delimiter, skip, header)
            if sum(map(bool, cells)) >= 3 and "osm_way_id" not in header:
                header = [cell.lower().replace(" ", "_") for cell in cells]
    lines = [" ".join(cells).lower() for cells in islice(_lines(path, encoding, ","), 100)]
    rest = [line for line in lines if line.strip()]
    if (
        len(lines) < 100
        and len(rest) <= 1
        and all(re.search(_PAIR_NAMES[2], line) for line in rest)
    ):
        return None
    raise InputError(
        f"{path}: found no speeds: expected rows of from node, to node and km/h, "
        "or a file from Uber Movement"
    )


def _columns(header: list[str], path: Path) -> tuple[list[int], float]:
    """Return where the file has each of our columns, and its unit of speed."""
    if "osm_way_id" not in header:
        named = [[i for i, name in enumerate(header) if re.search(p, name)] for p in _PAIR_NAMES]
        columns = [found[0] for found in named] if all(named) else [0, 1, 2]
        return columns, KMH_PER_MPH if header and "mph" in header[columns[KMH]] else 1.0
    unit = "mph" if "speed_mph_mean" in header else "kph"
    names = ["osm_start_node_id", "osm_end_node_id", f"speed_{unit}_mean", "osm_way_id"]
    names += ["hour_of_day", f"speed_{unit}_p85"] if "hour_of_day" in header else ["hour"]
    if missing := [name for name in names if name not in header]:
        raise InputError(f"{path}: this Uber Movement file has no column {missing[0]}")
    return [header.index(name) for name in names], KMH_PER_MPH if unit == "mph" else 1.0


def _quick_rows(path: Path, dialect: _Dialect, columns: list[int]) -> Floats | None:
    """Return the rows of a tidy file, read at the speed that millions of them need."""
    try:
        with path.open(encoding=dialect.encoding) as file:
            return np.loadtxt(
                file, delimiter=dialect.delimiter, skiprows=dialect.skip, usecols=columns, ndmin=2
            )
    except ValueError:
        return None


def _careful_rows(path: Path, dialect: _Dialect, columns: list[int]) -> Floats:
    """Return the rows of a file with quotes, empty rows or decimal commas, or its first fault."""
    found = [
        (line, [cells[column] if column < len(cells) else "" for column in columns])
        for line, cells in enumerate(_lines(path, dialect.encoding, dialect.delimiter), 1)
        if line > dialect.skip and any(cells) and not cells[0].startswith("#")
    ]
    rows = np.array([[_number(cell) for cell in cells] for _, cells in found])
    rows = rows.reshape(-1, len(columns))
    node, speed = "a node's id", f"a speed from 0 to {_FASTEST}"
    expected = [node, node, speed, "a way's id", "an hour from 0 to 23", speed]
    for row, column in np.argwhere(~_plausible(rows)):
        line, cells = found[row]
        raise InputError(
            f"{path}, line {line}, column {columns[column] + 1}: "
            f"expected {expected[column]}, not {cells[column][:40]!r}"
        )
    return rows


def _plausible(rows: Floats) -> np.ndarray:
    width = rows.shape[1]
    lowest = np.array([-(2**53), -(2**53), 0, -(2**53), 0, 0])[:width]
    highest = np.array([2**53, 2**53, _FASTEST, 2**53, 23, _FASTEST])[:width]
    is_speed = np.isin(np.arange(width), (KMH, FREE_KMH))
    return (lowest <= rows) & (rows <= highest) & (is_speed | (rows == np.floor(rows)))


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return nan
