"""Excel workbooks, read with calamine."""

import io
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tdvrp.errors import InputError
from tdvrp.formats.tables.archive import Archive, OldArchive
from tdvrp.formats.tables.numbers import Notation
from tdvrp.formats.tables.table import HEAD, Row, Table, is_filled
from tdvrp.formats.tables.text import fold


def read_workbook(
    data: bytes, path: Path, sheet: str | None, role: str, names: Collection[str]
) -> Table:
    """The `sheet`; or else the one called `role`, or the only one with some of `names` in it."""
    with _refusing_damage(path):
        archive = Archive(data, path) if data.startswith(b"PK") else OldArchive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = [title for title in book.sheet_names if fold(title) == fold(sheet or role)]
        if sheet and not titles:
            there = ", ".join(book.sheet_names)
            raise InputError(f"{path}: there is no sheet {sheet!r}, only {there}")
        found = {title: _rows(book, title, archive) for title in titles or _visible(book)}
    filled = [title for title, rows in found.items() if rows]
    fitting = [title for title in filled if _has_header(found[title], names)] or filled
    if len(fitting) > 1:
        raise InputError(
            f"{path}: the {role} could be on any of the sheets {', '.join(fitting)}; "
            f"name one, as in {path.name}#{fitting[0]}"
        )
    if not fitting:
        raise InputError(f"{path}: the sheet is empty")
    return Table(f"{path}, sheet {fitting[0]}", iter(found[fitting[0]]), Notation(), typed=True)


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic of calamine's is not an Exception
        raise InputError(
            f"{path}: this is not an Excel workbook, or it is damaged or has a password ({error})"
        ) from None


def _visible(book: CalamineWorkbook) -> list[str]:
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]


def _has_header(rows: list[Row], names: Collection[str]) -> bool:
    return any(sum(fold(cell) in names for cell in cells) > 1 for _, cells in rows[:HEAD])


def _rows(book: CalamineWorkbook, title: str, archive: Archive | OldArchive) -> list[Row]:
    if isinstance(archive, Archive):
        archive.check_sheet(title)
    sheet = book.get_sheet_by_name(title)
    grid = [list(map(_text, row)) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), error in archive.errors(title):
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = error
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in grid[top + 1 : bottom + 1]:  # a value merged downwards holds for each row
            if is_filled(cells) and left < min(len(cells), len(grid[top])):
                cells[left] = grid[top][left]
    return [(number, cells) for number, cells in enumerate(grid, 1) if is_filled(cells)]


def _text(value: object) -> str:
    """A cell as someone would type it."""
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment.year > 1900 and moment.year != 1904:
            return (moment + timedelta(seconds=0.5)).isoformat(" ", "seconds")
        # Excel keeps 25:30 as 01:30 on day 1, and a workbook counts its days from 1900 or 1904.
        value = moment - (datetime(1904, 1, 1) if moment.year == 1904 else datetime(1899, 12, 31))
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value < timedelta() else ""
        return f"{sign}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)
