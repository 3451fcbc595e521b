"""Matrices in tables: square with ids on both sides, or as rows of from, to and value."""

from array import array
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain, islice
from math import nan
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.reading import MAX_FAULTS, Node, Origin, Reading
from tdvrp.formats.problem_file.values import AMOUNT, identifier
from tdvrp.formats.tables.numbers import LARGEST, PLAIN, notation_of
from tdvrp.formats.tables.table import HEAD, Row, Table, column_letters
from tdvrp.formats.tables.text import fold
from tdvrp.model.travel import Floats

MAX_LOCATIONS = 10_000
ENDS = (("from", "to"), ("origin", "destination"), ("source", "target"), ("from_id", "to_id"))


class Matrix(NamedTuple):
    """`values[u, v]` from `ids[u]` to `ids[v]`, NaN where empty. Some files also hold `km`."""

    ids: list[str]
    values: Floats
    source: Node
    km: "Matrix | None" = None


def blank_matrix(size: int, source: Node) -> Floats:
    """A matrix of empty cells."""
    if size > MAX_LOCATIONS:
        raise InputError(
            f"{source.place}: there are more than the limit of {MAX_LOCATIONS:,} places"
        )
    return np.full((size, size), nan)


def cell_value(cell: Node, reading: Reading) -> float:
    """The number in a cell; NaN if it is empty, and 0 once its fault is noted."""
    if isinstance(cell.value, str) and cell.value.lower() in ("", "null"):
        return nan
    if len(reading.faults) > 10 * MAX_FAULTS:
        raise InputError(f"{cell.place}: there are too many faults to read on from here")
    return AMOUNT.read(cell, reading) or 0.0


def read_grid(table: Table, unit: str, reading: Reading) -> Matrix:
    """The matrix of a table, whose layout is recognised from its first rows."""
    head = [(number, list(map(identifier, cells))) for number, cells in islice(table.rows, HEAD)]
    margin = min((next(i for i, c in enumerate(cells) if c) for _, cells in head[-1:]), default=0)
    sample = chain.from_iterable(cells[margin + 1 : 200] for _, cells in head)
    notation = table.notation if table.fixed else notation_of(sample, table.notation)
    grid = _Grid(Origin(table.name, True, "", notation), reading)
    for top, (number, cells) in enumerate(head):
        below = chain(head[top + 1 :], table.rows)
        if columns := _named_columns(Node(cells, grid.origin, number), unit):
            return grid.read_arcs(below, columns)
        if _is_square([cells[margin:] for _, cells in head[top:]]):
            return grid.read_square(head[top], below, margin)
    for top, (_, cells) in enumerate(head):
        if len(_trimmed(cells)) == margin + 3 and PLAIN.fullmatch(cells[margin + 2]):
            return grid.read_arcs(chain(head[top:], table.rows), (margin, margin + 1, margin + 2))
    raise InputError(
        f"{table.name}: expected a square table with the same ids in its first row and column, "
        "or the columns from, to and a value"
    )


def _trimmed(cells: list[str]) -> list[str]:
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]


def _named_columns(header: Node, unit: str) -> tuple[int, int, int] | None:
    names = list(map(fold, header.value))
    for start, end in ENDS:
        if start in names and end in names:
            others = [name for name in names if name not in ("", start, end)]
            if unit not in others and (
                len(others) != 1 or others[0] in ("minutes", "seconds", "km")
            ):
                raise InputError(f"{header.place}: there is no column {unit!r}")
            return (
                names.index(start),
                names.index(end),
                names.index(unit if unit in others else others[0]),
            )
    return None


def _is_square(rows: list[list[str]]) -> bool:
    """Whether the first row names the rows below it. Three columns might also be a list of arcs."""
    header = _trimmed(rows[0])
    labels = [cells[0] for cells in rows[1:] if cells]
    if not labels or len(header) < min(len(labels), 2):
        return False
    if len(header) == 3 and PLAIN.fullmatch(header[2]):
        return sorted(labels) == sorted(header[1:])
    named = set(header)
    return 2 * len(named.intersection(labels)) >= len(labels) and len(named) > 1


class _Grid:
    def __init__(self, origin: Origin, reading: Reading) -> None:
        self.origin = origin
        self.reading = reading

    def read_square(self, header: Row, rows: Iterable[Row], margin: int) -> Matrix:
        ids = _trimmed(header[1][margin + 1 :])
        index = {name: position for position, name in enumerate(ids)}
        source = Node(None, self.origin)
        values = blank_matrix(len(ids), source)
        for position, name in enumerate(ids):
            if not name or index[name] != position:
                cause = f"{name!r} heads two columns" if name else "this column has no id"
                raise InputError(f"{self._cell(header[0], margin + 1 + position).place}: {cause}")
        missing = dict.fromkeys(ids)
        for number, cells in rows:
            name = identifier(cells[margin]) if margin < len(cells) else ""
            label, cells = self._cell(number, margin), cells[margin + 1 :]
            if name not in index:
                self.reading.unknown(label, f"{name!r} heads a row but no column", name, missing)
            elif missing.pop(name, True):
                self.reading.fault(label, f"{name!r} heads two rows")
            elif any(map(str.strip, cells[len(ids) :])):
                self.reading.fault(label, f"this row has more values than the {len(ids)} ids")
            else:
                if len(cells) < len(ids):
                    self.reading.slip(
                        "short row", label, "this row ends early: no roads to the rest"
                    )
                    cells += [""] * (len(ids) - len(cells))
                cells[index[name]] = "0"
                values[index[name]] = self._row(cells[: len(ids)], number, margin + 1)
        if missing:
            names = ", ".join(map(repr, islice(missing, 5)))
            self.reading.fault(source, f"there is no row for {names}; is the file cut short?")
        return Matrix(ids, values, source)

    def read_arcs(self, rows: Iterable[Row], columns: tuple[int, int, int]) -> Matrix:
        ids: dict[str, int] = {}
        index: dict[str, int] = {}  # by the id as it is spelt in a cell
        numbers: dict[str, float] = {}
        starts, ends, lines, found = array("q"), array("q"), array("q"), array("d")
        first, second, third = columns
        width = max(columns) + 1
        for number, cells in rows:
            if len(cells) < width:
                cells += [""] * width
            start, end, text = cells[first], cells[second], cells[third]
            if start not in index or end not in index:
                if not (start.strip() and end.strip()):
                    self.reading.fault(Node(None, self.origin, number), "'from' or 'to' is empty")
                    continue
                for name in (start, end):
                    index[name] = ids.setdefault(identifier(name), len(ids))
            if (value := numbers.get(text)) is None:
                value = cell_value(self._cell(number, third, text), self.reading)
                if value and len(numbers) < 1_000_000:
                    numbers[text] = value
            starts.append(index[start])
            ends.append(index[end])
            lines.append(number)
            found.append(value)
        source = Node(None, self.origin)
        values = blank_matrix(len(ids), source)
        values[starts, ends] = found
        kept = values[starts, ends]
        for clash in np.flatnonzero((kept != found) & ~(np.isnan(kept) & np.isnan(found)))[
            :MAX_FAULTS
        ]:
            cause = "a later row gives another value for the same 'from' and 'to'"
            self.reading.fault(self._cell(lines[clash], third), cause)
        return Matrix(list(ids), values, source)

    def _row(self, cells: list[str], number: int, first: int) -> Floats:
        """NumPy converts a row of plain numbers; any other is read cell by cell."""
        text, mark = ";".join(cells).lower(), self.origin.notation.mark
        if not any(odd in text for odd in ("nan", "_", "." if mark == "," else ",")):
            plain = text.replace(",", ".").replace("null", "nan").split(";")
            with suppress(ValueError):
                values = np.array([cell or "nan" for cell in plain], dtype=float)
                if len(values) == len(cells) and not ((values < 0) | (values > LARGEST)).any():
                    return values
        nodes = (self._cell(number, first + i, cell) for i, cell in enumerate(cells))
        return np.array([cell_value(node, self.reading) for node in nodes])

    def _cell(self, number: int, position: int, text: str = "") -> Node:
        origin = Origin(self.origin.file, True, column_letters(position), self.origin.notation)
        return Node(text.strip(), origin, number)
