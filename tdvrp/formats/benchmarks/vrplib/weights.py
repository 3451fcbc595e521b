"""The lengths of legs in a VRPLIB file: listed, or computed from coordinates as in TSPLIB.

TSPLIB's formulas and layouts are Reinelt's ("TSPLIB 95").
"""

from collections.abc import Callable

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.benchmarks import parts
from tdvrp.formats.benchmarks.rounding import Rounding
from tdvrp.formats.benchmarks.vrplib.sections import Sections
from tdvrp.model.travel.computed import require_storable
from tdvrp.model.travel.matrices import Floats, Table

_TRIANGLES = {  # whether the weights fill the lower triangle row by row, and the diagonal too
    "LOWER_ROW": (True, False),
    "LOWER_DIAG_ROW": (True, True),
    "UPPER_ROW": (False, False),
    "UPPER_DIAG_ROW": (False, True),
    "UPPER_COL": (True, False),
    "UPPER_DIAG_COL": (True, True),
    "LOWER_COL": (False, False),
    "LOWER_DIAG_COL": (False, True),
}


def _geographical(points: Floats) -> Floats:
    """Whole kilometres between points that are written as DDD.MM, with TSPLIB's constants."""
    degrees = np.trunc(points)
    lat, lon = (3.141592 * (degrees + 5 * (points - degrees) / 3) / 180).T
    matrix = np.empty((len(points), len(points)))
    for origin, row in enumerate(matrix):
        apart = np.cos(lon - lon[origin])
        cosine = (1 + apart) * np.cos(lat - lat[origin]) - (1 - apart) * np.cos(lat + lat[origin])
        row[:] = np.floor(6378.388 * np.arccos(np.clip(cosine / 2, -1, 1)) + 1)
        row[origin] = 0
    return matrix


def _pseudo_euclidean(lengths: Floats) -> Floats:
    """TSPLIB's ATT. The slight cut keeps a whole length from being rounded up by an error."""
    return np.ceil(lengths / np.sqrt(10) * (1 - 1e-15))


WHOLE_BY_DEFINITION: dict[str, Callable[[Floats], Table]] = {
    "CEIL_2D": lambda points: parts.euclidean(points, np.ceil),
    "FLOOR_2D": lambda points: parts.euclidean(points, np.floor),
    "ATT": lambda points: parts.euclidean(points, _pseudo_euclidean),
    "GEO": _geographical,
}
"""The types of weight whose formula holds its own rounding."""


def weights(file: Sections, size: int, rounding: Rounding) -> Table:
    """The matrix of all legs."""
    kind = file.text("EDGE_WEIGHT_TYPE").upper()
    if kind in ("EXPLICIT", "GEO"):
        require_storable(size)
    if kind == "EXPLICIT":
        return _listed(file, size, rounding)
    if (kind != "EUC_2D" and kind not in WHOLE_BY_DEFINITION) or "EDGE_WEIGHT" in file:
        raise InputError(
            f"EDGE_WEIGHT_TYPE must be EUC_2D, {', '.join(WHOLE_BY_DEFINITION)}, "
            "or EXPLICIT with EDGE_WEIGHT_SECTION"
        )
    points = file.table("NODE_COORD", size, 2)
    if kind == "EUC_2D":
        return parts.euclidean(points, rounding.apply)
    return WHOLE_BY_DEFINITION[kind](points)


def _listed(file: Sections, size: int, rounding: Rounding) -> Floats:
    layout = file.text("EDGE_WEIGHT_FORMAT").upper()
    if layout == "FULL_MATRIX":
        return rounding.apply(_numbers(file, size * size)).reshape(size, size)
    if layout not in _TRIANGLES:
        raise InputError(f"EDGE_WEIGHT_FORMAT must be FULL_MATRIX, {', '.join(_TRIANGLES)}")
    lower, diagonal = _TRIANGLES[layout]
    listed = _numbers(file, size * (size + (1 if diagonal else -1)) // 2)
    cells = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    half = np.zeros((size, size))
    half[cells if lower else cells.T] = rounding.apply(listed)
    return np.maximum(half, half.T)


def _numbers(file: Sections, count: int) -> Floats:
    values = np.array([value for row in file.rows("EDGE_WEIGHT") for value in read.numbers(row)])
    if len(values) != count or values.min() < 0:
        raise InputError(f"EDGE_WEIGHT_SECTION must have {count} numbers, none of them negative")
    return values
