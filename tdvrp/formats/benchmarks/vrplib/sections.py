"""The syntax of VRPLIB files: `KEY : value` lines, and sections of numbered rows."""

import re
from collections.abc import Collection

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.model.travel.matrices import Floats

_HEADING = re.compile(r"([A-Za-z][A-Za-z_]*?)(_SECTION)?\s*(?::\s*(.*))?", re.IGNORECASE)


class Sections:
    """A file's entries by key, without `_SECTION`. Keys that are not `known` are refused."""

    def __init__(self, text: str, known: Collection[str]) -> None:
        self.values: dict[str, tuple[int, str]] = {}
        self.sections: dict[str, list[read.Row]] = {}
        rows = [row for row in read.rows_of(text) if not row[1][0].startswith("#")]
        if not rows:
            raise InputError("the file holds only comments")
        ends = [index for index, (_, words) in enumerate(rows) if words[0].upper() == "EOF"]
        self._last_line, self._ended = rows[-1][0], bool(ends) or rows[-1][1] == ["-1"]
        if not text.rstrip(" \t").endswith("\n"):
            self.require_end()
        if ends and ends[0] < len(rows) - 1:
            raise InputError(f"line {rows[ends[0] + 1][0]}: there is text after EOF")
        section = None
        for line, words in rows[:-1] if ends else rows:
            if words[0][0].isalpha() or section is None:
                with read.naming(f"line {line}"):
                    section = self._begin(line, " ".join(words), known)
            else:
                section.append((line, words))

    def _begin(self, line: int, text: str, known: Collection[str]) -> list[read.Row] | None:
        heading = _HEADING.fullmatch(text)
        if not heading or (heading[2] and heading[3]) or (not heading[2] and heading[3] is None):
            raise InputError(f"expected KEY : value, or a section's name, not {text[:40]!r}")
        key = heading[1].upper()
        if key not in known:
            raise InputError(f"{key}{heading[2] or ''} is not supported")
        if key in self and key != "COMMENT":
            raise InputError(f"{key} is given twice")
        if heading[2]:
            return self.sections.setdefault(key, [])
        self.values[key] = line, heading[3]
        return None

    def require_end(self) -> None:
        """Refuse a file that ends neither with `EOF` nor with the -1 of its depots."""
        if not self._ended:
            raise InputError(f"line {self._last_line}: the file is cut short: it must end with EOF")

    def __contains__(self, key: str) -> bool:
        return key in self.values or key in self.sections

    def text(self, key: str) -> str:
        """The value of a `KEY : value` line, which must be there."""
        if key not in self.values:
            raise InputError(f"there is no line {key} : ...")
        return self.values[key][1]

    def number(self, key: str) -> float:
        """The same as a number, which cannot be negative."""
        words = self.text(key).split()
        row = self.values[key][0], words
        value = np.array(read.numbers(row, 1))
        read.refuse_negative(value, [row], key)
        return float(value[0])

    def rows(self, key: str, count: int | None = None) -> list[read.Row]:
        """The rows of a section, which must be there and have `count` of them if that is given."""
        if key not in self.sections:
            raise InputError(f"{key}_SECTION is missing")
        rows = self.sections[key]
        if count not in (None, len(rows)):
            raise InputError(f"{key}_SECTION must have {count} rows, not {len(rows)}")
        return rows

    def table(self, key: str, count: int, width: int) -> Floats:
        """A section's numbers. Only coordinates can be negative."""
        values = read.table(self.rows(key, count), width, first=1)
        if key not in ("NODE_COORD", "DISPLAY_DATA"):
            read.refuse_negative(values, self.sections[key], key)
        return values

    def column(self, key: str, count: int, default: float) -> Floats:
        """A number for each of `count` things: from a section, or one value for all."""
        if key in self.sections:
            return self.table(key, count, 1)[:, 0]
        return np.full(count, self.number(key) if key in self else default)

    def lists(self, key: str, count: int, most: int) -> list[frozenset[int]]:
        """For each row, the locations that it lists from 1 to `most`, counted from 0."""
        rows = self.rows(key, count)
        read.table([(line, words[:1]) for line, words in rows], 0, first=1)
        return [
            frozenset(
                read.whole(value, f"line {row[0]}: a location", 1, most) - 1
                for value in read.numbers(row)[1:]
            )
            for row in rows
        ]
