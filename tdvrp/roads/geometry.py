"""Lengths and places on a map, in metres."""

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.great_circles import EARTH_KM, great_circle, on_sphere
from tdvrp.model.travel.matrices import Floats

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]
Point = tuple[float, float]

METERS_PER_DEGREE = 1000 * EARTH_KM * np.pi / 180


def meters_between(first: Floats, second: Floats) -> Floats:
    """Return the great-circle distances between (lat, lon) rows."""
    return 1000 * great_circle(first, second)


def in_space(points: Floats) -> Floats:
    """Return (lat, lon) rows as metres from the centre of the globe, with the north axis first."""
    return 1000 * EARTH_KM * np.stack(on_sphere(points)[::-1], axis=-1)


def flattened(points: Floats, origin: Floats) -> Floats:
    """Return (lat, lon) rows as metres north and east of a nearby `origin`."""
    return (points - origin) * scale_at(origin)


def scale_at(origin: Floats) -> Floats:
    """Return the metres of a degree of latitude and of longitude."""
    return METERS_PER_DEGREE * np.array([1, np.cos(np.radians(origin[0]))])


def ranges(starts: Indices, counts: Indices) -> Indices:
    """Return the `counts[k]` numbers from each `starts[k]` on, one range after the other."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def offsets_of(sorted_keys: Indices, count: int) -> Indices:
    """Return where each of the keys 0 to `count` begins."""
    return np.searchsorted(sorted_keys, np.arange(count + 1))


def points_along(places: Floats, segments: Indices, counts: Indices) -> tuple[Indices, Floats]:
    """Cut each segment into `counts` equal pieces, and return each piece's segment and middle.

    Segment `i` leads from `places[i]` to the next place.
    """
    shares = (ranges(np.zeros_like(counts), counts) + 0.5) / np.repeat(counts, counts)
    owners = np.repeat(segments, counts)
    return owners, places[owners] + shares[:, None] * (places[owners + 1] - places[owners])
