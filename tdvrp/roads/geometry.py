"""Lengths on the globe."""

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

METERS_PER_DEGREE = 6_371_008.8 * np.pi / 180


def meters_between(first: Floats, second: Floats) -> Floats:
    """The great-circle distances between (lat, lon) rows."""
    half = np.sin(np.radians(second - first) / 2) ** 2
    narrowing = np.cos(np.radians(first[..., 0])) * np.cos(np.radians(second[..., 0]))
    angle = 2 * np.arcsin(np.sqrt(np.minimum(half[..., 0] + narrowing * half[..., 1], 1)))
    return np.degrees(angle) * METERS_PER_DEGREE


def in_space(points: Floats) -> Floats:
    """(lat, lon) rows as km from the centre of the globe."""
    lat, lon = np.radians(points).T
    unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return unit * np.degrees(METERS_PER_DEGREE) / 1000


def flattened(points: Floats, origin: Floats) -> Floats:
    """(lat, lon) rows as metres north and east of a nearby `origin`."""
    return (points - origin) * METERS_PER_DEGREE * np.array([1, np.cos(np.radians(origin[0]))])
