"""Builds the items from their keys."""

from collections.abc import Collection
from itertools import combinations
from math import inf

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.parsing.values import NamedPlace
from tdvrp.formats.problem_file.parts.places import PlaceIndex, name_of
from tdvrp.formats.problem_file.parts.plausibility import SPELL_ALIKE
from tdvrp.formats.tables.text import fold, identifier
from tdvrp.model.problem import Item, RideLimit
from tdvrp.model.shares.terms import contradiction

ACTIONS = ("pickup", "delivery")
DETAILS = {a: (f"{a}_window", f"{a}_service", f"{a}_service_by_vehicle") for a in ACTIONS}


def adopt_coordinates(entry: Entry, reading: Reading) -> None:
    """Move an item's own `lat` and `lon` to its delivery, or to a pickup that has none."""
    lat, lon = entry.pop("lat", None), entry.pop("lon", None)
    if entry.gives("lat") != entry.gives("lon"):
        reading.fault(entry.node, "an item needs both 'lat' and 'lon', or neither")
    if lat is None or lon is None:
        return
    only_pickup = entry.gives("pickup") and not entry.gives("delivery")
    key = "pickup" if only_pickup else "delivery"
    place = entry.get(key, NamedPlace(None, None, entry.at("lat")))
    if place.point:
        reading.fault(entry.at("lat"), f"the {key} has coordinates of its own already")
    entry[key] = place._replace(point=(lat, lon))


def check_actions(entry: Entry, item: Item, reading: Reading) -> None:
    """Note the keys that ask for a stop which the item lacks, or that no stop could keep."""
    unsound_point = entry.gives("lat") or entry.gives("lon")
    absent = [action for action in ACTIONS if action not in entry and not entry.gives(action)]
    if len(absent) == 2:
        if not unsound_point:
            reading.fault(entry.node, "an item needs a 'pickup', a 'delivery' or both")
        return
    if "delivery" in absent and entry.get("max_ride", inf) != inf:
        reading.fault(entry.at("max_ride"), "there is a 'max_ride' but no 'delivery'")
    if "delivery" in absent and any(entry.get("returns", {}).values()):
        reading.fault(entry.at("returns"), "there are 'returns' but no 'delivery'")
    if isinstance(ride := item.max_ride, RideLimit) and ride.factor < 1 and not ride.plus:
        cause = f"{ride.factor:g} times the direct drive is less than the direct drive"
        reading.fault(entry.at("max_ride"), cause)
    if fault := contradiction(item):
        reading.fault(entry.at("split"), fault)
    if "pickup" not in absent and "stock_at" in entry:
        reading.fault(entry.at("stock_at"), "an item with a 'pickup' is not in stock")
    for action in absent:
        window, *services = DETAILS[action]
        if entry.get(window):
            reading.fault(entry.at(window), f"there is a {window!r} but no {action!r}")
        for key in filter(entry.get, services):
            reading.warn("idle service", entry.at(key), f"there is a {key!r} but no {action!r}")


def check_stock(entry: Entry, places: PlaceIndex, sources: Collection[int]) -> None:
    """Note the places under `stock_at` that are not among the starts and reload places."""
    if entry.get("stock_at") == () and not entry.at("stock_at").value:
        places.reading.fault(entry.at("stock_at"), "this needs at least one place")
    for place in entry.get("stock_at", ()):
        index = places.index.get(name_of(place))
        if index is not None and index not in sources:
            cause = f"no vehicle starts or reloads at {name_of(place)!r}"
            places.reading.warn("stock", place.node, cause)


def check_groups(top: Entry, entries: Collection[Entry], reading: Reading) -> None:
    """Note the items' groups that the file does not declare."""
    declared = top.at("groups").value if top.gives("groups") else {}
    if not isinstance(declared, dict):
        declared = top.get("groups", {})
    names = set(map(identifier, declared))
    for entry in entries:
        if "group" in entry and (name := entry["group"]) not in names:
            cause = f"there is no group {name!r} under 'groups'"
            reading.unknown(entry.at("group"), cause, name, names)


def incompatible_pairs(
    top: Entry, items: Collection[Item], reading: Reading
) -> list[tuple[str, str]]:
    """Each pair within each list of categories. A single list needs no outer one."""
    groups = top.get("incompatible", ())
    if groups and all(len(group) == 1 for group in groups):
        groups = [[category for (category,) in groups]]
    if any(not 2 <= len(group) <= 100 for group in groups):
        reading.fault(top.at("incompatible"), "each list needs from 2 to 100 categories")
        return []
    named = {category for group in groups for category in group}
    by_fold = {fold(category): category for category in named}
    for category in sorted({item.category for item in items if item.category} - named):
        if alike := by_fold.get(fold(category)):
            cause = f"items have the category {category!r}, but this names {alike!r}"
            reading.fault(top.at("incompatible"), f"{cause}; {SPELL_ALIKE}")
    return [pair for group in groups for pair in combinations(group, 2)]
