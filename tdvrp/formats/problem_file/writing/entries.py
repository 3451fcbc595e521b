"""The keys of a problem's locations, vehicles and items.

Each declared field that differs from its default is written under its name, as its unit says.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.writing.times import Times
from tdvrp.formats.tables.text import identifier
from tdvrp.model.parts import units
from tdvrp.model.parts.fields import declared
from tdvrp.model.problem import ANYWHERE, Break, Item, Problem, Vehicle, Window
from tdvrp.model.rules.breaks import openings

Keys = dict[str, Any]


class PartWriter:
    """Spells the parts of one problem, whose locations have these `ids`."""

    def __init__(self, problem: Problem, ids: Sequence[str], times: Times) -> None:
        self.ids, self.times = ids, times
        names = (name for vehicle in problem.vehicles for name in vehicle.capacity)
        self.dimensions = list(dict.fromkeys(names))

    def record(self, part: Any, **spelt: Any) -> Keys:
        """Return the keys of a part. Some are `spelt` already, and left out if they are empty."""
        keys = {
            name: self._value(field.unit, value)
            for name, field in declared(type(part)).items()
            if field.meaning and name not in (*spelt, "extra")
            if (value := _plain(getattr(part, name))) != _plain(field.default)
        }
        notes = {
            name: text for name, text in getattr(part, "extra", {}).items() if str(text).strip()
        }
        return keys | {name: x for name, x in (spelt | {"extra": notes}).items() if x or x == 0}

    def vehicle(self, vehicle: Vehicle) -> Keys:
        """Return its keys other than `travel`."""
        if vehicle.so_far:
            raise InputError(f"the vehicle {vehicle.id!r} is under way")
        capacity = {name: vehicle.capacity.get(name, inf) for name in self.dimensions}
        is_counted = vehicle.count != 1 and not len(vehicle.ids)
        return self.record(
            vehicle,
            start=self._value(units.PLACE, vehicle.start),
            count=self._value(units.COUNT, vehicle.count) if is_counted else None,
            shift=self.times.window(vehicle.shift),
            capacity=self._value(units.SIZES, _plain(capacity)),
            extra_per_hour=self._wages(vehicle),
            first_stops=[" ".join(stop).strip() for stop in vehicle.first_stops],
            travel=None,
            **{"break": [self._break(rest) for rest in vehicle.breaks]},
        )

    def item(self, item: Item) -> Keys:
        """Return its keys."""
        is_usual = item.max_late == (inf if item.late_per_minute else 0)
        return self.record(
            item,
            pickup_window=self._windows(item, item.pickup_window),
            delivery_window=self._windows(item, item.delivery_window),
            max_late=None if is_usual else self.times.duration(item.max_late),
        )

    def _value(self, unit: units.Unit, value: Any) -> Any:
        match unit:
            case units.Place():
                return "anywhere" if value == ANYWHERE else self.ids[value]
            case units.Duration():
                return self.times.duration(value)
            case units.Text():
                return written_id(value)
            case units.Time():
                return self.times.time(max(value, 0.0))
            case units.Windows():
                return list(map(self.times.window, value))
            case units.Steps():
                return {self.times.duration(offset): float(amount) for offset, amount in value}
            case units.WholeNumber():
                return "unlimited" if value is None else int(value)
            case units.Several(element):
                return [self._value(element, each) for each in value]
            case units.ByName(_, inner):
                return {name: self._value(inner, each) for name, each in value.items()}
            case units.Nested(kind, otherwise) if otherwise and not isinstance(value, kind):
                return self._value(otherwise, value)
            case units.Nested(kind):
                first = next(iter(declared(kind)))  # a record cannot be empty
                return self.record(value) or {first: _plain(getattr(value, first))}
        return "unlimited" if value == inf else value

    def _windows(self, item: Item, windows: Sequence[Window]) -> list[str]:
        """Spell the windows. Refuse those that the reader would join or drop at another cost."""
        ordered = sorted(windows)
        joined = any(later[0] <= first[1] for first, later in pairwise(ordered))
        dropped = len(ordered) > 1 and ordered[0][1] < self.times.start and item.max_late == inf
        if dropped or (joined and (item.deadline_costs or item.late_per_minute)):
            cause = "may be late, and has windows that overlap or close before all shifts"
            raise InputError(f"the item {item.id!r} {cause}")
        return [self.times.window(window) for window in ordered]

    def _break(self, rest: Break) -> Keys:
        windows = [] if rest.repeats else list(map(self.times.window, openings(rest)))
        return self.record(rest, window=windows[0] if len(windows) == 1 else windows)

    def _wages(self, vehicle: Vehicle) -> dict[str, float]:
        start, end = vehicle.shift
        return {
            self.times.window((max(time, start), min(until, end))): float(rate)
            for (time, rate), (until, _) in pairwise([*vehicle.extra_per_hour, (end, 0.0)])
            if rate and max(time, start) < min(until, end)
        }


def written_id(name: str) -> str:
    """The name, if it is read back as it is."""
    if not name or identifier(name) != name:
        raise InputError(f"the name {name!r} is empty, padded, or not in Unicode's normal form")
    return name


def _plain(value: Any) -> Any:
    """The value in Python's own numbers, lists and dicts."""
    if isinstance(value, Mapping):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple | set | frozenset | np.ndarray):
        return list(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
