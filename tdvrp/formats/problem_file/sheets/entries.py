"""Locations, vehicles and items, from a list in the problem file or from tables beside it."""

from collections.abc import Collection, Iterator
from itertools import islice

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.kinds import Entry, KnownKeys
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.problem_file.sheets.columns import (
    Sheet,
    advice_on_columns,
    find_header,
    unknown_headings,
)
from tdvrp.formats.problem_file.sheets.headings import Headings
from tdvrp.formats.problem_file.sheets.rows import Defaults, key_path, read_defaults, row_node
from tdvrp.formats.problem_file.sheets.source import Source, read_source
from tdvrp.formats.tables.table import HEAD, Row, Table, column_letters

MAX_ROWS = 200_000
MAX_COLUMNS = 200


def read_entries(
    node: Node,
    record: KnownKeys,
    reading: Reading,
    dimensions: Collection[str] | None = (),
    ids_repeat: bool = False,
) -> list[Entry] | None:
    """The records of a list or table; None if the whole of it is unusable."""
    nodes = None
    if isinstance(node.value, list):
        nodes = node.value
    elif isinstance(node.value, dict) and node.value.keys() & {"id", "first"}:
        reading.fault(node, "expected a list, each entry after a '-', or the name of a file")
    elif source := read_source(node, reading):
        with reading.noting():
            nodes = _read_tables(source, Headings(record, dimensions), reading)
    if nodes is None:
        return None
    if len(nodes) > MAX_ROWS:
        raise InputError(f"{node.place}: there are more than the limit of {MAX_ROWS:,} entries")
    entries = [entry for each in nodes if (entry := record.read(each, reading)) is not None]
    first: dict[str, Entry] = {}
    for entry in () if ids_repeat else entries:
        if "id" in entry and first.setdefault(entry["id"], entry) is not entry:
            other = first[entry["id"]].at("id").place
            reading.fault(entry.at("id"), f"the id {entry['id']!r} is used twice; first at {other}")
    return entries


def _read_tables(source: Source, names: Headings, reading: Reading) -> list[Node] | None:
    """The rows of all files, one after the other."""
    before = len(reading.faults)
    defaults = read_defaults(source.defaults, names, reading)
    for named in source.columns:
        key_path(named.key, named.node, names, reading)
    if len(reading.faults) > before:
        return None
    sheets: list[Sheet] = []
    for file in source.files:
        sheets.append(_open_sheet(source, file, names, reading))
        if sum(len(sheet.body) for sheet in sheets) > MAX_ROWS:
            raise InputError(f"{file.place}: there are more than the limit of {MAX_ROWS:,} entries")
    _check_named_columns(source, sheets, names, defaults)
    if len(reading.faults) > before:
        return None
    return [
        node
        for sheet, file in zip(sheets, source.files, strict=True)
        for node in _row_nodes(sheet, source, file, names, defaults)
    ]


def _open_sheet(source: Source, file: Node, names: Headings, reading: Reading) -> Sheet:
    table = source.open(file, names.known, reading)
    rows = list(islice(_stripped(table), MAX_ROWS + HEAD + 1))
    if (top := find_header(rows, source.headings or names.known)) is None:
        raise unknown_headings(table, rows, source, file)
    body = [row for row in rows[top + 1 :] if row[1] != rows[top][1]]
    return Sheet(table, rows[top], body, reading)


def _stripped(table: Table) -> Iterator[Row]:
    for number, cells in table.rows:
        if any(map(str.strip, cells[MAX_COLUMNS:])):
            cause = f"there are more than the limit of {MAX_COLUMNS} columns"
            raise InputError(f"{table.name}, row {number}: {cause}")
        yield number, [cell.strip() for cell in cells[:MAX_COLUMNS]]


def _check_named_columns(
    source: Source, sheets: list[Sheet], names: Headings, defaults: Defaults
) -> None:
    """Note each heading that no file has, and each that some lack although it has no default."""
    reading = sheets[0].reading
    stated = {*defaults, *map(names.path, source.defaults.value if source.defaults else ())}
    for named in source.columns:
        lacking = [sheet for sheet in sheets if not named.positions(sheet.headings)]
        if not lacking:
            continue
        cause = f"{lacking[0].table.name} has no column {named.headings[0]!r}"
        if len(lacking) == len(sheets):
            found = list(filter(None, lacking[0].headings))
            reading.unknown(named.node, cause, named.headings[0], found, or_list=True)
        elif names.path(named.key) not in stated:
            advice = f"list its heading too, or give a default, if only {{{named.key}: null}}"
            reading.fault(named.node, f"{cause}; {advice}")


def _row_nodes(
    sheet: Sheet, source: Source, file: Node, names: Headings, defaults: Defaults
) -> Iterator[Node]:
    columns = sheet.columns(source, names)
    whole = Origin(sheet.table.name, table=True)
    given = {path[0] for path in [*defaults, *(column.path for column in columns)]}
    if missing := [key for key in names.record.required if key not in given]:
        advice = advice_on_columns((sheet.number, sheet.headings), source, file)
        place = Node(None, whole, sheet.number).place
        raise InputError(f"{place}: there is no column {missing[0]!r}. {advice}")
    width = len(sheet.headings)
    for number, cells in sheet.body:
        if beyond := next((i for i in range(width, len(cells)) if cells[i]), None):
            cause = f"{cells[beyond]!r} has no heading; is there a delimiter too many in this row?"
            origin = whole._replace(column=column_letters(beyond))
            sheet.reading.fault(Node(None, origin, number), cause)
        yield row_node((number, cells), columns, defaults, whole)
