"""A matrix that is written in the problem file, or in the JSON or table that it names."""

import re

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.document import read_document
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.sheets.source import read_source
from tdvrp.formats.problem_file.travel.matrix_cells import StatedMatrix, blank_matrix, cell_value
from tdvrp.formats.problem_file.travel.matrix_layouts import read_grid
from tdvrp.formats.problem_file.travel.osrm import read_osrm
from tdvrp.formats.tables.reader import MAX_BYTES, WORKBOOKS, read_table
from tdvrp.formats.tables.text import identifier, read_bytes
from tdvrp.text import decode


def read_matrix(node: Node, unit: str, listed: list[str], reading: Reading) -> StatedMatrix | None:
    """The matrix, or None once its fault is noted. OSRM's rows are the `listed` locations."""
    with reading.noting():
        if not _names_a_file(node):
            return _from_nodes(node, reading)
        if (source := read_source(node, reading)) is None:
            return None
        if len(source.files) > 1 or source.defaults or source.dates:
            raise InputError(f"{node.place}: a matrix has one file, and no 'defaults' or 'dates'")
        path, sheet = reading.locate(source.files[0])
        reading.tell(f"reading {path.name}")
        data = read_bytes(path, MAX_BYTES)
        text = "" if data.startswith(WORKBOOKS) else decode(data, path, source.encoding)
        if re.match(r"\s*[{\[]", text):
            if re.search(r'"(durations|distances|code)"\s*:\s*["\[]', text):
                return read_osrm(text, path, unit, listed)
            return _from_nodes(read_document(path, reading, source.encoding), reading)
        del text
        names = source.headings or ("from", "to")
        table = read_table(data, path, sheet, unit, names, source.encoding)
        return read_grid(table, unit, source.columns, reading)
    return None


def _names_a_file(node: Node) -> bool:
    """Return whether the node names a file, and is no matrix with a place called `files`."""
    files = node.value.get("files", node) if isinstance(node.value, dict) else node
    return isinstance(files.value, str) or (files is not node and isinstance(files.value, list))


def _from_nodes(node: Node, reading: Reading) -> StatedMatrix:
    if not isinstance(node.value, dict):
        raise InputError(f"{node.place}: expected {{from: {{to: value}}}} or the name of a file")
    rows = {}
    for start, row in node.value.items():
        if row.value is None or isinstance(row.value, dict):
            rows[start] = row.value or {}
        else:
            reading.fault(row, "expected {to: value}")
    names = dict.fromkeys([*node.value, *(end for row in rows.values() for end in row)])
    ids = list(dict.fromkeys(map(identifier, names)))
    positions = {name: position for position, name in enumerate(ids)}
    index = {name: positions[identifier(name)] for name in names}
    values = blank_matrix(len(ids), node)
    for start, row in rows.items():
        for end, cell in row.items():
            if cell.value is not None and start != end:
                values[index[start], index[end]] = cell_value(cell, reading)
    return StatedMatrix(ids, values, node)
