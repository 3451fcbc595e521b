"""The rows of a plan that a firm keeps in a sheet of its own, under its own headings.

The column of the orders is the one that holds the problem's ids. The others are known by their
headings. Rows may stand in any order if a column numbers the stops or gives their times.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.plans.stops_table.rows import MAX_ROWS, Names
from tdvrp.formats.tables.reader import MAX_BYTES, read_table
from tdvrp.formats.tables.table import HEAD
from tdvrp.formats.tables.text import fold, read_bytes
from tdvrp.hints import hint, require_known

_VEHICLES = "vehicle vehicle_type van truck lorry plate fahrzeug lkw kennzeichen vehicule vehiculo"
HEADINGS = {
    "item": "",
    "tour": f"route tour run round tournee ruta rit {_VEHICLES} driver fahrer chauffeur",
    "vehicle": _VEHICLES,
    "trip": "trip",
    "stop": "stop seq sequence position pos drop stop_order reihenfolge stopp eta arrival ankunft",
    "action": "action",
}
"""For each role, the headings that mean it, the likeliest first."""

_KNOWN = {word for words in HEADINGS.values() for word in words.split()}
_BREAKS = "break lunch lunch_break rest pause mittag mittagspause pauze pausa".split()
_EXTENSIONS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_HEADING_END = re.compile(r"_?(no|nr|number|nummer|id|name|time)$")
_DIGITS = re.compile(r"\d{1,18}")


class SheetRow(NamedTuple):
    """The cells of one row by their roles. `place` names the file and the row."""

    place: str
    item: str
    tour: str
    vehicle: str
    trip: str
    stop: str
    action: str


def is_own_sheet(path: Path) -> bool:
    """Tell whether a file is a table, but no `stops.csv`."""
    if path.suffix.lower() not in _EXTENSIONS:
        return False
    table = read_table(read_bytes(path, MAX_BYTES), path, None, "stops", _KNOWN)
    rows = [set(map(fold, cells)) for _, cells in islice(table.rows, HEAD)]
    return not any("window_opens" in row or {"tour", "vehicle", "item"} <= row for row in rows)


def read_sheet_tours(
    path: Path, items: Names, columns: Mapping[str, str]
) -> dict[str, list[SheetRow]]:
    """Return each tour's rows in driving order. `columns` gives the headings of some roles."""
    for role in columns:
        require_known(role, list(HEADINGS), "columns")
    known = _KNOWN | set(map(fold, columns.values()))
    table = read_table(read_bytes(path, MAX_BYTES), path, None, "stops", known)
    rows = [(number, [c.strip() for c in cells]) for number, cells in islice(table.rows, MAX_ROWS)]
    if next(table.rows, None):
        raise InputError(f"{path}: the table has more than the limit of {MAX_ROWS:,} rows")
    first, header = _header(table.name, [cells for _, cells in rows[:HEAD]], columns)
    body = [(n, cells) for n, cells in rows[first + 1 :] if cells != header]
    indices = {role: _index(table.name, header, role, columns) for role in HEADINGS}
    if indices["item"] is None:
        indices["item"] = _item_column(table.name, header, [c for _, c in body], items, indices)
    listed = [
        SheetRow(f"{table.name}, row {number}", *(_cell(cells, k) for k in indices.values()))
        for number, cells in body
    ]
    listed = [
        row._replace(item="") if fold(row.item) in _BREAKS and not items.find(row.item) else row
        for row in listed
    ]
    return {name: _in_order(own) for name, own in _by_tour(listed).items()}


def _cell(cells: Sequence[str], index: int | None) -> str:
    return cells[index] if index is not None and index < len(cells) else ""


def _header(
    name: str, rows: Sequence[list[str]], columns: Mapping[str, str]
) -> tuple[int, list[str]]:
    """Return the first row that has a heading for the tours, and something beside it."""
    wanted = {fold(columns["tour"])} if "tour" in columns else set(HEADINGS["tour"].split())
    for index, cells in enumerate(rows):
        words = {word for cell in cells for word in (fold(cell), _HEADING_END.sub("", fold(cell)))}
        if words & wanted and sum(map(bool, cells)) > 1:
            return index, cells
    raise InputError(
        f"{name}: this is no plan of tdvrp's, and no table with a column such as Route or Tour; "
        "`tdvrp compare` takes its heading as columns=tour:HEADING"
    )


def _index(name: str, header: Sequence[str], role: str, columns: Mapping[str, str]) -> int | None:
    folded = list(map(fold, header))
    if role in columns:
        if fold(columns[role]) not in folded:
            advice = hint(columns[role], list(filter(None, header)))
            raise InputError(f"{name}: there is no column '{columns[role]}'{advice}")
        return folded.index(fold(columns[role]))
    taken = {fold(heading) for other, heading in columns.items() if other != "tour"}
    words = [None if each in taken else _HEADING_END.sub("", each) for each in folded]
    return next((words.index(word) for word in HEADINGS[role].split() if word in words), None)


def _item_column(
    name: str,
    header: Sequence[str],
    rows: Sequence[list[str]],
    items: Names,
    taken: Mapping[str, int | None],
) -> int:
    """Return the column that names the most items. Columns that have another role do not count."""
    free = [index for index in range(len(header)) if index not in taken.values()]
    named = {k: [items.find(_cell(cells, k)) for cells in rows] for k in free}
    counts = {k: len(set(found) - {None}) for k, found in named.items()}
    best = [k for k in free if counts[k] == max(counts.values()) > 0]
    if best and all(named[k] == named[best[0]] for k in best):
        return best[0]
    cause = " and ".join(header[k] for k in best) + " all hold" if best else "no column holds"
    raise InputError(
        f"{name}: {cause} the ids of the problem's items; "
        "`tdvrp compare` takes the right heading as columns=item:HEADING"
    )


def _by_tour(rows: Sequence[SheetRow]) -> dict[str, list[SheetRow]]:
    """Group the rows that have an item. One without a tour is not planned.

    But where each tour is named only once, as in merged cells, it holds until the next one is.
    """
    names = [row.tour for row in rows if row.tour]
    is_merged, tours, name = len(set(names)) == len(names), defaultdict(list), ""
    spellings: dict[str, str] = {}
    for row in rows:
        name = row.tour or (name if is_merged else "")
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        name = spellings.setdefault(plain, name)
        if name and row.item:
            tours[name].append(row._replace(tour=name))
    return tours


def _in_order(rows: Sequence[SheetRow]) -> list[SheetRow]:
    """Sort a tour's rows by their trips, and by their numbers or times if they have any."""
    if not any(row.stop for row in rows):
        return sorted(rows, key=lambda row: _numbers(row.trip))
    for row in rows:
        if not re.fullmatch(r"#?[\d :.,/T-]*\d\.?( ?[AP]M)?", row.stop, re.IGNORECASE):
            raise InputError(f"{row.place}: {row.stop!r:.40} is no stop's number and no time")
    return sorted(rows, key=lambda row: (_numbers(row.trip), _turn(row.stop)))


def _numbers(cell: str) -> list[int]:
    return list(map(int, _DIGITS.findall(cell)))


def _turn(cell: str) -> list[float]:
    """Return what a stop's number, or its time with or without a date, is sorted by."""
    if re.fullmatch(r"\d+[.,]\d+", cell):
        return [float(cell.replace(",", "."))]
    date, hour, rest = re.split(r"(\d{1,2})(?=:)|$", cell, maxsplit=1)
    if hour is None:
        return list(_numbers(cell))
    day = _numbers(date) if re.match(r"\d{4}", date) else _numbers(date)[::-1]
    half = {"am": 0, "pm": 12}.get(cell[-2:].lower())
    return [*day, int(hour) if half is None else int(hour) % 12 + half, *_numbers(rest)]
