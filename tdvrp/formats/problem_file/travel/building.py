"""Builds the travel of the problem, or of a vehicle, from its keys."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.problem_file.parts.places import RESERVED, PlaceIndex
from tdvrp.formats.problem_file.times.clock import HOUR, Moment
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.formats.problem_file.travel import plausibility, time_of_day
from tdvrp.formats.problem_file.travel.matrices import read_matrix
from tdvrp.formats.problem_file.travel.matrix_cells import StatedMatrix
from tdvrp.formats.problem_file.travel.matrix_file import Stored, read_stored
from tdvrp.formats.problem_file.travel.osrm import check_waypoints
from tdvrp.model.travel.clock_change import by_the_clock
from tdvrp.model.travel.computed import ALWAYS_STORED
from tdvrp.model.travel.great_circles import great_circle, great_circles
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel

MAX_CELLS = 200_000_000
UNITS = ("minutes", "seconds", "km", "tolls")
ALL_DAY = Moment(0.0)
Timed = dict[Moment, Floats]


class TravelBuilder:
    """Reads each matrix once, however many times or vehicles use it, and builds travel of them."""

    def __init__(
        self, places: PlaceIndex, reading: Reading, units_matter: Callable[[float], bool]
    ) -> None:
        self.units_matter = units_matter
        self.places = places
        self.reading = reading
        self.listed = list(places.index)
        self.loaded: dict[tuple[str, object], StatedMatrix | None] = {}
        self.stored: dict[str, Stored | None] = {}
        self.built: dict[object, Travel] = {}

    def load(self, keys: Entry) -> None:
        """Read the matrices that `keys` give, and add their places."""
        if "matrix" in keys and keys["matrix"].value not in self.stored:
            stored = self.stored[keys["matrix"].value] = read_stored(keys["matrix"], self.reading)
            self.places.complete &= stored is not None
            self.places.include(stored.ids if stored else (), keys["matrix"])
        for unit in UNITS:
            for node in _nodes(keys, unit).values():
                if (name := (unit, _identity(node))) not in self.loaded:
                    matrix = self.loaded[name] = read_matrix(node, unit, self.listed, self.reading)
                    if matrix is None:
                        self.places.complete = False
                    elif unit in ("minutes", "seconds"):
                        self.places.include(matrix.ids, matrix.source)

    def check_places(self) -> None:
        """Once all places are known, note those that only distances or tolls name."""
        for matrix in filter(None, self.loaded.values()) if self.places.complete else ():
            for name in matrix.ids:
                if name not in self.places.index and name != "anywhere":
                    cause = f"the place {name!r} is in neither 'locations' nor the driving times"
                    self.reading.unknown(matrix.source, cause, name, self.places.index)
            if "anywhere" in matrix.ids:
                self.reading.fault(matrix.source, RESERVED)
            if matrix.waypoints:
                check_waypoints(matrix, self.places)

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
        tolls = {at: self._placed(matrix, 0.0) for at, matrix in self._of(keys, "tolls").items()}
        self._check_first(
            keys, "profile", keys.get("profile", {}), days, lambda factor: factor == 1
        )
        self._check_first(keys, "tolls_at", tolls, days, lambda matrix: not matrix.any())
        charged = time_of_day.stepped(tolls, days) if tolls else None
        return replace(self._driving(keys, days), tolls=charged)

    def _check_first(
        self,
        keys: Entry,
        key: str,
        values: Mapping[Moment, Any],
        days: Days,
        is_neutral: Callable[[Any], bool],
    ) -> None:
        """Note a factor or tolls that would hold before their time, since a shift begins then."""
        if key in keys and values:
            time, first = days.schedule(values)[0]
            if time > days.start and not is_neutral(first):
                cause = "a shift begins before its first time; say what holds from 00:00"
                self.reading.fault(keys.at(key), cause)

    def _driving(self, keys: Entry, days: Days) -> Travel:
        if "matrix" in keys and (stored := self.stored[keys["matrix"].value]):
            plausibility.check_coverage(stored.ids, keys["matrix"], self.places)
            travel = stored.between(list(self.places.index))
            return by_the_clock(travel, days.local, days.start, days.end)
        if "speed_kmh" in keys and len(self.places.index) > ALWAYS_STORED:
            return self._on_demand(keys, days)
        if "speed_kmh" in keys and len(np.unique(self.places.points, axis=0)) == 1:
            return self._on_demand(keys, days)  # stored zeros would lose the speed
        times, km = self._from_speed(keys) if "speed_kmh" in keys else self._from_tables(keys, days)
        if "minutes_at" in keys:
            travel, waiting = time_of_day.interpolated(times, days)
            if waiting is not None:
                arc = plausibility.arc_name(waiting, self.places)
                cause = f"{arc}, leaving later can arrive earlier; vehicles wait for that"
                self.reading.warn("waiting", keys.at("minutes_at"), cause)
        elif "profile" in keys:
            travel = time_of_day.profiled(times[ALL_DAY], keys["profile"], days)
        else:
            travel = Travel(times=times[ALL_DAY])
        distances: Floats | StepMatrix | None = km.get(ALL_DAY)
        if km.keys() - {ALL_DAY}:
            distances = time_of_day.stepped(km, days)
        return replace(travel, distances=distances)

    def _on_demand(self, keys: Entry, days: Days) -> Travel:
        """Return travel at `speed_kmh` that is computed when asked for, and never stored."""
        km = great_circles(self.places.points).scaled(keys.get("detour", 1.3))
        times = km.scaled(HOUR / keys["speed_kmh"])
        if "profile" in keys:
            return replace(time_of_day.profiled(times, keys["profile"], days), distances=km)
        return Travel(times=times, distances=km)

    def _from_speed(self, keys: Entry) -> tuple[Timed, Timed]:
        points = self.places.points
        km = np.empty((len(points), len(points)))
        for first in range(0, len(points), 64):
            km[first : first + 64] = great_circle(points[first : first + 64, None], points)
        km *= keys.get("detour", 1.3)
        return {ALL_DAY: km * (HOUR / keys["speed_kmh"])}, {ALL_DAY: km}

    def _from_tables(self, keys: Entry, days: Days) -> tuple[Timed, Timed]:
        unit, seconds = ("seconds", 1) if "seconds" in keys else ("minutes", 60)
        tables = self._of(keys, unit)
        times = {at: self._placed(matrix, np.inf) * seconds for at, matrix in tables.items()}
        km = {at: self._placed(matrix, np.inf) for at, matrix in self._km(keys).items()}
        for matrix in tables.values():
            plausibility.check_coverage(matrix.ids, matrix.source, self.places)
        first_times, first_km = next(iter(times.values())), next(iter(km.values()), None)
        plausibility.check_units(keys, first_times, first_km, self.places, days, self.units_matter)
        for distances in km.values():
            no_road = np.isinf(distances)
            distances[no_road] = 0.0
            for driving in times.values():
                driving[no_road] = np.inf
        return times, km

    def _of(self, keys: Entry, unit: str) -> dict[Moment, StatedMatrix]:
        found = {at: self.loaded[unit, _identity(node)] for at, node in _nodes(keys, unit).items()}
        return {at: matrix for at, matrix in found.items() if matrix}

    def _km(self, keys: Entry) -> dict[Moment, StatedMatrix]:
        """The given distances, or else those that came with OSRM's times."""
        times = self._of(keys, "minutes") | self._of(keys, "seconds")
        return self._of(keys, "km") or {at: matrix.km for at, matrix in times.items() if matrix.km}

    def _placed(self, matrix: StatedMatrix, empty: float) -> Floats:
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
    """Return a key that is equal for the same file, written matrix or settings."""
    if isinstance(value, Node):
        return value.value if isinstance(value.value, str) else id(value.value)
    if isinstance(value, dict):
        return frozenset((key, _identity(each)) for key, each in value.items())
    return value
