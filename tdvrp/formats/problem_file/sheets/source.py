"""What a problem file says of a table: its files, and how the firm writes them.

A file's name alone is short for `{files: NAME}`. The long form can also say which heading stands
for which key, and give defaults, the order within dates, and an encoding.
"""

from collections.abc import Collection
from typing import NamedTuple

from tdvrp.formats.problem_file.keys import TABLE
from tdvrp.formats.problem_file.parsing.kinds import ListOf
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parsing.values import TEXT
from tdvrp.formats.tables.reader import MAX_BYTES, read_table
from tdvrp.formats.tables.table import Table
from tdvrp.formats.tables.text import fold, identifier, read_bytes

MAX_FILES = 100


class Named(NamedTuple):
    """An entry of `columns`: a key, and the headings that it has in the table's files."""

    key: str
    headings: tuple[str, ...]
    node: Node

    def positions(self, header: list[str]) -> list[int]:
        """The columns with one of these headings, or else with one in another letter case."""
        cells = list(map(identifier, header))
        folded = set(map(fold, self.headings)) - {""}
        exact = [i for i, cell in enumerate(cells) if cell in self.headings]
        return exact or [i for i, cell in enumerate(cells) if fold(cell) in folded]


class Source(NamedTuple):
    """The table of `role`, such as "items". Without `columns`, its headings are the keys."""

    role: str
    files: tuple[Node, ...]
    columns: tuple[Named, ...] = ()
    defaults: Node | None = None
    dates: str | None = None
    encoding: str | None = None

    @property
    def headings(self) -> set[str]:
        """The folded headings that `columns` names."""
        return {fold(heading) for named in self.columns for heading in named.headings} - {""}

    def open(self, file: Node, usual: Collection[str], reading: Reading) -> Table:
        """The table in one of the files. Its header has the named headings, or `usual` ones."""
        path, sheet = reading.locate(file)
        reading.tell(f"reading {path.name}")
        data = read_bytes(path, MAX_BYTES)
        return read_table(data, path, sheet, self.role, self.headings or usual, self.encoding)


def read_source(node: Node, reading: Reading) -> Source | None:
    """The source that a file's name or the long form gives, or None once its faults are noted."""
    if isinstance(node.value, str):
        return Source(node.key, (node,))
    before = len(reading.faults)
    entry = TABLE.convert(node, reading)
    columns = tuple(
        Named(key, _headings(cell, reading), cell) for key, cell in entry.get("columns", {}).items()
    )
    if "files" in entry and not 1 <= len(entry["files"]) <= MAX_FILES:
        reading.fault(entry.at("files"), f"expected from 1 to {MAX_FILES} files")
    if "defaults" in entry and not isinstance(entry["defaults"].value, dict):
        reading.fault(entry["defaults"], "expected keys with values, such as {max_late: 20min}")
    if len(reading.faults) > before:
        return None
    options = (entry.get(key) for key in ("defaults", "dates", "encoding"))
    return Source(node.key, entry["files"], columns, *options)


def _headings(node: Node, reading: Reading) -> tuple[str, ...]:
    if isinstance(node.value, str):
        return (identifier(node.value),)
    if not node.value:
        reading.fault(node, "expected the heading of a column")
        return ()
    return ListOf(TEXT).convert(node, reading)
