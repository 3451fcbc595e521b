"""Many arcs at once, in NumPy: their arrivals, and the least that they take at any time."""

from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats, StepMatrix, Table, Travel

Places = int | slice | NDArray[np.int64]


class ArcRows:
    """Arcs of one travel. Results are not reliable on the diagonal."""

    def __init__(self, travel: Travel) -> None:
        self.travel, self.size = travel, travel.size

    def arrivals(self, origin: int, departure: float) -> Floats:
        """The arrival at each location, straight from `origin`."""
        travel = self.travel
        if travel.times is None:
            return self._explicit(origin, departure)
        if travel.boundaries is None or travel.speeds is None:
            return departure + travel.times[origin]
        boundaries, speeds, covered = travel.boundaries, travel.speeds, self._covered
        now = max(int(np.searchsorted(boundaries, departure, side="right")) - 1, 0)
        so_far = covered[:, now] + (departure - boundaries[now]) * speeds[:, now]
        classes = 0 if travel.classes is None else travel.classes[origin]
        goals = so_far[classes] + travel.times[origin]
        periods = np.zeros(self.size, np.intp)
        for lengths in covered.T[1:]:
            periods += lengths[classes] <= goals
        return boundaries[periods] + (goals - covered[classes, periods]) / speeds[classes, periods]

    def least_time(self, origins: Places, places: Places) -> Floats:
        """The shortest travel times at any departure."""
        travel = self.travel
        if travel.times is None:
            return self._least_times[origins, places]
        if travel.speeds is None:
            return travel.times[origins, places]
        classes = 0 if travel.classes is None else travel.classes[origins, places]
        return travel.times[origins, places] / travel.speeds.max(axis=1)[classes]

    def least_of(self, origins: NDArray[np.int64], places: NDArray[np.int64]) -> Floats:
        """Return the least times and the least km of a few arcs, without looking at the others."""
        travel = self.travel
        if travel.source is None:
            return np.array([self.least_time(origins, places), self.least_km(origins, places)])
        arcs = list(map(travel.source.arc, origins.tolist(), places.tolist()))
        least = np.array([np.full(len(arcs), inf), np.zeros(len(arcs))])
        for measure, tables in enumerate(zip(*arcs, strict=True)):
            counts, rows = np.array(list(map(len, tables))), np.concatenate(tables)
            values = rows[:, 1] - rows[:, 0] * (measure == 0)
            firsts = (np.cumsum(counts) - counts)[counts > 0]
            least[measure, counts > 0] = np.minimum.reduceat(values, firsts)
        return least

    def least_km(self, origins: Places, places: Places) -> Floats:
        """The shortest distances at any departure, or 0 where there are none."""
        return self._least_km[origins, places]

    @cached_property
    def _covered(self) -> Floats:
        """For each class, the length driven from the first boundary to each."""
        assert self.travel.speeds is not None and self.travel.boundaries is not None
        lengths = self.travel.speeds[:, :-1] * np.diff(self.travel.boundaries)
        return np.pad(lengths.cumsum(axis=1), ((0, 0), (1, 0)))

    @cached_property
    def _least_times(self) -> Floats:
        assert self.travel.offsets is not None and self.travel.points is not None
        return self._least(self.travel.offsets, self.travel.points, elapsed=True)

    @cached_property
    def _least_km(self) -> Table:
        distances = self.travel.distances
        if isinstance(distances, StepMatrix):
            return self._least(distances.offsets, distances.steps, elapsed=False)
        return np.broadcast_to(0.0, (self.size, self.size)) if distances is None else distances

    def _least(self, offsets: NDArray[np.int64], rows: Floats, elapsed: bool) -> Floats:
        least = np.full((self.size, self.size), inf if elapsed else 0.0)
        for origin in range(self.size):
            bounds, own = self._row(offsets, rows, origin)
            filled = bounds[1:] > bounds[:-1]
            values = own[:, 1] - own[:, 0] if elapsed else own[:, 1]
            least[origin, filled] = np.minimum.reduceat(values, bounds[:-1][filled])
        return least

    def _explicit(self, origin: int, departure: float) -> Floats:
        assert self.travel.offsets is not None and self.travel.points is not None
        bounds, points = self._row(self.travel.offsets, self.travel.points, origin)
        arrivals, roads = np.full(self.size, inf), bounds[1:] > bounds[:-1]
        first, last = bounds[:-1][roads], bounds[1:][roads] - 1
        after = first + np.add.reduceat(points[:, 0] < departure, first, dtype=np.int64)
        (x0, y0), (x1, y1) = (
            points[np.maximum(after - 1, first)].T,
            points[np.minimum(after, last)].T,
        )
        slopes = np.divide(y1 - y0, x1 - x0, out=np.ones(len(first)), where=x1 > x0)
        arrivals[roads] = y0 + (departure - x0) * slopes
        return arrivals

    def _row(
        self, offsets: NDArray[np.int64], rows: Floats, origin: int
    ) -> tuple[NDArray[np.int64], Floats]:
        bounds = offsets[origin * self.size : (origin + 1) * self.size + 1]
        return bounds - bounds[0], rows[bounds[0] : bounds[-1]]
