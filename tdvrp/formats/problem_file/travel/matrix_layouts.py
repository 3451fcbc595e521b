"""Recognises from a table's first rows how it lays out a matrix."""

from collections.abc import Sequence
from itertools import chain, islice
from statistics import median_low

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.problem_file.sheets.source import Named
from tdvrp.formats.problem_file.travel.matrix_cells import CellReader, StatedMatrix
from tdvrp.formats.tables.numbers import PLAIN
from tdvrp.formats.tables.table import HEAD, Row, Table, trimmed
from tdvrp.formats.tables.text import fold, identifier

ENDS = (("from", "to"), ("origin", "destination"), ("source", "target"), ("from_id", "to_id"))


def read_grid(table: Table, unit: str, named: Sequence[Named], reading: Reading) -> StatedMatrix:
    """The matrix of a square table, or of one with the columns from, to and a value in `unit`."""
    head = [(number, list(map(identifier, cells))) for number, cells in islice(table.rows, HEAD)]
    if not head:
        raise InputError(f"{table.name}: the file is empty")
    margin = median_low(next(i for i, cell in enumerate(cells) if cell) for _, cells in head)
    sample = [cell for _, cells in head for cell in cells[margin + 1 : 200]]
    grid = CellReader(
        Origin(table.name, True, "", table.notation_in(sample, table.notation)), reading
    )
    if named:
        top, positions = _own_columns(head, unit, named, table.name)
        return grid.read_arcs(chain(head[top + 1 :], table.rows), positions)
    for top, (number, cells) in enumerate(head):
        below = chain(head[top + 1 :], table.rows)
        if columns := _usual_columns(Node(cells, grid.origin, number), unit):
            return grid.read_arcs(below, columns)
        if _is_square([cells[margin:] for _, cells in head[top:]]):
            return grid.read_square(head[top], below, margin)
    for top, (_, cells) in enumerate(head):
        if len(trimmed(cells)) == margin + 3 and PLAIN.fullmatch(cells[margin + 2]):
            return grid.read_arcs(chain(head[top:], table.rows), (margin, margin + 1, margin + 2))
    raise InputError(
        f"{table.name}: expected a square table with the same ids in its first row and column, "
        "or the columns from, to and a value"
    )


def _own_columns(
    head: list[Row], unit: str, named: Sequence[Named], file: str
) -> tuple[int, tuple[int, int, int]]:
    """The header's row, and the positions of from, to and the value, as `columns` names them."""
    by_key = {each.key: each for each in named}
    if by_key.keys() != {"from", "to", unit}:
        raise InputError(f"{named[0].node.place}: this matrix has the columns from, to and {unit}")
    for top, (_, cells) in enumerate(head):
        start, end, value = (by_key[key].positions(cells) for key in ("from", "to", unit))
        if len(start) == len(end) == len(value) == 1:
            return top, (start[0], end[0], value[0])
    wanted = ", ".join(each.headings[0] for each in named)
    raise InputError(f"{file}: no row at the top has the headings {wanted}, each once")


def _usual_columns(header: Node, unit: str) -> tuple[int, int, int] | None:
    names = list(map(fold, header.value))
    for start, end in ENDS:
        if start in names and end in names:
            others = [name for name in names if name not in ("", start, end)]
            value = others[0] if len(others) == 1 else unit
            if value not in others or value in {"minutes", "seconds", "km"} - {unit}:
                raise InputError(f"{header.place}: there is no column {unit!r}")
            return names.index(start), names.index(end), names.index(value)
    return None


def _is_square(rows: list[list[str]]) -> bool:
    """Whether the first row names the rows below it. Three columns might also be a list of arcs."""
    header = trimmed(rows[0])
    labels = [cells[0].casefold() for cells in rows[1:] if cells]
    ids = [cell.casefold() for cell in header[1:]]
    if len(header) == 3 and PLAIN.fullmatch(header[2]):
        return sorted(labels) == sorted(ids)
    distinct = set(labels)
    return 2 * len(distinct.intersection(ids)) >= len(distinct) > len(labels) / 2
