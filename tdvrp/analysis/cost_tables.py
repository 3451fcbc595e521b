"""Reads tables that give a cost for each instance: best known values, or another solver's results.

A table names an instance by the end of its path, with or without extensions.
"""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple, TypeVar

from tdvrp.errors import InputError
from tdvrp.formats.tables.numbers import Notation, parse_number
from tdvrp.formats.tables.reader import MAX_BYTES, read_table
from tdvrp.formats.tables.text import fold, read_bytes

Entry = TypeVar("Entry")
PathEnd = tuple[str, ...]

_NUMBERS = ("cost", "tours", "seed", "seconds")
_COLUMNS = ("instance", "setting", *_NUMBERS)


class CostRow(NamedTuple):
    """One row. `place` names the file and the row's number. It needs `instance` and `cost`."""

    place: str
    instance: PathEnd
    setting: str
    cost: float
    tours: int | None
    seed: int | None
    seconds: float | None


def read_costs(path: Path, role: str) -> Iterator[CostRow]:
    """Yield the rows that have an instance and a cost. `role` says what the table is for."""
    table = read_table(read_bytes(path, MAX_BYTES), path, None, role, _COLUMNS)
    headers = ([fold(cell) for cell in cells] for _, cells in table.rows)
    header = next((names for names in headers if {"instance", "cost"} <= set(names)), None)
    if header is None:
        raise InputError(f"{path}: there is no header with the columns instance and cost")
    for name in _COLUMNS:
        if header.count(name) > 1:
            raise InputError(f"{path}: there are two columns named {name}")
    rows = {}
    for number, cells in table.rows:
        if any(cell.strip() for cell in cells[len(header) :]):
            raise InputError(f"{path}, row {number}: it has more cells than the header")
        rows[f"{path}, row {number}"] = dict(zip(header, map(str.strip, cells), strict=False))
    figures = [row.get(name, "") for row in rows.values() for name in ("cost", "seconds")]
    notation = table.notation_in(figures, table.notation)
    for place, row in rows.items():
        if row.get("instance") and row.get("cost"):
            try:
                yield _row(place, row, notation)
            except ValueError as error:
                raise InputError(f"{place}: {error}") from None


def _row(place: str, row: Mapping[str, str], notation: Notation) -> CostRow:
    numbers = {name: parse_number(row[name], notation) for name in _NUMBERS if row.get(name)}
    if numbers["cost"] <= 0:
        raise ValueError(f"a gap needs a cost above 0, not {row['cost']}")
    for name, number in numbers.items():
        if not (1e-9 if name == "cost" else 0) <= number < (1e100 if name == "cost" else 1e18):
            raise ValueError(f"the {name} {row[name][:40]} is out of range")
    tours, seed = (round(numbers[name]) if name in numbers else None for name in ("tours", "seed"))
    instance, setting = Path(row["instance"].replace("\\", "/")).parts, row.get("setting", "")
    return CostRow(place, instance, setting, numbers["cost"], tours, seed, numbers.get("seconds"))


def ends_of(instance: str) -> list[PathEnd]:
    """Return the ways to name an instance, from its whole path down to its name alone."""
    *folders, name = Path(os.path.normpath(instance)).parts or ("",)
    names = [name.rsplit(".", dots)[0] for dots in range(name.count(".") + 1)]
    return [(*folders[first:], each) for first in range(len(folders) + 1) for each in names]


def look_up(entries: Mapping[PathEnd, Entry], instance: str) -> Entry | None:
    """Return the entry that names the longest end of the path, or the only longer one."""
    whole, *_ = ends = ends_of(instance)
    for end in ends:
        if end in entries:
            return entries[end]
    longer = [entry for parts, entry in entries.items() if parts[-len(whole) :] == whole]
    return longer[0] if len(longer) == 1 else None
