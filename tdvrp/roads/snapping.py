"""Putting addresses onto the nearest well-connected segment."""

from functools import cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices, flattened, meters_between
from tdvrp.roads.network.arrays import RoadNetwork, Shapes
from tdvrp.roads.segment_index import SegmentIndex, index_segments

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

    def shares_link(self, other: "Address") -> bool:
        """Return whether both lie on one link."""
        return any(link == theirs for link, _ in self.sides for theirs, _ in other.sides)


class AddressTable(NamedTuple):
    """Addresses as arrays. Number `k` owns the rows `offsets[k]:offsets[k + 1]` of `sides`."""

    parked_at: Floats
    meters: Floats
    offsets: Indices
    sides: Floats

    @classmethod
    def of(cls, addresses: list[Address]) -> "AddressTable":
        """Return the table of these addresses."""
        parked_at, meters, sides = zip(*addresses, strict=True)
        rows = np.array([side for each in sides for side in each], float)
        return cls(np.array(parked_at), np.array(meters), np.cumsum([0, *map(len, sides)]), rows)

    def listed(self) -> list[Address]:
        """Return the addresses."""
        sides = [(int(link), position) for link, position in self.sides.tolist()]
        rows = self.parked_at.tolist(), self.meters.tolist(), pairwise(self.offsets.tolist())
        return [
            Address((lat, lon), meters, tuple(sides[start:end]))
            for (lat, lon), meters, (start, end) in zip(*rows, strict=True)
        ]


def index_of_stops(network: RoadNetwork) -> SegmentIndex:
    """Return the index of the segments at which a vehicle may stop."""
    shapes, segments = network.shapes, network.shapes.segments()
    return index_segments(shapes, segments[network.may_stop[shapes.links_of_points()[segments]]])


class Snapper:
    """Finds the nearest segment at which a vehicle may stop, and which it can reach and leave."""

    def __init__(self, network: RoadNetwork, index: SegmentIndex | None = None) -> None:
        self.network, self._index = network, index or index_of_stops(network)

    @cached_property
    def segments(self) -> Indices:
        """The segments on which an address can lie."""
        return np.unique(self._index.segments)

    def snap(self, lat: float, lon: float, max_meters: float) -> Address:
        """Return the address of a point. It has no sides if the road is beyond `max_meters`."""
        point, radius = np.array([lat, lon]), 50.0
        while True:
            segments = np.sort(self._index.around(point, radius))
            if len(segments):
                position, gap = _nearest(self.network, segments, point)
                if gap <= radius:
                    break
            if radius > max(max_meters, SEARCHED_METERS):
                return Address((lat, lon), inf, ())
            radius *= 4
        lat, lon = places_at(self.network.shapes, np.array(position)).tolist()
        meters = float(meters_between(point, np.array([lat, lon])))
        return Address((lat, lon), meters, self._sides(position) if meters <= max_meters else ())

    def beside(self, nearest: Address, door: Floats, meters: float) -> list[Address]:
        """Return the nearest address on each other road within `meters` of a (lat, lon) door.

        Left out are roads that close for part of the day, and those that are nearest at an end.
        """
        network, shapes = self.network, self.network.shapes
        segments = np.unique(self._index.around(door, meters))
        shares, gaps = _projected(shapes, segments, door)
        links = np.searchsorted(shapes.offsets, segments, side="right") - 1
        order = np.argsort(gaps, kind="stable")[: np.count_nonzero(gaps <= meters)]
        seen, found = {link for link, _ in nearest.sides}, []
        for k, link in zip(order.tolist(), links[order].tolist(), strict=True):
            position = float(segments[k] + shares[k])
            is_inside = shapes.offsets[link] < position < shapes.offsets[link + 1] - 1
            if link not in seen and is_inside and not network.part_time[link]:
                lat, lon = places_at(shapes, np.array(position)).tolist()
                found.append(Address((lat, lon), float(gaps[k]), self._sides(position)))
            seen |= {link, int(shapes.reverse[link])}
        return found

    def _sides(self, position: float) -> tuple[tuple[int, float], ...]:
        shapes = self.network.shapes
        link = int(np.searchsorted(shapes.offsets, position, side="right")) - 1
        start, end = shapes.offsets[link : link + 2].tolist()
        odometer = np.append(0.0, shapes.meters[start : end - 1].cumsum())
        behind = np.interp(position, np.arange(start, end), odometer)
        gaps = [behind, odometer[-1] - behind]
        if min(gaps) < _AT_JUNCTION_METERS:
            return self._junction_sides(self.network.junctions[link, np.argmin(gaps)])
        back = int(shapes.reverse[link])
        if back < 0 or not self.network.may_stop[back]:
            return ((link, position),)
        mirrored = float(shapes.offsets[back + 1] - 1 - (position - shapes.offsets[link]))
        return tuple(sorted([(link, position), (back, mirrored)]))

    def _junction_sides(self, junction: int) -> tuple[tuple[int, float], ...]:
        """Return the starts of the links that leave a junction, and the ends of those to it."""
        network, offsets = self.network, self.network.shapes.offsets
        links, ends = np.divmod(np.flatnonzero(network.junctions == junction), 2)
        return tuple(
            (link, float(offsets[link + end] - end))
            for link, end in zip(links.tolist(), ends.tolist(), strict=True)
            if network.graph.exits[link] >= 0
        )


def places_at(shapes: Shapes, positions: Floats) -> Floats:
    """Return the (lat, lon) of positions on links."""
    before = shapes.places[positions.astype(np.int64)]
    after = shapes.places[np.ceil(positions).astype(np.int64)]
    places: Floats = before + (positions % 1)[..., None] * (after - before)
    return places


def _nearest(network: RoadNetwork, segments: Indices, point: Floats) -> tuple[float, float]:
    """Return the nearest position on these segments, and its distance with its link's handicap."""
    shapes = network.shapes
    shares, gaps = _projected(shapes, segments, point)
    links = np.searchsorted(shapes.offsets, segments, side="right") - 1
    gaps += WALK_METERS * network.part_time[links] + 1e-3 * (shapes.reverse[links] < 0)
    best = gaps.argmin()
    return float(segments[best] + shares[best]), float(gaps[best])


def _projected(shapes: Shapes, segments: Indices, point: Floats) -> tuple[Floats, Floats]:
    """Return at which share each segment is nearest to a point, and how many metres away."""
    start = flattened(shapes.places[segments], point)
    along = flattened(shapes.places[segments + 1], point) - start
    shares = np.clip(-(start * along).sum(1) / np.maximum((along**2).sum(1), 1e-12), 0, 1)
    return shares, np.hypot(*(start + shares[:, None] * along).T)
