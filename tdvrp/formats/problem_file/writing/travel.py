"""The key `travel` for any `Travel`, and the files that it names.

Constant times and a single profile are written as a speed or as tables. All other travel goes into
a matrix file of arrival time functions.
"""

import csv
from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from math import inf
from pathlib import Path
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.files import replacing
from tdvrp.formats.matrix_file import write_matrix
from tdvrp.formats.problem_file.writing.entries import written_id
from tdvrp.formats.problem_file.writing.speed import speed_keys
from tdvrp.formats.problem_file.writing.times import Times, needs_matrix_file
from tdvrp.model.problem import Location
from tdvrp.model.travel.arcs import breakpoints
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel

MAX_INLINE = 20
"""A matrix between more locations than this gets a CSV file."""

MAX_STEPS = 200


class TravelKeys:
    """Gathers the `files` beside the problem file at `path`, each with the way to write it."""

    def __init__(self, path: Path, locations: Sequence[Location], times: Times) -> None:
        self.path = path
        self.locations = locations
        self.ids = [written_id(location.id) for location in locations]
        self.times = times
        self.files: dict[Path, Callable[[Path], None]] = {}
        self.known: dict[int, dict[str, Any]] = {}

    def of(self, travel: Travel) -> dict[str, Any]:
        """The keys of this travel. Vehicles that share one share its files."""
        if id(travel) not in self.known:
            tolls = self._by_time("tolls", travel.tolls) if travel.tolls else {}
            self.known[id(travel)] = self._driving(travel) | tolls
        return self.known[id(travel)]

    def instead_of(self, travel: Travel, general: Travel) -> dict[str, Any]:
        """A vehicle's keys, which must also undo what it would inherit from the `general` ones."""
        own, inherited = dict(self.of(travel)), self.of(general)
        if "matrix" not in own and "profile" in inherited:
            own.setdefault("profile", {"00:00": 1})
        if "seconds" in own and travel.distances is None and inherited.keys() & {"km", "km_at"}:
            own["km"] = self._matrix("km", np.zeros((travel.size, travel.size)))
        if general.tolls and not travel.tolls:
            own["tolls"] = {}
        return own

    def _driving(self, travel: Travel) -> dict[str, Any]:
        if needs_matrix_file(travel):
            stored = _explicit(travel, self.times.unit)
            return {"matrix": self._file("travel.npz", partial(write_matrix, self.ids, stored))}
        keys: dict[str, Any] = speed_keys(travel, self.locations, self.times.unit) or {
            "seconds": self._matrix("seconds", np.asarray(travel.times) * self.times.unit)
        }
        if travel.boundaries is not None and travel.speeds is not None:
            factors = (1 / np.ravel(travel.speeds)).tolist()
            keys["profile"] = self.times.schedule(zip(travel.boundaries, factors, strict=True))
        if isinstance(travel.distances, StepMatrix):
            keys |= self._by_time("km", travel.distances)
        elif travel.distances is not None and "seconds" in keys:
            keys["km"] = self._matrix("km", np.asarray(travel.distances))
        return keys

    def _by_time(self, unit: str, matrix: StepMatrix) -> dict[str, Any]:
        """One matrix for each time at which any arc's value changes."""
        counts = np.diff(matrix.offsets)
        changes = np.delete(matrix.steps[:, 0], matrix.offsets[:-1][counts > 0])
        times = np.union1d([0.0], changes[changes > 0]).tolist()
        if len(times) > MAX_STEPS:
            raise InputError(f"its {unit} change at more than {MAX_STEPS} different times")
        tables = [self._matrix(unit, _values_at(matrix, time, len(self.ids))) for time in times]
        if len(times) == 1:
            return {unit: tables[0]}
        return {f"{unit}_at": self.times.schedule(zip(times, tables, strict=True))}

    def _matrix(self, unit: str, values: Floats) -> Any:
        if len(self.ids) > MAX_INLINE:
            return self._file(f"{unit}.csv", partial(_write_table, self.ids, values))
        return {
            start: {
                end: x for end, x in zip(self.ids, row, strict=True) if end != start and x < inf
            }
            for start, row in zip(self.ids, values.tolist(), strict=True)
        }

    def _file(self, ending: str, write: Callable[[Path], None]) -> str:
        name = f"{self.path.stem}.{len(self.files) + 1}.{ending}"
        self.files[self.path.with_name(name)] = write
        return name


def _write_table(ids: Sequence[str], values: Floats, path: Path) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write("sep=,\n")  # ids may hold any of the other delimiters
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["", *ids])
        for name, row in zip(ids, values, strict=True):
            table.writerow([name, *(x if x < inf else "" for x in row.tolist())])


def _values_at(matrix: StepMatrix, time: float, size: int) -> Floats:
    first, after = matrix.offsets[:-1], matrix.offsets[1:]
    begun = np.concatenate([[0], np.cumsum(matrix.steps[:, 0] <= time)])
    rows = first + np.maximum(begun[after] - begun[first] - 1, 0)
    values = np.zeros(size * size)
    values[first < after] = matrix.steps[rows[first < after], 1]
    return values.reshape(size, size)


def _explicit(travel: Travel, unit: float) -> Travel:
    """The travel as a matrix file holds it: in seconds, and with distances, if only of 0."""
    offsets, points, km = travel.offsets, travel.points, travel.distances
    if offsets is None or points is None:
        arcs = [
            np.array(breakpoints(travel, *arc)) for arc in product(range(travel.size), repeat=2)
        ]
        offsets = np.cumsum([0, *map(len, arcs)])
        points = np.concatenate([arc.reshape(-1, 2) for arc in arcs])
    if not isinstance(km, StepMatrix):
        lengths = np.zeros(travel.size**2) if km is None else np.nan_to_num(np.ravel(km), posinf=0)
        km = StepMatrix(np.arange(len(lengths) + 1), np.column_stack([0 * lengths, lengths]))
    distances = StepMatrix(np.asarray(km.offsets, np.int64), km.steps * [unit, 1.0])
    return Travel(offsets=np.asarray(offsets, np.int64), points=points * unit, distances=distances)
