"""Areas as sets of cells of latitude and longitude. A cell's number is `row * _ROW + column`."""

from typing import NamedTuple

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Flags, Indices

CELL_DEGREES = 0.025

_ROW = 1 << 16


class Area(NamedTuple):
    """Some cells, and the ids of the ways that touch them."""

    cells: Indices
    way_ids: Indices

    def contains(self, points: Floats) -> Flags:
        """Return which (lat, lon) rows lie in the area."""
        return np.isin(cells_of(points), self.cells)


def cells_of(points: Floats) -> Indices:
    """Return the cell of each (lat, lon) row."""
    rows, columns = ((points + np.array([90, 180])) // CELL_DEGREES).astype(np.int64).T
    cells: Indices = rows * _ROW + columns
    return cells


def with_margin(cells: Indices, margin: int) -> Indices:
    """Return the cells that are at most `margin` rows and columns from these."""
    steps = np.arange(-margin, margin + 1)
    return np.unique(np.unique(cells)[:, None, None] + steps[:, None] * _ROW + steps)


def box_around(cells: Indices, most: int) -> Indices | None:
    """Return the cells of a rectangle round these, or None if it has more than `most`.

    Its sides are rounded outwards to pairs of cells, so that similar days get the same one.
    """
    rows, columns = (np.arange(at.min() & ~1, (at.max() | 1) + 1) for at in np.divmod(cells, _ROW))
    return (rows[:, None] * _ROW + columns).ravel() if len(rows) * len(columns) <= most else None
