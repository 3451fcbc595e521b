"""Recognises travel that follows from coordinates, so that it is written without matrices."""

from collections.abc import Sequence

import numpy as np

from tdvrp.formats.problem_file.times.clock import HOUR
from tdvrp.model.problem import Location
from tdvrp.model.travel.great_circles import great_circles
from tdvrp.model.travel.matrices import StepMatrix, Travel

_ROWS_AT_ONCE = 16


def speed_keys(travel: Travel, locations: Sequence[Location], unit: float) -> dict[str, float]:
    """Return the `speed_kmh` and `detour` that give the travel's tables, if there are such.

    Its unit of time lasts `unit` seconds. Of tables that follow from a formula, a few rows tell.
    """
    times, km = travel.times, travel.distances
    points = np.array([(at.lat, at.lon) for at in locations], dtype=float)
    if times is None or km is None or isinstance(km, StepMatrix) or np.isnan(points).any():
        return {}
    direct = great_circles(points)
    far = int(direct[0].argmax())
    if not all(0 < table[0, far] < np.inf for table in (direct, times, km)):
        return {}
    detour = float(f"{km[0, far] / direct[0, far]:.13g}")
    speed = float(f"{km[0, far] / times[0, far] * HOUR / unit:.13g}")
    step = max(_ROWS_AT_ONCE, len(points) // 4 if travel.is_computed else 0)
    for first in range(0, len(points), step):
        rows = slice(first, first + _ROWS_AT_ONCE)
        lengths = direct[rows] * detour
        for table, expected in ((km, lengths), (times, lengths * HOUR / speed / unit)):
            if not np.allclose(table[rows], expected, rtol=1e-11, atol=0):
                return {}
    return {"speed_kmh": speed, "detour": detour}
