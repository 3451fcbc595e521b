"""The links near a GPS position."""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices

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


class Surroundings(NamedTuple):
    """Point `first + k` has `segments[offsets[k]:offsets[k + 1]]` near it, and perhaps others.

    `xy` and `links` have the place and the link of each point of the map.
    """

    first: int
    offsets: Indices
    segments: Indices
    xy: Floats
    links: Indices


@kernel
def find_candidates(
    near: Surroundings, point: int, north: float, east: float, found: np.ndarray
) -> int:
    """Put the nearest position of each of the nearest links into `found`, and count them."""
    count, xy, k = 0, near.xy, point - near.first
    for segment in near.segments[near.offsets[k] : near.offsets[k + 1]]:
        x, y = north - xy[segment, 0], east - xy[segment, 1]
        dx, dy = xy[segment + 1, 0] - xy[segment, 0], xy[segment + 1, 1] - xy[segment, 1]
        share = min(max((x * dx + y * dy) / max(dx * dx + dy * dy, 1e-12), 0.0), 1.0)
        gap = np.sqrt((x - share * dx) ** 2 + (y - share * dy) ** 2)
        if gap <= RADIUS:
            count = _offer(found, count, near.links[segment], segment + share, gap)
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
