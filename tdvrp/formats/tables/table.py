"""What a CSV file and a worksheet have in common."""

from collections.abc import Iterator
from typing import NamedTuple

from tdvrp.formats.tables.numbers import Notation

Row = tuple[int, list[str]]
"""A row's number as a spreadsheet shows it, and its cells."""

HEAD = 50
"""The header is among this many rows that are not empty."""


class Table(NamedTuple):
    """The rows that are not empty, to be read once. Their cells may still be padded.

    `notation` is the one that such a file usually has; it is `fixed` if cells cannot overrule it.
    """

    name: str
    rows: Iterator[Row]
    notation: Notation
    fixed: bool = False


def column_letters(index: int) -> str:
    """A, B, ..., Z, AA, ... for 0, 1, ..."""
    before = column_letters(index // 26 - 1) if index >= 26 else ""
    return before + chr(ord("A") + index % 26)


def is_filled(cells: list[str]) -> bool:
    """Whether a row has more than blanks in it."""
    return any(map(str.strip, cells))
