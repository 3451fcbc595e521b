"""Turns converted keys into the model's values: names into indices, and clock times into times."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import inf
from typing import Any

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Node
from tdvrp.formats.problem_file.parsing.values import NamedPlace
from tdvrp.formats.problem_file.parts.fleet import FleetNames
from tdvrp.formats.problem_file.parts.places import PlaceIndex
from tdvrp.formats.problem_file.times.days import Days
from tdvrp.model.parts import units
from tdvrp.model.parts.fields import REQUIRED, declared

_LINKED = (
    *(units.Place, units.Time, units.Windows, units.Steps),
    *(units.Count, units.Dimension, units.VehicleName, units.Nested),
)


def places_named(entry: Entry, part: type) -> Iterator[NamedPlace]:
    """Yield the places that the keys of this class of part name."""
    for name, field in declared(part, units.Place).items():
        if (value := entry.get(name)) is None:
            continue
        if isinstance(field.unit, units.Nested):
            yield from places_named(value, field.unit.kind)
        else:
            yield from value if isinstance(field.unit, units.Several) else [value]


@dataclass(frozen=True)
class Linker:
    """Links the parts of one file. What it builds is sound only if no fault was noted."""

    places: PlaceIndex
    fleet: FleetNames
    days: Days

    def build(self, part: type, entry: Entry, **built: Any) -> Any:
        """Return the part for these keys, of which some may be `built` already."""
        linked, placeholders = _linked_fields(part)
        fields = placeholders | entry | built
        for name in entry:
            if name in linked and name not in built:
                fields[name] = self._value(linked[name], entry[name], entry.at(name), entry)
        return part(**fields)

    def _value(self, unit: units.Unit, value: Any, node: Node, entry: Entry) -> Any:
        match unit:
            case units.Place(anywhere):
                return self.places.find(value, anywhere)
            case units.Windows():
                # Unlimited lateness must not keep a window of an earlier day open.
                late = entry.get("max_late", inf)
                return self.days.windows(value, late if late < inf else 0.0)
            case units.ByName(units.Dimension()):
                return self.fleet.amounts(value, node)
            case units.ByName(key, inner):
                return {
                    self._value(key, name, node, entry): self._value(inner, each, node, entry)
                    for name, each in value.items()
                }
            case units.Several(element):
                return tuple(self._value(element, each, node, entry) for each in value)
            case units.VehicleName():
                return self.fleet.vehicle(value, node)
            case units.Time():
                return self.days.once(value)
            case units.Steps():
                return tuple(sorted(value.items()))
            case units.Count() if value == inf:
                return None
            case units.Nested(kind) if isinstance(value, Entry):
                return self.build(kind, value)
        return value


@cache
def _linked_fields(part: type) -> tuple[dict[str, units.Unit], dict[str, Any]]:
    """Return the units of the fields that need linking, and stand-ins for missing required ones."""
    linked = {name: each.unit for unit in _LINKED for name, each in declared(part, unit).items()}
    required = (name for name, each in declared(part).items() if each.default is REQUIRED)
    return linked, dict.fromkeys(required, 0)
