"""Builds the items from their keys."""

from collections.abc import Collection
from itertools import combinations
from typing import Any

from tdvrp.formats.problem_file.days import Days
from tdvrp.formats.problem_file.fleet import Fleet
from tdvrp.formats.problem_file.kinds import Entry
from tdvrp.formats.problem_file.places import Places
from tdvrp.formats.problem_file.reading import Reading
from tdvrp.formats.problem_file.values import Place
from tdvrp.formats.tables.text import fold
from tdvrp.model.problem import Item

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
    place = entry.get(key, Place(None, None, entry.at("lat")))
    if place.point:
        reading.fault(entry.at("lat"), f"the {key} has coordinates of its own already")
    entry[key] = place._replace(point=(lat, lon))


def build_item(entry: Entry, places: Places, fleet: Fleet, days: Days) -> Item:
    """The item. It is sound only if no fault was noted."""
    fields: dict[str, Any] = {"id": "", **entry}
    for action in ACTIONS:
        window, _, by_vehicle = DETAILS[action]
        if action in entry:
            fields[action] = places.find(entry[action])
        if window in entry:
            fields[window] = days.windows(entry[window], entry.get("max_late", 0.0))
        if by_vehicle in entry:
            node, times = entry.at(by_vehicle), entry[by_vehicle].items()
            fields[by_vehicle] = {fleet.vehicle(name, node): time for name, time in times}
    if "size" in entry:
        fields["size"] = fleet.amounts(entry["size"], entry.at("size"))
    if "release" in entry:
        fields["release"] = days.once(entry["release"])
    if "deadline_costs" in entry:
        fields["deadline_costs"] = tuple(sorted(entry["deadline_costs"].items()))
    for name in entry.get("vehicles", ()):
        fleet.vehicle(name, entry.at("vehicles"))
    _check_actions(entry, places.reading)
    return Item(**fields)


def _check_actions(entry: Entry, reading: Reading) -> None:
    unsound_point = entry.gives("lat") or entry.gives("lon")
    absent = [action for action in ACTIONS if action not in entry and not entry.gives(action)]
    if len(absent) == 2:
        if not unsound_point:
            reading.fault(entry.node, "an item needs a 'pickup', a 'delivery' or both")
        return
    for action in absent:
        window, *services = DETAILS[action]
        if entry.get(window):
            reading.fault(entry.at(window), f"there is a {window!r} but no {action!r}")
        for key in filter(entry.get, services):
            reading.slip("idle service", entry.at(key), f"there is a {key!r} but no {action!r}")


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
            cause = f"items have the category {category!r}, which is not the same as {alike!r}"
            reading.slip("category", top.at("incompatible"), cause)
    return [pair for group in groups for pair in combinations(group, 2)]
