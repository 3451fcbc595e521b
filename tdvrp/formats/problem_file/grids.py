"""The cells of a matrix: a square table with ids on both sides, or rows of from, to and value."""

from array import array
from collections.abc import Iterable
from contextlib import suppress
from math import nan
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.reading import MAX_FAULTS, Node, Origin, Reading
from tdvrp.formats.problem_file.values import AMOUNT, identifier
from tdvrp.formats.tables.numbers import LARGEST
from tdvrp.formats.tables.table import Row, column_letters, is_filled, trimmed
from tdvrp.formats.tables.text import fold
from tdvrp.model.travel import Floats
from tdvrp.model.travel_validation import MAX_LOCATIONS


class Matrix(NamedTuple):
    """`values[u, v]` from `ids[u]` to `ids[v]`, NaN where empty. Some files also hold `km`."""

    ids: list[str]
    values: Floats
    source: Node
    km: "Matrix | None" = None


def blank_matrix(size: int, source: Node) -> Floats:
    """A matrix of empty cells."""
    if size > MAX_LOCATIONS:
        cause = f"{size:,} locations are more than the limit of {MAX_LOCATIONS:,}"
        raise InputError(f"{source.place}: {cause}")
    return np.full((size, size), nan)


def cell_value(cell: Node, reading: Reading) -> float:
    """The number in a cell; NaN if it is empty, and 0 once its fault is noted."""
    if isinstance(cell.value, str) and cell.value.lower() in ("", "null"):
        return nan
    if len(reading.faults) > 10 * MAX_FAULTS:
        raise InputError(f"{cell.place}: there are too many faults to read on from here")
    return AMOUNT.read(cell, reading) or 0.0


class Grid:
    """Reads the cells of one table, once its layout is known."""

    def __init__(self, origin: Origin, reading: Reading) -> None:
        self.origin = origin
        self.reading = reading

    def read_square(self, header: Row, rows: Iterable[Row], margin: int) -> Matrix:
        """Rows whose ids are in column `margin`. Headings may spell them in another case."""
        ids = trimmed(header[1][margin + 1 :])
        source = Node(None, self.origin)
        values = blank_matrix(len(ids), source)
        index = self._headings(ids, header[0], margin + 1)
        folded = {fold(name): position for name, position in index.items()}
        alike = folded if len(folded) == len(ids) else {}
        missing = set(range(len(ids)))
        for number, cells in rows:
            label = self._cell(number, margin, "".join(cells[margin : margin + 1]))
            name, cells = identifier(label.value), cells[margin + 1 :]
            if (position := index.get(name, alike.get(fold(name)))) is None or not name:
                self.reading.unknown(label, f"{name!r} heads a row but no column", name, ids)
            elif position not in missing:
                self.reading.fault(label, f"{name!r} heads two rows")
            else:
                missing.remove(position)
                ids[position] = name
                cells = self._fitted(cells, len(ids), label)
                cells[position] = "0"
                values[position] = self._row(cells, number, margin + 1)
        if missing:
            names = ", ".join(repr(ids[position]) for position in sorted(missing)[:5])
            self.reading.fault(source, f"there is no row for {names}; is the file cut short?")
        return Matrix(ids, values, source)

    def read_arcs(self, rows: Iterable[Row], columns: tuple[int, int, int]) -> Matrix:
        """Rows with from, to and value in these `columns`."""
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
        values = blank_matrix(len(ids), source := Node(None, self.origin))
        values[starts, ends] = found
        clashes = ~np.isclose(values[starts, ends], found, rtol=0, atol=0, equal_nan=True)
        for clash in np.flatnonzero(clashes)[:MAX_FAULTS]:
            cause = "a later row gives another value for the same 'from' and 'to'"
            self.reading.fault(self._cell(lines[clash], third), cause)
        return Matrix(list(ids), values, source)

    def _headings(self, ids: list[str], number: int, first: int) -> dict[str, int]:
        index: dict[str, int] = {}
        for position, name in enumerate(ids):
            if not name or index.setdefault(name, position) != position:
                cause = f"{name!r} heads two columns" if name else "this column has no id"
                raise InputError(f"{self._cell(number, first + position).place}: {cause}")
        return index

    def _fitted(self, cells: list[str], size: int, label: Node) -> list[str]:
        if is_filled(cells[size:]):
            self.reading.fault(label, f"this row has more values than the {size} ids")
        if len(cells) < size:
            self.reading.slip("short row", label, "this row ends early: the rest counts as empty")
        return cells[:size] + [""] * (size - len(cells))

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
