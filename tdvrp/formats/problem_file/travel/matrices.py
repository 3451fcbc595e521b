"""A matrix that is written in the problem file, or in the JSON or table that it names."""

import json
import re
from pathlib import Path

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.document import read_document
from tdvrp.formats.problem_file.parsing.reading import Node, Origin, Reading
from tdvrp.formats.problem_file.parsing.values import identifier
from tdvrp.formats.problem_file.travel.matrix_cells import Matrix, blank_matrix, cell_value
from tdvrp.formats.problem_file.travel.matrix_layouts import read_grid
from tdvrp.formats.tables.numbers import LARGEST
from tdvrp.formats.tables.reader import MAX_BYTES, WORKBOOKS, read_table
from tdvrp.formats.tables.text import encoding_of, read_bytes
from tdvrp.model.travel.matrices import Floats

OSRM = {"minutes": ("durations", 60), "seconds": ("durations", 1), "km": ("distances", 1000)}
"""For each unit, the key of OSRM's table service and how many of its seconds or metres make one."""


def read_matrix(node: Node, unit: str, listed: list[str], reading: Reading) -> Matrix | None:
    """The matrix, or None once its fault is noted. OSRM's rows are the `listed` locations."""
    with reading.noting():
        if not isinstance(node.value, str):
            return _from_nodes(node, reading)
        path, sheet = reading.locate(node)
        reading.tell(f"reading {path.name}")
        data = read_bytes(path, MAX_BYTES)
        text = "" if data.startswith(WORKBOOKS) else data.decode(encoding_of(data, path))
        if re.match(r"\s*[{\[]", text):
            if re.search(r'"(durations|distances|code)"\s*:\s*["\[]', text):
                return _from_osrm(text, path, unit, listed)
            return _from_nodes(read_document(path, reading), reading)
        del text
        return read_grid(read_table(data, path, sheet, unit, ("from", "to")), unit, reading)
    return None


def _from_nodes(node: Node, reading: Reading) -> Matrix:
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
    return Matrix(ids, values, node)


def _from_osrm(text: str, path: Path, unit: str, listed: list[str]) -> Matrix:
    try:
        answer = json.loads(text, parse_constant=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid JSON: {error}") from None
    if not isinstance(answer, dict) or unit not in OSRM:
        raise InputError(f"{path}: this is not a matrix of {unit}")
    if answer.get("code", "Ok") != "Ok":
        raise InputError(f"{path}: OSRM answered {answer['code']}: {answer.get('message', '')}")
    key, divisor = OSRM[unit]
    if key not in answer:
        raise InputError(f"{path}: there are no {key!r}; ask OSRM for annotations={key[:-1]}")
    values = _osrm_values(answer[key], f"{path} ({key})", len(listed)) / divisor
    source = Node(None, Origin(str(path)))
    km = None
    if unit != "km" and "distances" in answer:
        metres = _osrm_values(answer["distances"], f"{path} (distances)", len(listed))
        km = Matrix(listed, metres / 1000, source)
    return Matrix(listed, values, source, km)


def _osrm_values(rows: object, place: str, size: int) -> Floats:
    if not isinstance(rows, list) or not all(isinstance(row, list) for row in rows):
        raise InputError(f"{place}: expected a list of rows")
    if not size or len(rows) != size or any(len(row) != size for row in rows):
        raise InputError(
            f"{place}: OSRM's table has no ids, so it needs a row and a column for each of the "
            f"{size} 'locations', in their order; it has {len(rows)} rows "
            f"of {max(map(len, rows), default=0)} values"
        )
    for i, row in enumerate(rows, 1):
        for j, value in enumerate(row, 1):
            if value is not None and not (type(value) in (int, float) and 0 <= value <= LARGEST):
                raise InputError(f"{place}, row {i}, column {j}: {value!r} is not a number from 0")
    return np.array(rows, dtype=float)
