"""The links near a GPS position, found by a grid of cells over the map."""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices
from tdvrp.roads.network.arrays import Shapes

RADIUS = 50.0
"""The metres within which a position can belong to a road."""

CANDIDATE = np.dtype(
    [
        ("link", np.int64),
        ("position", np.float64),
        ("gap", np.float64),
        ("cost", np.float64),
        ("before", np.int64),
    ]
)
"""A position on a link, `gap` metres from the measured one. Matching fills in the rest."""

_CELL = 1.5 * RADIUS
_ROW = 1 << 32


class Grid(NamedTuple):
    """`segments` by rising `cells`. `xy` and `links` have the place and the link of each point."""

    cells: Indices
    segments: Indices
    xy: Floats
    links: Indices


def build_grid(shapes: Shapes, xy: Floats) -> Grid:
    """Enter each segment in the cells of points along it, which are less than `RADIUS` apart."""
    segments = shapes.segments()
    counts = (np.hypot(*(xy[segments + 1] - xy[segments]).T) // RADIUS).astype(np.int64) + 1
    segments, starts = np.repeat(segments, counts), np.repeat(counts.cumsum() - counts, counts)
    shares = (np.arange(len(segments)) - starts + 0.5) / np.repeat(counts, counts)
    samples = xy[segments] + shares[:, None] * (xy[segments + 1] - xy[segments])
    cells = (samples // _CELL).astype(np.int64) @ np.array([_ROW, 1])
    order = np.argsort(cells, kind="stable")
    return Grid(cells[order], segments[order], xy, shapes.links_of_points())


@kernel
def find_candidates(grid: Grid, north: float, east: float, found: np.ndarray) -> int:
    """Put the nearest position of each of the nearest links into `found`, and count them."""
    count, xy = 0, grid.xy
    for row in range(int(north // _CELL) - 1, int(north // _CELL) + 2):
        first = row * _ROW + int(east // _CELL) - 1
        for entry in range(_first_from(grid.cells, first), _first_from(grid.cells, first + 3)):
            segment = grid.segments[entry]
            x, y = north - xy[segment, 0], east - xy[segment, 1]
            dx, dy = xy[segment + 1, 0] - xy[segment, 0], xy[segment + 1, 1] - xy[segment, 1]
            share = min(max((x * dx + y * dy) / max(dx * dx + dy * dy, 1e-12), 0.0), 1.0)
            gap = np.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2)
            if gap <= RADIUS:
                count = _offer(found, count, grid.links[segment], segment + share, gap)
    return count


@kernel
def _offer(found: np.ndarray, count: int, link: int, position: float, gap: float) -> int:
    """Replace a farther position on the same link, or else the farthest of a full list."""
    place, farthest = count, 0
    for index in range(count):
        if found[index].link == link:
            place = index
        if found[index].gap > found[farthest].gap:
            farthest = index
    if place == len(found):
        place = farthest
    if place == count or gap < found[place].gap:
        found[place].link, found[place].position, found[place].gap = link, position, gap
    return max(count, place + 1)


@kernel
def _first_from(cells: Indices, cell: int) -> int:
    low, high = 0, len(cells)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if cells[middle] < cell else (low, middle)
    return low
