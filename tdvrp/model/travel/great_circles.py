"""Distances on the globe, between points or as a table."""

import numpy as np

from tdvrp.model.travel.computed import ComputedTable, Floats

EARTH_KM = 6371.0


def great_circle(starts: Floats, ends: Floats) -> Floats:
    """The km between (lat, lon) points, broadcast over all axes but the last."""
    first, second = on_sphere(starts), on_sphere(ends)
    chord = np.sqrt(sum((one - other) ** 2 for one, other in zip(first, second, strict=True)))
    return _arc_km(chord)


def great_circles(points: Floats) -> ComputedTable:
    """The km between all (lat, lon) points, computed on demand."""
    return ComputedTable(np.column_stack(on_sphere(points)), _arc_km, is_metric=True)


def _arc_km(chords: Floats) -> Floats:
    return 2 * EARTH_KM * np.arcsin(np.minimum(chords / 2, 1.0))


def on_sphere(points: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the x, y and z of (lat, lon) points on a sphere of radius 1."""
    lat, lon = np.radians(points[..., 0]), np.radians(points[..., 1])
    return np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
