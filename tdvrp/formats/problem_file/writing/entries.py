"""The keys of a problem's locations, vehicles and items.

The model's fields have the names of the keys, so each field that differs from its default is
written under its own name. Only the way in which a value is spelt depends on the key.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import MISSING, fields, is_dataclass
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.problem_file.parsing.values import identifier
from tdvrp.formats.problem_file.writing.times import Times
from tdvrp.model.problem import ANYWHERE, Break, Item, Problem, Vehicle, Window
from tdvrp.model.rules.breaks import openings

DURATIONS = (
    "after after_driving after_work delivery_service delivery_service_by_vehicle duration loading "
    "max_driving max_duration max_late max_ride min_paid parking pickup_service "
    "pickup_service_by_vehicle plus"
).split()
PLACES = ("at", "delivery", "end", "pickup", "start", "stock_at")
Keys = dict[str, Any]


class Entries:
    """Spells the parts of one problem, whose locations have these `ids`."""

    def __init__(self, problem: Problem, ids: Sequence[str], times: Times) -> None:
        self.times = times
        names = (name for vehicle in problem.vehicles for name in vehicle.capacity)
        self.dimensions = list(dict.fromkeys(names))
        self.spellings: dict[str, Callable[[Any], Any]] = {
            **dict.fromkeys(DURATIONS, times.duration),
            **dict.fromkeys(PLACES, lambda at: "anywhere" if at == ANYWHERE else ids[at]),
            "release": lambda time: times.time(max(time, 0.0)),
        }

    def record(self, part: Any, *apart: str) -> Keys:
        """The fields that differ from their defaults, other than those that are spelt `apart`."""
        keys: Keys = {}
        for field in fields(part):
            value = getattr(part, field.name)
            default = field.default if field.default_factory is MISSING else field.default_factory()
            if field.name in (*apart, "windows"):
                continue
            if field.name == "window":
                keys |= {} if part.repeats else {"window": self._break_windows(part)}
            elif field.name == "extra":
                notes = {name: text for name, text in value.items() if str(text).strip()}
                keys |= {"extra": notes} if notes else {}
            elif _plain(value) != _plain(default):
                keys[field.name] = self._value(field.name, _plain(value))
        return keys

    def vehicle(self, vehicle: Vehicle) -> Keys:
        """Its keys other than `travel`."""
        if vehicle.so_far:
            raise InputError(f"the vehicle {vehicle.id!r} is under way")
        apart = ("count", "shift", "travel", "capacity", "extra_per_hour", "first_stops")
        keys = self.record(vehicle, *apart)
        keys["start"] = self._value("start", vehicle.start)
        keys["shift"] = self.times.window(vehicle.shift)
        if vehicle.count != 1 and "ids" not in keys:
            keys["count"] = "unlimited" if vehicle.count is None else int(vehicle.count)
        optional = {
            "capacity": {
                name: self._value(name, _plain(vehicle.capacity.get(name, inf)))
                for name in self.dimensions
            },
            "extra_per_hour": self._wages(vehicle),
            "first_stops": [" ".join(stop).strip() for stop in vehicle.first_stops],
            "break": keys.pop("breaks", None),
        }
        return keys | {key: value for key, value in optional.items() if value}

    def item(self, item: Item) -> Keys:
        """Its keys. A size that no vehicle limits is left out."""
        own = "pickup_window", "delivery_window", "size", "returns", "deadline_costs", "max_late"
        keys = self.record(item, *own)
        if item.max_late != (inf if item.late_per_minute else 0):
            keys["max_late"] = self.times.duration(item.max_late)
        optional = {
            "pickup_window": self._windows(item, item.pickup_window),
            "delivery_window": self._windows(item, item.delivery_window),
            "size": {name: float(x) for name, x in item.size.items() if name in self.dimensions},
            "returns": {key: float(x) for key, x in item.returns.items() if key in self.dimensions},
            "deadline_costs": {self.times.duration(at): float(x) for at, x in item.deadline_costs},
        }
        return keys | {key: value for key, value in optional.items() if value}

    def _value(self, key: str, value: Any) -> Any:
        if is_dataclass(value):
            return self.record(value) or {fields(value)[0].name: fields(value)[0].default}
        if isinstance(value, list):
            return [self._value(key, each) for each in value]
        if isinstance(value, dict):
            return {name: self._value(key, each) for name, each in value.items()}
        if isinstance(value, str):
            return written_id(value)
        if key in self.spellings:
            return self.spellings[key](value)
        return "unlimited" if value == inf else value

    def _windows(self, item: Item, windows: Sequence[Window]) -> list[str]:
        """The reader joins windows that touch, and drops those that close before all shifts."""
        ordered = sorted(windows)
        joined = any(later[0] <= first[1] for first, later in pairwise(ordered))
        dropped = len(ordered) > 1 and ordered[0][1] < self.times.start and item.max_late == inf
        if dropped or (joined and (item.deadline_costs or item.late_per_minute)):
            cause = "may be late, and has windows that overlap or close before all shifts"
            raise InputError(f"the item {item.id!r} {cause}")
        return [self.times.window(window) for window in ordered]

    def _break_windows(self, rest: Break) -> str | list[str]:
        windows = [self.times.window(window) for window in openings(rest)]
        return windows if windows[1:] else windows[0]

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
