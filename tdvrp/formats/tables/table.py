"""What a CSV file and a worksheet have in common."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from tdvrp.formats.tables.numbers import Notation, notation_of

Row = tuple[int, list[str]]
"""A row's number as a spreadsheet shows it, and its cells."""

HEAD = 50
"""The header is among this many rows that are not empty."""


class Table(NamedTuple):
    """The rows that are not empty, to be read once. Their cells may still be padded.

    `notation` is the one that such a file usually has. A `typed` table knows which cells are
    numbers, and gives those with a point.
    """

    name: str
    rows: Iterator[Row]
    notation: Notation
    typed: bool = False

    def notation_in(self, cells: Collection[str], otherwise: Notation) -> Notation:
        """The notation that some of its cells prove, if they prove one."""
        if self.typed and any("." in cell for cell in cells):
            return Notation(".")
        return notation_of(cells, otherwise)


def column_letters(index: int) -> str:
    """A, B, ..., Z, AA, ... for 0, 1, ..."""
    before = column_letters(index // 26 - 1) if index >= 26 else ""
    return before + chr(ord("A") + index % 26)


def is_filled(cells: list[str]) -> bool:
    """Whether a row has more than blanks in it."""
    return any(map(str.strip, cells))


def trimmed(cells: list[str]) -> list[str]:
    """The cells up to the last one that is not empty."""
    return cells[: max((i + 1 for i, cell in enumerate(cells) if cell), default=0)]
