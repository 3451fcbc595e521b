"""Refuse travel arrays that the kernels could not trust. Large arrays are read in chunks."""

from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from tdvrp.errors import InputError
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.travel.blended import BlendedTable
from tdvrp.model.travel.computed import MAX_STORED, ComputedTable
from tdvrp.model.travel.matrices import Floats, StepMatrix, Table, Travel

MAX_LOCATIONS = MAX_STORED
MAX_COMPUTED_LOCATIONS = 500_000
"""Where travel follows from coordinates."""
CHUNK = 1 << 16

Shape = tuple[int | None, ...]


def count_locations(travel: Travel, owner: str) -> int:
    """The size of `travel`, once its form is known to be one of the three."""
    if not isinstance(travel, Travel):
        raise InputError(f"{owner}: must be a Travel, not {type(travel).__name__}")
    if travel.source is not None:
        return travel.size
    fields = ("times", "boundaries", "speeds", "classes", "offsets", "points")
    given = tuple(name for name in fields if getattr(travel, name) is not None)
    if given not in (fields[:1], fields[:3], fields[:4], fields[4:]):
        raise InputError(
            f"{owner}: needs times, or times with boundaries and speeds, or offsets with points, "
            f"but has {', '.join(given) or 'none of them'}"
        )
    most = MAX_LOCATIONS
    if isinstance(travel.times, ComputedTable):
        _array(travel.times.points, f"{owner}: the points of times", np.float64, (None, None))
        most = MAX_COMPUTED_LOCATIONS
    elif travel.times is not None:
        _array(travel.times, f"{owner}: times", np.float64, (None, None))
    elif not len(_array(travel.offsets, f"{owner}: offsets", np.int64, (None,))):
        raise InputError(f"{owner}: offsets is empty")
    if not 1 <= travel.size <= most:
        raise InputError(f"{owner}: has {travel.size:,} locations, but there must be 1 to {most:,}")
    return travel.size


class TravelCheck:
    """Checks a travel that `count_locations` has passed. `name` gives a location's id."""

    def __init__(self, travel: Travel, owner: str, name: Callable[[int], str | None]) -> None:
        self.travel, self.owner, self.name, self.size = travel, owner, name, travel.size

    def run(self) -> None:
        """Raise an InputError for the first fault."""
        travel = self.travel
        if travel.source is not None or travel.digest is not None:
            return
        if travel.times is not None:
            self._matrix(travel.times, "times", "the travel time")
        else:
            self._rows(travel.offsets, travel.points, "points", self._breakpoints)
        if travel.boundaries is not None:
            self._profile()
        if isinstance(travel.distances, StepMatrix):
            self._rows(travel.distances.offsets, travel.distances.steps, "distances", self._steps)
        elif travel.distances is not None:
            self._matrix(travel.distances, "distances", "the distance")
            if isinstance(travel.distances, np.ndarray):
                self._every_road_has_a_length(travel.distances)
        if isinstance(travel.tolls, StepMatrix):
            self._rows(travel.tolls.offsets, travel.tolls.steps, "tolls", self._steps)
        elif travel.tolls is not None:
            raise InputError(f"{self.owner}: tolls must be a StepMatrix")

    def _refuse(self, arc: int | np.integer, cause: str) -> NoReturn:
        origin, place = divmod(int(arc), self.size)
        raise InputError(f"{self.owner}, from {self.name(origin)} to {self.name(place)}: {cause}")

    def _matrix(self, matrix: Table, field: str, what: str) -> None:
        if isinstance(matrix, ComputedTable):
            return self._computed(matrix, field)
        if isinstance(matrix, BlendedTable):
            if matrix.times is not self.travel.times or not 0 < matrix.time_share <= LARGEST:
                raise InputError(f"{self.owner}: {field} must add a share above 0 of its own times")
            matrix = matrix.base
        _array(matrix, f"{self.owner}: {field}", np.float64, (self.size, self.size))
        for origin, row in enumerate(matrix):
            good = (row >= 0) & ((row <= LARGEST) | (row == np.inf))
            if not good.all():
                place = int(good.argmin())
                cause = f"{what} is {row[place]:g}, but must be from 0 to {LARGEST:g}"
                self._refuse(origin * self.size + place, cause)

    def _computed(self, table: ComputedTable, field: str) -> None:
        """Refuse a computed table whose largest value, that of its points' diagonal, is unsound."""
        label = f"{self.owner}: the points of {field}"
        points = _array(table.points, label, np.float64, (self.size, None))
        if not (np.abs(points) <= LARGEST).all():
            raise InputError(f"{label} must be finite")
        least, most = table.formula(np.array([0.0, np.linalg.norm(np.ptp(points, axis=0))]))
        if not 0 == least <= most <= LARGEST:
            raise InputError(
                f"{self.owner}: {field} runs from {least:g} to {most:g}, but must begin at 0 and "
                f"stay within {LARGEST:g}"
            )

    def _every_road_has_a_length(self, distances: Floats) -> None:
        times, offsets, size = self.travel.times, self.travel.offsets, self.size
        for origin, row in enumerate(distances):
            places = np.flatnonzero(row == np.inf)
            arcs = origin * size + places[places != origin]
            if offsets is not None:
                arcs = arcs[offsets[arcs + 1] > offsets[arcs]]
            elif times is not None:
                arcs = arcs[times[origin, arcs % size] < np.inf]
            if len(arcs):
                self._refuse(arcs[0], "there is a travel time, but no distance")

    def _profile(self) -> None:
        travel, owner = self.travel, self.owner
        boundaries = _array(travel.boundaries, f"{owner}: boundaries", np.float64, (None,))
        finite = len(boundaries) and (np.abs(boundaries) <= LARGEST).all()
        if not finite or (np.diff(boundaries) <= 0).any():
            raise InputError(f"{owner}: boundaries must be one or more finite, rising times")
        speeds = _array(travel.speeds, f"{owner}: speeds", np.float64, (None, len(boundaries)))
        if not len(speeds):
            raise InputError(f"{owner}: speeds needs a row for each class, but has none")
        for row, column in np.argwhere(~((speeds >= 1 / LARGEST) & (speeds <= LARGEST)))[:1]:
            raise InputError(
                f"{owner}: speeds[{row}, {column}] is {speeds[row, column]:g}, but must be finite "
                "and above 0"
            )
        if travel.classes is not None:
            classes = _array(travel.classes, f"{owner}: classes", np.uint8, (self.size, self.size))
            if (highest := classes.max()) >= len(speeds):
                cause = f"the class is {highest}, but speeds ends with class {len(speeds) - 1}"
                self._refuse(classes.argmax(), cause)

    def _rows(
        self, offsets: Any, rows: Any, field: str, faults: Callable[[Floats], list[Any]]
    ) -> None:
        """Check each arc's rows: alone, and against the row before them where it has one."""
        label = f"{self.owner}: the offsets of {field}"
        _array(offsets, label, np.int64, (self.size**2 + 1,))
        _array(rows, f"{self.owner}: {field}", np.float64, (None, 2))
        if offsets[0] != 0 or offsets[-1] != len(rows) or (offsets[1:] < offsets[:-1]).any():
            raise InputError(f"{label} must rise from 0 to its {len(rows):,} rows")
        for begin in range(0, len(rows), CHUNK):
            chunk = rows[begin : begin + CHUNK + 1]
            firsts = offsets[slice(*np.searchsorted(offsets, [begin + 1, begin + len(chunk)]))]
            if not (chunk.min() >= -LARGEST and chunk.max() <= LARGEST):
                found = [(~(np.abs(chunk) <= LARGEST).all(axis=1), "is not a finite number")]
            else:
                found = faults(chunk)
            for bad, cause in found:
                shift = len(chunk) - len(bad)
                if shift:
                    bad[firsts - begin - 1] = False
                if bad.any():
                    row = begin + shift + int(bad.argmax())
                    arc = np.searchsorted(offsets, row, side="right") - 1
                    time, value = rows[row]
                    self._refuse(arc, f"({time:.10g}, {value:.10g}) in {field} {cause}")

    @staticmethod
    def _breakpoints(points: Floats) -> list[tuple[NDArray[np.bool_], str]]:
        departures, arrivals = points.T
        return [
            (arrivals < departures, "arrives before it departs: the travel time is negative"),
            (departures[1:] < departures[:-1], "departs earlier than the breakpoint before it"),
            (arrivals[1:] < arrivals[:-1], "makes the arrival time decrease"),
        ]

    @staticmethod
    def _steps(steps: Floats) -> list[tuple[NDArray[np.bool_], str]]:
        times, values = steps.T
        return [
            (values < 0, "has a negative value"),
            (times[1:] <= times[:-1], "is not later than the row before it"),
        ]


def _array(array: Any, label: str, dtype: type, shape: Shape) -> NDArray[Any]:
    """`array`, if it has this type and shape. None stands for any length."""
    if not isinstance(array, np.ndarray) or array.dtype != dtype:
        found = array.dtype if isinstance(array, np.ndarray) else type(array).__name__
        raise InputError(f"{label} must be a NumPy array of {dtype.__name__}, not of {found}")
    lengths = zip(shape, array.shape, strict=False)
    if array.ndim != len(shape) or any(wanted not in (None, has) for wanted, has in lengths):
        wanted = " x ".join("any" if length is None else str(length) for length in shape)
        found = " x ".join(map(str, array.shape))
        raise InputError(f"{label} must have the shape {wanted}, not {found}")
    return array
