"""Locations, vehicles and items, from a list in the problem file or from a table beside it."""

from collections.abc import Collection, Iterator
from itertools import islice
from typing import NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.keys import BREAK
from tdvrp.formats.problem_file.parsing.kinds import OWN, Entry, Record, elements
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.problem_file.sheets.headings import Columns, KeyPath
from tdvrp.formats.tables.reader import MAX_BYTES, read_table
from tdvrp.formats.tables.table import HEAD, Row, Table, column_letters
from tdvrp.formats.tables.text import fold, read_bytes

MAX_ROWS = 50_000
MAX_COLUMNS = 200


class Column(NamedTuple):
    """Where the cells at a position go."""

    position: int
    heading: str
    path: KeyPath
    origin: Origin


def read_entries(
    node: Node, record: Record, reading: Reading, dimensions: Collection[str] = ()
) -> list[Entry] | None:
    """The records that have an id of their own; None if the whole list or file is unusable."""
    nodes = None
    if isinstance(node.value, list):
        nodes = node.value
    elif isinstance(node.value, str):
        with reading.noting():
            nodes = _read_sheet(node, record, Columns(record, reading.version, dimensions), reading)
    else:
        reading.fault(node, "expected a list, each entry after a '-', or the name of a file")
    if nodes is None:
        return None
    if len(nodes) > MAX_ROWS:
        raise InputError(f"{node.place}: there are more than the limit of {MAX_ROWS:,} entries")
    entries = [entry for each in nodes if (entry := record.read(each, reading)) is not None]
    first: dict[str, Entry] = {}
    for entry in entries:
        if "id" in entry and first.setdefault(entry["id"], entry) is not entry:
            other = first[entry["id"]].at("id").place
            reading.fault(entry.at("id"), f"the id {entry['id']!r} is used twice; first at {other}")
    return entries


def _read_sheet(node: Node, record: Record, names: Columns, reading: Reading) -> list[Node] | None:
    path, sheet = reading.locate(node)
    reading.tell(f"reading {path.name}")
    table = read_table(read_bytes(path, MAX_BYTES), path, sheet, node.key, names.known)
    rows = list(islice(_stripped(table), MAX_ROWS + HEAD + 1))
    top = _header(rows, names, table)
    header, body = rows[top], [row for row in rows[top + 1 :] if row[1] != rows[top][1]]
    columns = list(_columns(table, header, body, names, reading))
    carried = [column.heading for column in columns if column.path[0] == "extra"]
    carried = [name for name in carried if not (names.newest and names.newest.path(name))]
    if carried := [name for name in carried if fold(name) not in reading.extra_columns]:
        reading.carried.append(f"{', '.join(carried)} in {table.name}")
    whole = Origin(table.name, table=True)
    if missing := [key for key in record.required if all(c.path[0] != key for c in columns)]:
        reading.fault(Node(None, whole, header[0]), f"there is no column {missing[0]!r}")
        return None
    width = len(header[1])
    for number, cells in body:
        if beyond := next((i for i in range(width, len(cells)) if cells[i]), None):
            cause = f"{cells[beyond]!r} has no heading; is there a delimiter too many in this row?"
            reading.fault(
                Node(None, Origin(table.name, True, column_letters(beyond)), number), cause
            )
    return [_row_node(row, columns, whole) for row in body]


def _stripped(table: Table) -> Iterator[Row]:
    for number, cells in table.rows:
        if any(map(str.strip, cells[MAX_COLUMNS:])):
            cause = f"there are more than the limit of {MAX_COLUMNS} columns"
            raise InputError(f"{table.name}, row {number}: {cause}")
        yield number, [cell.strip() for cell in cells[:MAX_COLUMNS]]


def _header(rows: list[Row], names: Columns, table: Table) -> int:
    """The first of the rows near the top that holds most known names."""
    known = [len({fold(cell) for cell in cells} & names.known.keys()) for _, cells in rows[:HEAD]]
    if not any(known):
        cause = "no row at the top has headings such as 'id'" if rows else "the file is empty"
        raise InputError(f"{table.name}: {cause}")
    return known.index(max(known))


def _columns(
    table: Table, header: Row, body: list[Row], names: Columns, reading: Reading
) -> Iterator[Column]:
    sample = [cell for _, cells in body[:1000] for cell in cells]
    usual = table.notation_in(sample, table.notation)._replace(certain=False)
    taken: dict[KeyPath, str] = {}
    for position, heading in enumerate(header[1]):
        cells = {cells[position] for _, cells in body if position < len(cells)} - {""}
        if not heading and not cells:
            continue
        letters = column_letters(position)
        origin = Origin(table.name, True, letters, table.notation_in(cells, usual))
        heading = heading or f"column {letters}"
        path = _path(Node(None, origin, header[0], heading), names, reading)
        if path and path[0] == "extra" and path in taken:
            path = ("extra", f"{heading} (column {letters})")
        if path in taken:
            cause = f"column {taken[path]} already gives {'.'.join(path)}"
            reading.fault(Node(None, origin, header[0], heading), cause)
        elif path:
            taken[path] = letters
            yield Column(position, heading, path, origin)


def _path(heading: Node, names: Columns, reading: Reading) -> KeyPath | None:
    name = heading.key
    if fold(name) not in reading.extra_columns:
        if path := names.path(name):
            return path
        if near := names.near(name):
            advice = "If not, list it under extra_columns"
            reading.fault(heading, f"{name!r} is not a column; did you mean {near!r}? {advice}")
            return None
        if names.newest and (later := names.newest.path(name)):
            cause = (
                f"{name!r} is only carried through to the plan. To have it read as "
                f"{'.'.join(later)!r}, write 'format_version: 2'; if not, list it in extra_columns"
            )
            reading.warn(f"later column {name}", heading, cause)
    return "extra", name


def _row_node(row: Row, columns: list[Column], whole: Origin) -> Node:
    """The row as the same tree that YAML would give."""
    number, cells = row
    root: dict[str, Node] = {}
    for position, heading, path, origin in columns:
        text = cells[position] if position < len(cells) else ""
        if not text and path != ("id",):
            continue
        cell, branch = Node(text or None, origin, number, heading), root
        for key in path[:-1]:
            parent = branch.get(key)
            if parent is None or not isinstance(parent.value, dict):
                branch[key] = (parent or cell).holding({OWN: parent} if parent else {})
            branch = branch[key].value
        if path[-1] in branch:
            branch[path[-1]].value[OWN] = cell
        else:
            branch[path[-1]] = cell
    if "break" in root and isinstance(root["break"].value, dict):
        root["break"] = _side_by_side(root["break"])
    return Node(root, whole, number)


def _side_by_side(node: Node) -> Node:
    """Breaks whose cells list their values in turn, or give one value for all of them."""
    lists = {key: elements(cell) for key, cell in node.value.items()}
    if any(key in BREAK.keys and BREAK.keys[key].since > 1 for key in lists):
        # Breaks of different sorts have different keys, so a place in a list may stay empty.
        lists = {
            key: [cell.holding(part.strip() or None) for part in cell.value.split("|")]
            if isinstance(cell.value, str)
            else [cell]
            for key, cell in node.value.items()
        }
    count = max((len(values) for key, values in lists.items() if key != "during"), default=0)
    if count == 1 and "during" in lists:
        lists["during"] = [node.value["during"]]
    if not count or any(len(values) not in (1, count) for values in lists.values()):
        return node
    records = [
        {key: values[i % len(values)] for key, values in lists.items()} for i in range(count)
    ]
    return node.holding([node.holding(record) for record in records])
