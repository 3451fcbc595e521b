"""Finds a table's header, and decides which key each of its columns gives.

Either the headings are the keys themselves, or the problem file names them under `columns`. All
other columns are carried through to the plan, under the key `extra`.
"""

import json
from collections.abc import Collection, Iterator
from typing import NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.address_keys import ADDRESS_KEYS
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.problem_file.sheets.headings import Headings, KeyPath
from tdvrp.formats.problem_file.sheets.source import Source
from tdvrp.formats.problem_file.times.dates import order_of
from tdvrp.formats.tables.table import HEAD, Row, Table, column_letters
from tdvrp.formats.tables.text import fold, identifier


class KeyColumn(NamedTuple):
    """Where the cells at a position go."""

    position: int
    heading: str
    path: KeyPath
    origin: Origin


def find_header(rows: list[Row], known: Collection[str]) -> int | None:
    """The first of the rows near the top that holds most of the `known` names, if any has one."""
    counts = [
        len({name for cell in cells if (name := fold(identifier(cell))) in known})
        for _, cells in rows[:HEAD]
    ]
    return counts.index(max(counts)) if any(counts) else None


def unknown_headings(table: Table, rows: list[Row], source: Source, file: Node) -> InputError:
    """The refusal of a table in which no heading is known. The fullest row is likely its header."""
    if not rows:
        return InputError(f"{table.name}: the file is empty")
    number, cells = max(rows[:HEAD], key=lambda row: sum(map(bool, row[1])))
    wanted = "the headings under 'columns'" if source.columns else "headings such as 'id'"
    return InputError(
        f"{table.name}: no row at the top has {wanted}. "
        + advice_on_columns((number, cells), source, file)
    )


def advice_on_columns(header: Row, source: Source, file: Node) -> str:
    """Lists the headings that were found, and shows how to say what they mean."""
    found = [cell[:40] for cell in header[1] if cell]
    listing = ", ".join(found[:12]) + (f" and {len(found) - 12} more" if len(found) > 12 else "")
    if source.columns:
        return f"Row {header[0]} has {listing}"
    others = "start: HEADING" if source.role == "vehicles" else "lat: HEADING, lon: HEADING"
    name, first = (json.dumps(text, ensure_ascii=False) for text in (file.value, found[0]))
    return (
        f"Row {header[0]} has {listing}. Say what these mean, as in "
        f"{source.role}: {{files: {name}, columns: {{id: {first}, {others}}}}}"
    )


class Sheet:
    """The columns of one file's table."""

    def __init__(self, table: Table, header: Row, body: list[Row], reading: Reading) -> None:
        self.table = table
        self.number, self.headings = header
        self.body = body
        self.reading = reading

    def columns(self, source: Source, names: Headings) -> list[KeyColumn]:
        """The columns that have a heading or a value. One column may give several keys."""
        columns = list(self._columns(source, names))
        read = [column for column in columns if column.path[0] != "extra"]
        cells = (cell for column in read for cell in self._cells(column.position))
        dates = source.dates or order_of(cells)
        return [column._replace(origin=column.origin._replace(dates=dates)) for column in columns]

    def _columns(self, source: Source, names: Headings) -> Iterator[KeyColumn]:
        sample = [cell for _, cells in self.body[:1000] for cell in cells]
        usual = self.table.notation_in(sample, self.table.notation)._replace(certain=False)
        named = [(each.key, each.positions(self.headings)) for each in source.columns]
        order = {each.key: list(map(fold, each.headings)) for each in source.columns}
        taken: dict[KeyPath, str] = {}
        for position, heading in enumerate(self.headings):
            if not (cells := self._cells(position)) and not heading:
                continue
            letters = column_letters(position)
            origin = Origin(self.table.name, True, letters, self.table.notation_in(cells, usual))
            node = Node(None, origin, self.number, heading or f"column {letters}")
            keys = [
                _part(names.path(key), order[key], heading)
                for key, positions in named
                if position in positions
            ]
            for path in filter(None, keys or [self._path(node, None if named else names)]):
                if path[0] == "extra" and path in taken:
                    path = ("extra", f"{node.key} (column {letters})")
                if taken.setdefault(path, letters) == letters:
                    yield KeyColumn(position, node.key, path, origin)
                else:
                    self.reading.fault(node, f"column {taken[path]} already gives {'.'.join(path)}")

    def _cells(self, position: int) -> set[str]:
        return {cells[position] for _, cells in self.body if position < len(cells)} - {""}

    def _path(self, heading: Node, names: Headings | None) -> KeyPath | None:
        """The key of a column that `columns` does not name; None once its fault is noted."""
        name, reading = heading.key, self.reading
        if fold(name) in reading.extra_columns:
            return "extra", name
        if names and (path := names.path(name)):
            return ("extra", name) if path[0] in ADDRESS_KEYS else path
        if names and (near := names.near(name)) and near not in ADDRESS_KEYS:
            advice = "If not, list it under extra_columns"
            reading.fault(heading, f"{name!r} is not a column; did you mean {near!r}? {advice}")
            return None
        reading.carried.setdefault(self.table.name, []).append(name)
        return "extra", name


def _part(path: KeyPath | None, headings: list[str], heading: str) -> KeyPath | None:
    """Return where a named column goes. Those of an address are joined, in the order given."""
    if path and path[0] in ADDRESS_KEYS:
        return *path, f"{headings.index(fold(identifier(heading))):03}"
    return path
