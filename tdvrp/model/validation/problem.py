"""Refuse a problem that the engine could not trust: its kernels check no bounds."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from itertools import pairwise
from math import inf
from typing import Any, NoReturn

import numpy as np

from tdvrp.errors import InputError
from tdvrp.model.problem import ANYWHERE, Break, Item, Location, Overtime, Problem, Reload, Vehicle
from tdvrp.model.rules.skills import refusal
from tdvrp.model.validation.travel import LARGEST, TravelCheck, count_locations
from tdvrp.model.wording import listing, place_id

MAX_ITEMS = 50_000
MAX_CATEGORIES = 63
MAX_BREAKS = 30
MAX_DIMENSIONS = 16
MAX_AMOUNT = 1e12  # a capacity, or all sizes together: in millionths, sums stay exact in int64


def validate(problem: Problem) -> None:
    """Raise an InputError that names the place and the cause of the first fault."""
    whole = Part("the problem")
    whole.at_most(len(problem.items), MAX_ITEMS, "items")
    whole.number(problem.hour, "hour", low=1 / LARGEST)
    whole.number(problem.tolerance, "tolerance")
    whole.require(len(problem.vehicles) > 0, "has no vehicles")
    _ids(problem.locations, Location)
    _ids(problem.vehicles, Vehicle)
    _ids(problem.items, Item)
    size = _travels(problem)
    for location in problem.locations:
        _location(location)
    for vehicle in problem.vehicles:
        _vehicle(problem, vehicle, size)

    dimensions = {name for vehicle in problem.vehicles for name in vehicle.capacity}
    whole.at_most(len(dimensions), MAX_DIMENSIONS, "dimensions of capacity")
    fleet = {vehicle.id for vehicle in problem.vehicles}
    for item in problem.items:
        _item(item, size, fleet, dimensions)
    for name in dimensions:
        total = sum(item.size.get(name, 0) for item in problem.items)
        whole.number(total, f"the sum of all sizes in {name}", high=MAX_AMOUNT)

    for pair in whole.pairs(problem.incompatible, "incompatible"):
        whole.names(pair, "each pair in incompatible")
    categories = {category for pair in problem.incompatible for category in pair}
    whole.at_most(len(categories), MAX_CATEGORIES, "categories in incompatible")
    items = {item.id: item for item in problem.items}
    whole.known(problem.unreachable, items, "unreachable", "item")
    _first_stops(problem, items)


class Part:
    """Checks of single values, which blame this part of the problem."""

    def __init__(self, name: str) -> None:
        self.name = name

    def refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self.name}: {cause}")

    def require(self, holds: bool, cause: str) -> None:
        if not holds:
            self.refuse(cause)

    def at_most(self, count: int, limit: int, what: str) -> None:
        self.require(count <= limit, f"has {count:,} {what}, but the limit is {limit:,}")

    def number(self, value: Any, field: str, low: float = 0.0, high: float = LARGEST) -> None:
        if not isinstance(value, int | float | np.integer | np.floating):
            self.refuse(f"{field} must be a number, not {value!r}")
        if not low <= value <= high:
            self.refuse(f"{field} is {value}, but must be from {low:g} to {high:g}")

    def whole(self, value: Any, field: str, low: int = 0, high: int = 2**31 - 1) -> None:
        if not isinstance(value, int | np.integer) or not low <= value <= high:
            self.refuse(f"{field} is {value!r}, but must be a whole number from {low} to {high}")

    def of_type(self, value: Any, field: str, kind: type) -> None:
        if not isinstance(value, kind):
            self.refuse(f"{field} must be of type {kind.__name__}, not {value!r}")

    def names(self, values: Any, field: str) -> None:
        listed = isinstance(values, Collection) and not isinstance(values, str)
        if not listed or not all(isinstance(value, str) for value in values):
            self.refuse(f"{field} must be a list of names, not {values!r}")

    def known(self, names: Iterable[str], choices: Collection[str], field: str, kind: str) -> None:
        for name in names:
            if name not in choices:
                options = f" (there are {listing(sorted(choices))})" if choices else ""
                self.refuse(f"{field} names the unknown {kind} {name!r}{options}")

    def pairs(self, values: Any, field: str) -> Sequence[Any]:
        kinds = (tuple, list, np.ndarray)
        listed = isinstance(values, tuple | list)
        if not listed or not all(isinstance(pair, kinds) and len(pair) == 2 for pair in values):
            self.refuse(f"{field} must be a list of pairs, not {values!r}")
        return values

    def amounts(self, values: Any, field: str, high: float = LARGEST) -> None:
        if not isinstance(values, Mapping):
            self.refuse(f"{field} must map names to numbers, not be {values!r}")
        for name, value in values.items():
            self.require(isinstance(name, str), f"{field} must have names as its keys")
            self.number(value, f"{field}.{name}", high=high)

    def window(self, window: Any, field: str) -> None:
        if not isinstance(window, tuple | list | np.ndarray) or len(window) != 2:
            self.refuse(f"{field} must be a pair of numbers, (start, end), not {window!r}")
        self.windows([window], field)

    def windows(self, windows: Any, field: str, reach: float = LARGEST) -> None:
        for opens, closes in self.pairs(windows, field):
            self.number(opens, f"the start of {field}", -reach, LARGEST)
            self.number(closes, f"the end of {field}", -LARGEST, reach)
            if closes < opens:
                self.refuse(f"{field} ends at {closes}, before it starts at {opens}")

    def steps(self, steps: Any, field: str) -> None:
        for time, value in self.pairs(steps, field):
            self.number(time, f"a time in {field}", low=-LARGEST)
            self.number(value, f"a cost in {field}")
        if any(earlier[0] >= later[0] for earlier, later in pairwise(steps)):
            self.refuse(f"the times in {field} must rise")


def _ids(members: Sequence[Any], kind: type) -> None:
    word = kind.__name__.lower()
    for position, member in enumerate(members):
        if not isinstance(member, kind):
            raise InputError(f"{word}s[{position}]: must be of type {kind.__name__}")
        if not isinstance(name := members[position].id, str) or not name:
            raise InputError(f"{word}s[{position}]: id must be text, not {name!r}")
    for name, count in Counter(member.id for member in members).most_common(1):
        if count > 1:
            raise InputError(f"{word} {name!r}: {count} {word}s have this id")


def _travels(problem: Problem) -> int:
    size = count_locations(problem.travel, "travel")
    if problem.locations and len(problem.locations) != size:
        raise InputError(f"travel: has {size} locations, but {len(problem.locations)} are listed")
    owners = {problem.travel: "travel"}
    for vehicle in problem.vehicles:
        owner = f"the travel of vehicle {vehicle.id!r}"
        if vehicle.travel is not None:
            if (own := count_locations(vehicle.travel, owner)) != size:
                raise InputError(f"{owner}: has {own} locations, but the problem has {size}")
            owners.setdefault(vehicle.travel, owner)
    for travel, owner in owners.items():
        TravelCheck(travel, owner, partial(place_id, problem)).run()
    return size


def _location(location: Location) -> None:
    part = Part(f"location {location.id!r}")
    part.number(location.parking, "parking")
    for field, reach in (("lat", 90.0), ("lon", 180.0), ("x", LARGEST), ("y", LARGEST)):
        if getattr(location, field) is not None:
            part.number(getattr(location, field), field, -reach, reach)
    part.require((location.lat is None) == (location.lon is None), "needs both lat and lon")


def _vehicle(problem: Problem, vehicle: Vehicle, size: int) -> None:
    part = Part(f"vehicle {vehicle.id!r}")
    part.whole(vehicle.start, "start", ANYWHERE, size - 1)
    part.whole(vehicle.final, "end", ANYWHERE, size - 1)
    if vehicle.count is not None:
        part.whole(vehicle.count, "count")
    part.window(vehicle.shift, "shift")
    part.known([vehicle.depart], ("best", "at_shift_start"), "depart", "rule")
    for field in ("fixed_cost", "cost_per_hour", "cost_per_km", "service_factor", "parking_factor"):
        part.number(getattr(vehicle, field), field)
    part.number(vehicle.max_duration, "max_duration", high=inf)
    part.number(vehicle.max_km, "max_km", high=inf)
    if problem.travel_of(vehicle).distances is None:
        part.require(vehicle.cost_per_km == 0, "has cost_per_km, but travel has no distances (km)")
        part.require(vehicle.max_km == inf, "has max_km, but travel has no distances (km)")
    part.amounts(vehicle.capacity, "capacity", MAX_AMOUNT)
    part.names(vehicle.skills, "skills")
    part.names(vehicle.sorting, "sorting")
    part.known(vehicle.sorting, ("deliveries_first", "lifo"), "sorting", "rule")
    part.steps(vehicle.extra_per_hour, "extra_per_hour")
    if vehicle.overtime is not None:
        part.of_type(vehicle.overtime, "overtime", Overtime)
        part.number(vehicle.overtime.after, "overtime.after")
        part.number(vehicle.overtime.cost_per_hour, "overtime.cost_per_hour")
    if vehicle.reload is not None:
        part.of_type(vehicle.reload, "reload", Reload)
        part.whole(vehicle.reload.at, "reload.at", 0, size - 1)
        part.number(vehicle.reload.duration, "reload.duration")
        if vehicle.reload.limit is not None:
            part.whole(vehicle.reload.limit, "reload.limit")
    part.require(isinstance(vehicle.breaks, Sequence), "breaks must be a list")
    part.at_most(len(vehicle.breaks), MAX_BREAKS, "breaks")
    for rest in vehicle.breaks:
        part.of_type(rest, "each break", Break)
        part.number(rest.duration, "break.duration")
        part.number(rest.after, "break.after")
        part.window(rest.window, "break.window")


def _item(item: Item, size: int, fleet: Collection[str], dimensions: Collection[str]) -> None:
    part = Part(f"item {item.id!r}")
    part.require((item.pickup, item.delivery) != (None, None), "needs a pickup or a delivery")
    for action in ("pickup", "delivery"):
        windows, special = f"{action}_window", f"{action}_service_by_vehicle"
        part.windows(getattr(item, windows), windows, reach=inf)
        part.number(getattr(item, f"{action}_service"), f"{action}_service")
        part.amounts(getattr(item, special), special)
        part.known(getattr(item, special), fleet, special, "vehicle")
        if getattr(item, action) is not None:
            part.whole(getattr(item, action), action, 0, size - 1)
        elif getattr(item, windows):
            part.refuse(f"has a {windows}, but no {action}")
    part.amounts(item.size, "size", MAX_AMOUNT)
    part.known(item.size, dimensions, "size", "dimension of capacity")
    part.names(item.needs, "needs")
    if item.penalty is not None:
        part.number(item.penalty, "penalty")
    part.number(item.release, "release", low=-inf)
    if item.vehicles is not None:
        part.names(item.vehicles, "vehicles")
        part.known(item.vehicles, fleet, "vehicles", "vehicle")
    part.require(isinstance(item.category, str | None), "category must be text")
    part.number(item.max_late, "max_late", high=inf)
    part.steps(item.deadline_costs, "deadline_costs")


def _first_stops(problem: Problem, items: Mapping[str, Item]) -> None:
    owners: dict[str, str] = {}
    for vehicle in problem.vehicles:
        part = Part(f"vehicle {vehicle.id!r}, first_stops")
        seen: Counter[tuple[str, str]] = Counter()
        for action, name in part.pairs(vehicle.first_stops, "it"):
            part.require(vehicle.count == 1, "only a vehicle with count 1 can have locked stops")
            part.names((action, name), "each stop")
            part.known([action], ("pickup", "delivery", "reload"), "it", "action")
            seen[action, name] += 1
            if action == "reload":
                part.require(name == "", f"a reload has no item, but {name!r} is given")
                limit = vehicle.reload.limit if vehicle.reload else 0
                part.require(limit is None or seen[action, name] <= limit, "too many reloads")
                continue
            part.known([name], items, "it", "item")
            item, owner = items[name], owners.setdefault(name, vehicle.id)
            part.require(getattr(item, action) is not None, f"{name!r} has no {action}")
            part.require(seen[action, name] == 1, f"the {action} of {name!r} comes twice")
            part.require(owner == vehicle.id, f"{name!r} is also locked to {owner!r}")
            part.require(name not in problem.unreachable, f"{name!r} is out of reach")
            if reason := refusal(item, vehicle):
                part.refuse(f"{name!r} {reason}")
            if item.pickup is None:
                stocked = vehicle.start != ANYWHERE or seen["reload", ""] > 0
                part.require(stocked, f"{name!r} cannot be aboard, as the vehicle starts anywhere")
            else:
                part.require(seen["pickup", name] > 0, f"{name!r} is delivered before its pickup")
