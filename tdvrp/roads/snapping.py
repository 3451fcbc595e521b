"""Putting addresses onto the nearest well-connected segment."""

from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import METERS_PER_DEGREE, Indices, flattened, meters_between
from tdvrp.roads.network.arrays import Network, Shapes
from tdvrp.roads.network.driving import length

SEARCHED_METERS = 10_000.0
"""Beyond both this and the limit that is asked for, a point's distance counts as infinite."""

WALK_METERS = 50.0
"""A road that is open all day wins over one that is not, unless it is this much farther away."""

_AT_JUNCTION_METERS = 0.5


class Address(NamedTuple):
    """Where vehicles park for a point that lies `meters` away.

    `sides` has (link, position) for each direction of the road, or of all roads at a junction. It
    is empty for a point that is too far from any road.
    """

    parked_at: tuple[float, float]
    meters: float
    sides: tuple[tuple[int, float], ...]


class Snapper:
    """Finds the nearest segment at which a vehicle may stop, and which it can reach and leave."""

    def __init__(self, network: Network) -> None:
        self.network, shapes = network, network.shapes
        segments = shapes.segments()
        segments = segments[network.may_stop[shapes.links_of_points()[segments]]]
        ends = np.stack([shapes.places[segments], shapes.places[segments + 1]])
        order = np.argsort(ends[..., 0].min(axis=0), kind="stable")
        self.segments = segments[order]
        self.south, self.west = ends.min(axis=0)[order].T.copy()
        self.north, self.east = ends.max(axis=0)[order].T.copy()
        self.tallest = (self.north - self.south).max()
        self.handicaps = WALK_METERS * network.part_time + 1e-3 * (shapes.reverse < 0)

    def snap(self, lat: float, lon: float, max_meters: float) -> Address:
        """The address of a point. It has no sides if the road is farther than `max_meters`."""
        shapes, point, radius = self.network.shapes, np.array([lat, lon]), 50.0
        while True:
            segments = self._near(lat, lon, radius)
            if len(segments):
                position, gap = _nearest(shapes, segments, point, self.handicaps)
                if gap <= radius:
                    break
            if radius > max(max_meters, SEARCHED_METERS):
                return Address((lat, lon), inf, ())
            radius *= 4
        parked_at = place_at(shapes, position)
        meters = float(meters_between(point, np.array(parked_at)))
        return Address(parked_at, meters, self._sides(position) if meters <= max_meters else ())

    def _near(self, lat: float, lon: float, radius: float) -> Indices:
        height = radius / METERS_PER_DEGREE
        width = height / np.cos(np.radians(lat))
        band = slice(*np.searchsorted(self.south, [lat - height - self.tallest, lat + height]))
        near = (self.west[band] <= lon + width) & (self.east[band] >= lon - width)
        return self.segments[band][near & (self.north[band] >= lat - height)]

    def _sides(self, position: float) -> tuple[tuple[int, float], ...]:
        shapes = self.network.shapes
        link = int(np.searchsorted(shapes.offsets, position, side="right")) - 1
        start, end = float(shapes.offsets[link]), shapes.offsets[link + 1] - 1.0
        gaps = [
            length(self.network.traffic, *part) for part in ((start, position), (position, end))
        ]
        if min(gaps) < _AT_JUNCTION_METERS:
            return self._junction_sides(self.network.junctions[link, np.argmin(gaps)])
        back = int(shapes.reverse[link])
        if back < 0 or not self.network.may_stop[back]:
            return ((link, position),)
        mirrored = float(shapes.offsets[back + 1] - 1 - (position - shapes.offsets[link]))
        return tuple(sorted([(link, position), (back, mirrored)]))

    def _junction_sides(self, junction: int) -> tuple[tuple[int, float], ...]:
        """The starts of the links that leave a junction, and the ends of those that enter it."""
        network, offsets = self.network, self.network.shapes.offsets
        links, ends = np.divmod(np.flatnonzero(network.junctions == junction), 2)
        return tuple(
            (link, float(offsets[link + end] - end))
            for link, end in zip(links.tolist(), ends.tolist(), strict=True)
            if network.graph.exits[link] >= 0
        )


def place_at(shapes: Shapes, position: float) -> tuple[float, float]:
    """The (lat, lon) of a position on a link."""
    before, after = shapes.places[int(position)], shapes.places[int(np.ceil(position))]
    lat, lon = before + position % 1 * (after - before)
    return float(lat), float(lon)


def _nearest(
    shapes: Shapes, segments: Indices, point: Floats, handicaps: Floats
) -> tuple[float, float]:
    """The nearest position on these segments, and its distance with the handicap of its link."""
    start = flattened(shapes.places[segments], point)
    along = flattened(shapes.places[segments + 1], point) - start
    shares = np.clip(-(start * along).sum(1) / np.maximum((along**2).sum(1), 1e-12), 0, 1)
    gaps = np.hypot(*(start + shares[:, None] * along).T)
    links = np.searchsorted(shapes.offsets, segments, side="right") - 1
    gaps += handicaps[links]
    best = gaps.argmin()
    return float(segments[best] + shares[best]), float(gaps[best])
