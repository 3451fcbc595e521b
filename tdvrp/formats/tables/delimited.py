"""Text tables with commas, semicolons, tabs or bars between their cells."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.formats.tables.numbers import Notation
from tdvrp.formats.tables.table import HEAD, Row, Table, is_filled
from tdvrp.formats.tables.text import fold
from tdvrp.text import encoding_of

DELIMITERS = "\t;,|"


def read_delimited(data: bytes, path: Path, names: Collection[str], given: str | None) -> Table:
    """The table in `data`. The `names` that its header may hold help to find the delimiter."""
    encoding = encoding_of(data, path, given)
    head = [line[:10_000] for line in islice(filter(str.strip, _lines(data, encoding)), HEAD)]
    declared = re.fullmatch(rf'"?sep=([{DELIMITERS}])"?\n', head[0]) if head else None
    delimiter = declared[1] if declared else _delimiter(head, names)
    rows = _rows(_lines(data, encoding), delimiter, path)
    notation = Notation("," if delimiter == ";" else ".")
    return Table(str(path), islice(rows, 1, None) if declared else rows, notation)


def _lines(data: bytes, encoding: str) -> io.TextIOWrapper:
    """The text line by line, with every kind of line end turned into a newline."""
    return io.TextIOWrapper(io.BytesIO(data), encoding=encoding)


def _delimiter(head: list[str], names: Collection[str]) -> str:
    """The one that shows most names; or else the least likely in text that splits many rows."""
    known, split = {}, {}
    for delimiter in DELIMITERS:
        rows = [next(csv.reader([line], delimiter=delimiter)) for line in head]
        counts = (sum(fold(cell) in names for cell in row[:100]) for row in rows)
        known[delimiter] = max(counts, default=0)
        split[delimiter] = sum(len(row) > 1 for row in rows)
    many = max(2, max(split.values()) / 2)
    return max(DELIMITERS, key=lambda delimiter: (known[delimiter], split[delimiter] >= many))


def _rows(lines: Iterable[str], delimiter: str, path: Path) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if cells and (cells[0].strip() or is_filled(cells)):
                yield number, cells
    except csv.Error as error:
        raise InputError(
            f"{path}, row {number + 1}: a quotation mark is out of place or never closed, "
            f"or a cell is too long ({error})"
        ) from None
