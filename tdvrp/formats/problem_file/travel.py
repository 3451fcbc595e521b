"""Builds the travel of the problem, or of a vehicle, from its keys."""

from dataclasses import replace
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file import slips, traffic
from tdvrp.formats.problem_file.clock import HOUR, Moment
from tdvrp.formats.problem_file.days import Days
from tdvrp.formats.problem_file.grids import Matrix
from tdvrp.formats.problem_file.kinds import Entry
from tdvrp.formats.problem_file.matrices import read_matrix
from tdvrp.formats.problem_file.places import Places, great_circle
from tdvrp.formats.problem_file.reading import Node, Reading
from tdvrp.model.travel import Floats, StepMatrix, Travel

MAX_CELLS = 200_000_000
EXTRAS = ("km", "km_at", "tolls", "tolls_at")
SOURCES = {
    "minutes": ("profile", *EXTRAS),
    "seconds": ("profile", *EXTRAS),
    "minutes_at": EXTRAS,
    "speed_kmh": ("detour", "profile", "tolls", "tolls_at"),
    "matrix": (),
    "map": ("speeds", "traffic", "kinds", "max_snap_meters"),
}
"""The keys of which one gives the driving times, and the keys that may go with each."""
UNITS = ("minutes", "seconds", "km", "tolls")
ALL_DAY = Moment(0.0)


def inherited(own: Entry, general: Entry) -> Entry:
    """A vehicle's travel. Without driving times of its own, it amends the problem's."""
    if any(map(own.gives, SOURCES)):
        return own
    replaced = {key.removesuffix("_at") for key in own}
    kept = [key for key in general if key.removesuffix("_at") not in replaced]
    merged = Entry(own.node.holding({key: general.at(key) for key in kept} | own.node.value))
    merged.update({key: general[key] for key in kept} | own)
    return merged


def source_of(keys: Entry, reading: Reading) -> str | None:
    """The key that gives the driving times; None if there is a fault."""
    given = [key for key in SOURCES if keys.gives(key)]
    if len(given) != 1:
        found = f", not {' and '.join(given)}" if given else ""
        reading.fault(keys.node, f"give exactly one of {', '.join(SOURCES)}{found}")
        return None
    for key in keys:
        if key != given[0] and key not in SOURCES[given[0]]:
            reading.fault(keys.at(key), f"{key!r} does not go with {given[0]!r}")
        elif key.endswith("_at") and key.removesuffix("_at") in keys:
            reading.fault(keys.at(key), f"give {key!r} or {key.removesuffix('_at')!r}, not both")
        elif (key.endswith("_at") or key == "profile") and not keys.at(key).value:
            reading.fault(keys.at(key), "this needs at least one time")
    return given[0] if given[0] in keys else None


class Matrices:
    """Reads each matrix once, however many times or vehicles use it, and builds travel of them."""

    def __init__(self, places: Places, reading: Reading) -> None:
        self.places = places
        self.reading = reading
        self.listed = list(places.index)
        self.loaded: dict[tuple[str, object], Matrix | None] = {}
        self.built: dict[object, Travel] = {}

    def load(self, keys: Entry) -> None:
        """Read the matrices that `keys` give, and add their places."""
        for unit in UNITS:
            for node in _nodes(keys, unit).values():
                if (name := (unit, _identity(node))) not in self.loaded:
                    matrix = self.loaded[name] = read_matrix(node, unit, self.listed, self.reading)
                    if matrix is None:
                        self.places.complete = False
                    elif unit in ("minutes", "seconds"):
                        self.places.include(matrix.ids, matrix.source)
                    elif "speed_kmh" not in keys:
                        self._require_places(matrix)

    def has_km(self, keys: Entry) -> bool:
        """Whether this travel has distances, as far as it could be read."""
        if any(map(keys.gives, ("km", "km_at", "speed_kmh", "map", "matrix"))):
            return True
        return not self.places.complete or bool(self._km(keys))

    def travel(self, keys: Entry, days: Days) -> Travel:
        """The travel of sound keys. Equal keys give the same object."""
        name = frozenset((key, _identity(value)) for key, value in keys.items())
        if name not in self.built:
            self.built[name] = self._travel(keys, days)
        return self.built[name]

    def _travel(self, keys: Entry, days: Days) -> Travel:
        timed = sum(len(days.schedule(value)) for key, value in keys.items() if key.endswith("_at"))
        if timed * len(self.places.index) ** 2 > MAX_CELLS:
            cause = f"over all days, the matrices have more than the limit of {MAX_CELLS:,} cells"
            raise InputError(f"{keys.node.place}: {cause}")
        times, km = self._from_speed(keys) if "speed_kmh" in keys else self._from_tables(keys, days)
        if "minutes_at" in keys:
            travel, waiting = traffic.interpolated(times, days)
            if waiting is not None:
                cause = f"{slips.arc_name(waiting, self.places)}, leaving later can arrive earlier"
                self.reading.slip(
                    "waiting", keys.at("minutes_at"), f"{cause}; vehicles wait for that"
                )
        elif "profile" in keys:
            travel = traffic.profiled(times[ALL_DAY], keys["profile"], days)
        else:
            travel = Travel(times=times[ALL_DAY])
        distances: Floats | StepMatrix | None = km.get(ALL_DAY)
        if km.keys() - {ALL_DAY}:
            distances = traffic.stepped(km, days)
        tolls = {at: self._placed(matrix, 0.0) for at, matrix in self._of(keys, "tolls").items()}
        return replace(
            travel, distances=distances, tolls=traffic.stepped(tolls, days) if tolls else None
        )

    def _from_speed(self, keys: Entry) -> tuple[dict[Moment, Floats], dict[Moment, Floats]]:
        points = self.places.points
        km = np.empty((len(points), len(points)))
        for first in range(0, len(points), 64):
            km[first : first + 64] = great_circle(points[first : first + 64, None], points)
        km *= keys.get("detour", 1.3)
        for matrix in self._of(keys, "tolls").values():
            self._require_places(matrix)
        self.reading.refuse_faults()
        return {ALL_DAY: km * (HOUR / keys["speed_kmh"])}, {ALL_DAY: km}

    def _from_tables(
        self, keys: Entry, days: Days
    ) -> tuple[dict[Moment, Floats], dict[Moment, Floats]]:
        unit, seconds = ("seconds", 1) if "seconds" in keys else ("minutes", 60)
        tables = self._of(keys, unit)
        times = {at: self._placed(matrix, np.inf) * seconds for at, matrix in tables.items()}
        km = {at: self._placed(matrix, np.inf) for at, matrix in self._km(keys).items()}
        slips.check_matrix(
            keys, next(iter(times.values())), next(iter(km.values()), None), self.places, days
        )
        for distances in km.values():
            no_road = np.isinf(distances)
            distances[no_road] = 0.0
            for matrix in times.values():
                matrix[no_road] = np.inf
        return times, km

    def _of(self, keys: Entry, unit: str) -> dict[Moment, Matrix]:
        found = {at: self.loaded[unit, _identity(node)] for at, node in _nodes(keys, unit).items()}
        return {at: matrix for at, matrix in found.items() if matrix}

    def _km(self, keys: Entry) -> dict[Moment, Matrix]:
        """The given distances, or else those that came with OSRM's times."""
        times = self._of(keys, "minutes") | self._of(keys, "seconds")
        return self._of(keys, "km") or {at: matrix.km for at, matrix in times.items() if matrix.km}

    def _require_places(self, matrix: Matrix) -> None:
        for name in matrix.ids if self.places.complete else ():
            if name not in self.places.index:
                cause = f"the place {name!r} is in neither 'locations' nor the driving times"
                self.reading.unknown(matrix.source, cause, name, self.places.index)

    def _placed(self, matrix: Matrix, empty: float) -> Floats:
        """The values in the order of the problem's locations."""
        order = [self.places.index[name] for name in matrix.ids]
        values = np.full((len(self.places.index),) * 2, empty)
        values[np.ix_(order, order)] = matrix.values
        values[np.isnan(values)] = empty
        np.fill_diagonal(values, 0.0)
        return values


def _nodes(keys: Entry, unit: str) -> dict[Moment, Node]:
    return {ALL_DAY: keys[unit]} if unit in keys else keys.get(f"{unit}_at", {})


def _identity(value: Any) -> object:
    """Equal for the same file, the same written matrix, and the same settings."""
    if isinstance(value, Node):
        return value.value if isinstance(value.value, str) else id(value.value)
    if isinstance(value, dict):
        return frozenset((key, _identity(each)) for key, each in value.items())
    return value
