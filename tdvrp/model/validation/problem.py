"""Refuse a problem that the engine could not trust: its kernels check no bounds.

Ids and travel come first, then each field on its own, and then the rules that tie fields together.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any

from tdvrp.errors import InputError
from tdvrp.model.local_time import LocalTime
from tdvrp.model.problem import Item, Location, Problem, Vehicle
from tdvrp.model.rules.register import RULES
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.validation import fields
from tdvrp.model.validation.subject import WHOLE, subject_of
from tdvrp.model.validation.travel import TravelCheck, count_locations
from tdvrp.model.wording import place_id

MAX_ITEMS = 50_000
MAX_COMPUTED_ITEMS = 500_000
"""Where travel follows from coordinates."""


def validate(problem: Problem) -> None:
    """Raise an InputError that names the place and the cause of the first fault."""
    computed = isinstance(problem.travel, Travel) and problem.travel.is_computed
    WHOLE.at_most(len(problem.items), MAX_COMPUTED_ITEMS if computed else MAX_ITEMS, "items")
    for name, rule in problem.rules.items():
        WHOLE.require(callable(rule), f"rules.{name} must be a function, or a tdvrp.Rule")
    WHOLE.require(len(problem.vehicles) > 0, "has no vehicles")
    fields.FieldCheck(0, (), ()).part(WHOLE, problem)
    if problem.date is not None:
        WHOLE.of_type(problem.date, "date", datetime)
    try:
        LocalTime.of(problem)
    except ValueError as error:
        WHOLE.refuse(f"timezone: {error}")
    _ids(problem.locations, Location)
    _ids(problem.vehicles, Vehicle)
    validate_parts(problem, _travels(problem))


def validate_parts(problem: Problem, places: int) -> None:
    """Refuse the first fault of a location, vehicle or item. They may name this many places."""
    _ids(problem.items, Item)
    fields.validate(problem, places)
    for location in problem.locations:
        if (location.lat is None) != (location.lon is None):
            subject_of(location).refuse("needs both lat and lon")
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
