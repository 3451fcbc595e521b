"""Warnings of vehicles and items that are valid, but unlikely to mean what they say."""

import re
from collections.abc import Mapping, Sequence

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.parts.fleet import Fleet
from tdvrp.formats.tables.text import fold

_IN_HOURS = ("max_driving", "min_paid", "after_driving", "after_work")


def check_capacities(vehicles: Sequence[Entry], items: Sequence[Entry], fleet: Fleet) -> None:
    """Warn of a vehicle that omits a dimension which others limit, and may carry items in it."""
    for dimension in sorted(fleet.limited):
        omitting = [v for v in vehicles if fold(dimension) not in map(fold, v.get("capacity", ()))]
        if not omitting:
            continue
        demands = {
            (frozenset(item.get("needs", ())), item.get("vehicles"))
            for item in items
            if any(fold(name) == fold(dimension) and n for name, n in item.get("size", {}).items())
        }
        for vehicle in omitting:
            names = {vehicle.get("id"), *vehicle.get("ids", ())}
            if any(
                needs.issubset(vehicle.get("skills", ())) and (only is None or names & set(only))
                for needs, only in demands
            ):
                cause = (
                    f"other vehicles limit {dimension!r}, but {vehicle.get('id')!r} does not, so "
                    "it carries any amount; give it a number, 0 or 'unlimited'"
                )
                fleet.reading.warn("omitted capacity", vehicle.at("capacity"), cause)


def check_skills(vehicles: Sequence[Entry], items: Sequence[Entry], reading: Reading) -> None:
    """Warn of skills that differ only in their letter case."""
    first: dict[str, str] = {}
    for entries, key in ((vehicles, "skills"), (items, "needs")):
        for entry in entries:
            for skill in entry.get(key, ()):
                if (other := first.setdefault(skill.casefold(), skill)) != skill:
                    cause = f"the skill {skill!r} is not the same as {other!r}"
                    reading.warn("skill", entry.at(key), cause)


def check_hours(vehicles: Sequence[Entry], reading: Reading) -> None:
    """Warn of a bare number, which is minutes, where a length of some hours is to be expected."""
    for vehicle in vehicles:
        for entry in (vehicle, *vehicle.get("break", ())):
            for key in filter(entry.get, _IN_HOURS):
                node = entry.at(key)
                if entry[key] <= 15 * 60 and re.fullmatch(r"[\d.,]+", str(node.value).strip()):
                    cause = f"{node.value} is read as minutes; write {node.value}h for hours"
                    reading.warn("bare hours", node, cause)


def check_terms(items: Sequence[Entry], groups: Mapping[str, str], reading: Reading) -> None:
    """Warn of priorities and penalties that have no effect."""
    firsts: dict[str, Entry] = {}
    for item in items:
        name = item.get("group", "")
        first = firsts.setdefault(name, item) if groups.get(name) == "one_of" else item
        for key, usual in (("penalty", None), ("priority", 0)):
            if key in item and item[key] != first.get(key, usual):
                cause = f"a one_of group has the {key} of its first item, {first.get('id')!r}"
                reading.warn("alternative", item.at(key), f"{cause}, so this one has no effect")
        if item.get("priority") and "penalty" in item and first is item:
            cause = "a priority ranks required items only, so it has no effect beside a 'penalty'"
            reading.warn("idle priority", item.at("priority"), cause)
