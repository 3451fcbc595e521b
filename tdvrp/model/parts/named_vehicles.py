"""Splits a type of vehicle whose single vehicles an item tells apart by their names.

The engine treats the vehicles of a type as alike, so such a type becomes a type for each name.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from tdvrp.model.parts.fields import declared
from tdvrp.model.parts.item import Item
from tdvrp.model.parts.units import VehicleName
from tdvrp.model.parts.vehicle import Vehicle

_NAMING = declared(Item, VehicleName)


def singled_out(
    vehicles: Sequence[Vehicle], items: Sequence[Item], every: bool = False
) -> tuple[Sequence[Vehicle], Sequence[Item]]:
    """The same fleet and items, with a type for each name where an item tells them apart.

    With `every`, all names are told apart.

    Values of the wrong form are passed on for `validate` to refuse.
    """
    named = {name for item in items for name in _names(item)}
    split = {
        vehicle.id: vehicle.ids
        for vehicle in vehicles
        if _is_list(vehicle.ids) and vehicle.count == len(vehicle.ids)
        if vehicle.id not in vehicle.ids and (every or not named.isdisjoint(vehicle.ids))
        if len(vehicle.ids)
    }
    if not split:
        return vehicles, items
    fleet: list[Vehicle] = []
    for vehicle in vehicles:
        names = split.get(vehicle.id, ())
        fleet += [replace(vehicle, id=name, ids=(name,), count=1) for name in names] or [vehicle]
    return fleet, [renamed(item, split) for item in items]


def _is_list(names: Any) -> bool:
    listed = isinstance(names, list | tuple | set | frozenset | Mapping)
    return listed and all(isinstance(name, str) for name in names)


def _names(item: Item) -> Iterator[str]:
    for field in _NAMING:
        if _is_list(names := getattr(item, field, ())):
            yield from names


def renamed(item: Item, split: Mapping[str, Sequence[str]]) -> Item:
    """What the item says of a type holds for each of its vehicles that it does not name."""
    changes: dict[str, Any] = {}
    for field in _NAMING:
        given: Any = getattr(item, field, None)
        if not _is_list(given) or split.keys().isdisjoint(given):
            continue
        sources = {name: key for key in given for name in split.get(key, [key])}
        if isinstance(given, Mapping):
            changes[field] = {name: given.get(name, given[key]) for name, key in sources.items()}
        else:
            changes[field] = list(sources)
    return replace(item, **changes) if changes else item
