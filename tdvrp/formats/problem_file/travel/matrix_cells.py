"""The cells of a matrix: a square table with ids on both sides, or rows of from, to and value."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice, repeat, zip_longest
from math import nan
from typing import NamedTuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.reading import MAX_FAULTS, Node, Origin, Reading
from tdvrp.formats.problem_file.parsing.values import AMOUNT
from tdvrp.formats.tables.numbers import LARGEST
from tdvrp.formats.tables.table import Row, column_letters, is_filled, trimmed
from tdvrp.formats.tables.text import fold, identifier
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.validation.travel import MAX_LOCATIONS

BATCH = 250
"""Rows converted at once: so few that the garbage collector seldom sees them."""

CUT_SHORT = "is it cut short? Where there is no road, leave the cell empty or write null"


class StatedMatrix(NamedTuple):
    """`values[u, v]` from `ids[u]` to `ids[v]`, NaN where empty.

    OSRM's files also hold `km`, and the `waypoints` at which it put the places.
    """

    ids: list[str]
    values: Floats
    source: Node
    km: "StatedMatrix | None" = None
    waypoints: tuple[Floats, ...] = ()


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


class _Index(dict[str, int]):
    """Positions by an id as it is spelt in a cell. A new id gets the next."""

    def __init__(self) -> None:
        self.ids: dict[str, int] = {}

    def __missing__(self, name: str) -> int:
        self[name] = self.ids.setdefault(identifier(name), len(self.ids))
        return self[name]


class CellReader:
    """Reads the cells of one table, once its layout is known."""

    def __init__(self, origin: Origin, reading: Reading) -> None:
        self.origin = origin
        self.reading = reading

    def read_square(self, header: Row, rows: Iterable[Row], margin: int) -> StatedMatrix:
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
                values[position] = self._numbers(cells, repeat(number), count(margin + 1))
        if missing:
            names = ", ".join(repr(ids[position]) for position in sorted(missing)[:5])
            self.reading.fault(source, f"there is no row for {names}; is the file cut short?")
        return StatedMatrix(ids, values, source)

    def read_arcs(self, rows: Iterator[Row], columns: tuple[int, int, int]) -> StatedMatrix:
        """Rows with from, to and value in these `columns`."""
        index = _Index()
        ids = index.ids
        starts, ends, lines, found = array("q"), array("q"), array("q"), array("d")
        while batch := list(islice(rows, BATCH)):
            numbers, cells = zip(*batch, strict=True)
            if min(map(len, cells)) <= max(columns):
                self._require_cells(batch, max(columns) + 1)
            by_column = [*zip_longest(*cells, fillvalue=""), *[("",) * len(batch)] * max(columns)]
            first, second, texts = (by_column[column] for column in columns)
            starts.fromlist(list(map(index.__getitem__, first)))
            ends.fromlist(list(map(index.__getitem__, second)))
            lines.fromlist(list(numbers))
            found.frombytes(self._numbers(texts, numbers, repeat(columns[2])).tobytes())
        values = blank_matrix(len(ids), source := Node(None, self.origin))
        values[starts, ends] = found
        nameless = np.equal(starts, ids.get("", -1)) | np.equal(ends, ids.get("", -1))
        clashing = ~np.isclose(values[starts, ends], found, rtol=0, atol=0, equal_nan=True)
        for row in np.flatnonzero(nameless | clashing)[:MAX_FAULTS]:
            if nameless[row]:
                self.reading.fault(source._replace(line=lines[row]), "'from' or 'to' is empty")
            else:
                cause = "a later row gives another value for the same 'from' and 'to'"
                self.reading.fault(self._cell(lines[row], columns[2]), cause)
        self._check_twins(ids, np.bincount(starts + ends), source)
        return StatedMatrix(list(ids), values, source)

    def _require_cells(self, rows: Sequence[Row], width: int) -> None:
        for number, cells in rows:
            if len(cells) < width:
                cause = f"this row has {len(cells)} of {width} cells; {CUT_SHORT}"
                self.reading.fault(Node(None, self.origin, number), cause)

    def _check_twins(self, ids: Iterable[str], counts: np.ndarray, source: Node) -> None:
        """Note ids that differ only in case or punctuation, unless they are named equally often.

        In a list of arcs, a misspelt id makes a new place and takes a road from the real one.
        """
        first: dict[str, tuple[str, int]] = {}
        for name, rows in zip(ids, counts.tolist(), strict=True):
            twin, other = first.setdefault(fold(name), (name, rows))
            if 2 * min(rows, other) <= max(rows, other):
                cause = f"{name!r} is named {rows} times and {twin!r} {other} times"
                self.reading.fault(source, f"{cause}; if they are one place, spell them alike")
            elif twin != name:
                self.reading.warn("twins", source, f"{name!r} and {twin!r} are different places")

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
            cause = f"this row has {len(cells)} values for {size} ids; {CUT_SHORT}"
            self.reading.fault(label, cause)
        return cells[:size] + [""] * (size - len(cells))

    def _numbers(self, cells: Sequence[str], rows: Iterable[int], columns: Iterable[int]) -> Floats:
        """Return the cells' numbers: all at once if they are plain, and otherwise one by one."""
        text, mark = ";".join(cells).lower(), self.origin.notation.mark
        if not any(odd in text for odd in ("nan", "_", "." if mark == "," else ",")):
            plain = text.replace(",", ".").replace("null", "nan").split(";")
            with suppress(ValueError):
                filled = [cell or "nan" for cell in plain] if "" in plain else plain
                values = np.fromiter(map(float, filled), float, len(filled))
                if len(values) == len(cells) and not ((values < 0) | (values > LARGEST)).any():
                    return values
        nodes = map(self._cell, rows, columns, cells)
        return np.array([cell_value(node, self.reading) for node in nodes])

    def _cell(self, number: int, position: int, text: str = "") -> Node:
        origin = Origin(self.origin.file, True, column_letters(position), self.origin.notation)
        return Node(text.strip(), origin, number)
