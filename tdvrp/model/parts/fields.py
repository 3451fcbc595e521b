"""Declares a field of a problem's part once, with all that the rest of tdvrp needs to know of it.

Its key in files and tables, the schema, validation, the writer, the fingerprint, subsets and
replanning all follow from the declaration. docs/architecture.md has the recipe for a new rule.
"""

from collections.abc import Iterator, Mapping
from dataclasses import MISSING, field, fields
from functools import cache
from typing import Any, NamedTuple, TypeVar

from tdvrp.model.parts.units import ANYWHERE, ByName, Nested, OwnPlaces, Place, Several, Unit

AnyPart = TypeVar("AnyPart")
REQUIRED: Any = MISSING
"""In place of a default."""


class Declared(NamedTuple):
    """What `declare` was told of a field."""

    default: Any
    unit: Unit
    meaning: str
    used_by: str | None
    bounds: str | None
    is_note: bool


def declare(
    default: Any,
    unit: Unit,
    meaning: str = "",
    *,
    used_by: str | None = None,
    bounds: str | None = None,
    is_note: bool = False,
) -> Any:
    """Return a dataclass field. With a `meaning`, it is a key of the problem file too.

    `used_by` names the total of a tour so far, such as "driving", by which a day under way lowers
    it. A limit that is not used up names the figure of a tour that it `bounds`. A field that
    `is_note` has no say in plans, and so none in the fingerprint.
    """
    metadata = {Declared: Declared(default, unit, meaning, used_by, bounds, is_note)}
    if isinstance(default, dict):
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata)


def declared(kind: type, holding: type = Unit) -> dict[str, Declared]:
    """Return the declared fields of a class, or only those that hold this unit at any depth."""
    return _declared(kind, holding)


@cache
def _declared(kind: type, holding: type) -> dict[str, Declared]:
    found = {
        each.name: each.metadata[Declared] for each in fields(kind) if Declared in each.metadata
    }
    return {name: each for name, each in found.items() if _holds(each.unit, holding)}


def _holds(unit: Unit, wanted: type) -> bool:
    if isinstance(unit, wanted):
        return True
    match unit:
        case Several(element):
            return _holds(element, wanted)
        case ByName(key, value):
            return _holds(key, wanted) or _holds(value, wanted)
        case Nested(kind):
            return bool(declared(kind, wanted))
    return False


def places_of(part: Any) -> Iterator[int]:
    """Yield the locations at which a vehicle or an item may stop.

    Any other list than `OwnPlaces` only chooses among those of other parts, so it adds none.
    """
    for name, each in declared(type(part), Place).items():
        if (value := getattr(part, name)) is None:
            continue
        if isinstance(each.unit, Nested):
            yield from places_of(value)
        elif isinstance(each.unit, OwnPlaces):
            yield from value
        elif isinstance(each.unit, Place) and value != ANYWHERE:
            yield value


def renumbered(part: AnyPart, numbers: Mapping[int, int]) -> AnyPart:
    """Return the part with new numbers for its places. A list loses the places that have none."""
    changes = {}
    for name, each in declared(type(part), Place).items():
        if (value := getattr(part, name)) is None:
            continue
        if isinstance(each.unit, Nested):
            changes[name] = renumbered(value, numbers)
        elif isinstance(each.unit, Several):
            changes[name] = [numbers[place] for place in value if place in numbers]
        elif value != ANYWHERE:
            changes[name] = numbers[value]
    copy = object.__new__(type(part))  # `dataclasses.replace` would take ten times as long
    vars(copy).update(vars(part), **changes)
    return copy
