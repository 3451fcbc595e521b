"""The rows of a `stops.csv`, tour by tour, however a spreadsheet has saved it."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.tables.reader import MAX_BYTES, read_table
from tdvrp.formats.tables.table import HEAD
from tdvrp.formats.tables.text import fold, identifier, read_bytes
from tdvrp.model.links.staff import as_member
from tdvrp.model.week.names import at_visit, on_day

MAX_ROWS = 500_000

# A spreadsheet that splits at semicolons or tabs also begins a cell after each of those.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[ "]*[=+\-@\uff1d\uff0b\uff0d\uff20])""")
_NUMBER = re.compile(r"[+-]?\d{1,15}([.,]\d{1,15})?")
_NEGATIVE = re.compile(r"-[\d.,:]*")


class Row(NamedTuple):
    """The cells that are read. `place` names the file and the row."""

    place: str
    tour: str
    vehicle: str
    vehicle_name: str
    stop: str
    action: str
    item: str
    location: str
    during: str
    outcome: str
    past: str
    day: str
    visit: str
    part: str
    share: str
    amount: str
    staff_member: str
    start: str


_COLUMNS = Row._fields[1:]


def as_text(cell: str) -> str:
    """The cell with an apostrophe wherever a spreadsheet would see a formula."""
    return cell if _NEGATIVE.fullmatch(cell) else _FORMULA.sub(r"\1'", cell)


class Names:
    """Finds ids that were guarded against formulas, or that a spreadsheet took for numbers."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = list(ids)
        self._written = {identifier(as_text(name)): name for name in self.ids}
        self._written |= {name: name for name in self.ids}
        self._numbers: dict[float | None, list[str]] = {}
        for name in self.ids:
            self._numbers.setdefault(number_in(name), []).append(name)

    def find(self, cell: str) -> str | None:
        """Return the id that a cell means. `7` finds `007`, unless another is the same number."""
        alike = [] if number_in(cell) is None else self._numbers.get(number_in(cell), [])
        only = alike[0] if len(alike) == 1 else None
        return self._written.get(cell) or self._written.get(identifier(cell), only)


def number_in(cell: str) -> float | None:
    """Return the number that a cell holds, if any."""
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def read_tours(path: Path, has_days: bool = False) -> list[list[Row]]:
    """A row without a `tour` belongs to the tour above it.

    A row that stands among those of another tour is refused. It may have been moved there, or
    have had its `tour` changed, and the two mean the opposite.
    """
    tours: dict[str, list[Row]] = {}
    label = ""
    for count, row in enumerate(_rows(path)):
        if count == MAX_ROWS:
            raise InputError(f"{path}: the table has more than the limit of {MAX_ROWS:,} rows")
        row = _on_its_day(row) if has_days else row
        if row.item and row.staff_member not in ("", "1"):
            row = row._replace(item=as_member(row.item, row.staff_member))
        if row.tour not in (label, "") and row.tour in tours:
            first = tours[label][0]
            odd = first if first.action != "start" else row
            raise InputError(
                f"{odd.place}: the rows of a tour must stand together, but this row of tour "
                f"{odd.tour} stands among others. Move it to its place, and set its tour to match"
            )
        label = row.tour or label
        if not label:
            raise InputError(f"{row.place}: the first row must name its tour")
        tours.setdefault(label, []).append(row._replace(tour=label))
    return list(tours.values())


def _on_its_day(row: Row) -> Row:
    """Return the row with the names that a problem of several days has."""
    vehicle, name = (
        on_day(n, row.day) if n and row.day else n for n in (row.vehicle, row.vehicle_name)
    )
    item = at_visit(row.item, row.visit) if row.item and row.visit else row.item
    return row._replace(vehicle=vehicle, vehicle_name=name, item=item)


def _rows(path: Path) -> Iterator[Row]:
    table = read_table(read_bytes(path, MAX_BYTES), path, None, "stops", _COLUMNS)
    headers = ([fold(cell) for cell in cells] for _, cells in islice(table.rows, HEAD))
    header = next((names for names in headers if {"tour", "vehicle", "item"} <= set(names)), None)
    if header is None:
        raise InputError(
            f"{table.name}: this is no solution.json, and no table with the columns tour, vehicle "
            "and item"
        )
    indices = [header.index(name) if name in header else len(header) for name in _COLUMNS]
    for number, cells in table.rows:
        cells = cells[: len(header)]
        row = Row(
            f"{table.name}, row {number}",
            *(cells[index].strip() if index < len(cells) else "" for index in indices),
        )
        if row.action or row.item:
            yield row._replace(action=row.action.lower())
