"""Refuse a problem that the engine could not trust: its kernels check no bounds.

This file checks what every problem has: ids, places and travel. Each rule checks its own fields.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from math import inf
from typing import Any

from tdvrp.errors import InputError
from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import ANYWHERE, Item, Location, Problem, Spread, Vehicle
from tdvrp.model.rules.register import RULES
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.validation.subject import WHOLE, Subject, each_item, each_vehicle
from tdvrp.model.validation.travel import LARGEST, TravelCheck, count_locations
from tdvrp.model.wording import place_id

MAX_ITEMS = 50_000
MAX_COMPUTED_ITEMS = 500_000
"""Where travel follows from coordinates."""


def validate(problem: Problem) -> None:
    """Raise an InputError that names the place and the cause of the first fault."""
    computed = isinstance(problem.travel, Travel) and problem.travel.is_computed
    WHOLE.at_most(len(problem.items), MAX_COMPUTED_ITEMS if computed else MAX_ITEMS, "items")
    WHOLE.number(problem.hour, "hour", low=1 / LARGEST)
    WHOLE.number(problem.tolerance, "tolerance")
    WHOLE.require(len(problem.vehicles) > 0, "has no vehicles")
    if problem.spread is not None:
        WHOLE.of_type(problem.spread, "spread", Spread)
        WHOLE.amounts(vars(problem.spread), "spread", high=2.0)
    if problem.date is not None:
        WHOLE.of_type(problem.date, "date", datetime)
    try:
        LocalTime.of(problem)
    except ValueError as error:
        WHOLE.refuse(f"timezone: {error}")
    _ids(problem.locations, Location)
    _ids(problem.vehicles, Vehicle)
    _ids(problem.items, Item)
    size = _travels(problem)
    for location in problem.locations:
        _location(location)
    for subject, vehicle in each_vehicle(problem):
        _vehicle(subject, vehicle, size)
    fleet = {vehicle.id for vehicle in problem.vehicles}
    for subject, item in each_item(problem):
        _item(subject, item, size, fleet)
    WHOLE.known(problem.unreachable, {item.id for item in problem.items}, "unreachable", "item")
    for rule in RULES:
        rule.validate(problem)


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
    subject = Subject(f"location {location.id!r}")
    subject.number(location.parking, "parking")
    subject.amounts(location.walk_meters, "walk_meters")
    for field, reach in (("lat", 90.0), ("lon", 180.0), ("x", LARGEST), ("y", LARGEST)):
        if getattr(location, field) is not None:
            subject.number(getattr(location, field), field, -reach, reach)
    subject.require((location.lat is None) == (location.lon is None), "needs both lat and lon")


def _vehicle(subject: Subject, vehicle: Vehicle, size: int) -> None:
    subject.whole(vehicle.start, "start", ANYWHERE, size - 1)
    subject.whole(vehicle.final, "end", ANYWHERE, size - 1)
    subject.number(vehicle.service_factor, "service_factor")
    subject.number(vehicle.parking_factor, "parking_factor")
    subject.number(vehicle.walk_kmh, "walk_kmh", low=0.01)
    subject.number(vehicle.max_walk_meters, "max_walk_meters", high=inf)


def _item(subject: Subject, item: Item, size: int, fleet: set[str]) -> None:
    subject.require((item.pickup, item.delivery) != (None, None), "needs a pickup or a delivery")
    for action in ("pickup", "delivery"):
        special = f"{action}_service_by_vehicle"
        subject.number(getattr(item, f"{action}_service"), f"{action}_service")
        subject.amounts(getattr(item, special), special)
        subject.known(getattr(item, special), fleet, special, "vehicle")
        if getattr(item, action) is not None:
            subject.whole(getattr(item, action), action, 0, size - 1)
