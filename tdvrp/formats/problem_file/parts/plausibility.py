"""Finds vehicles and items whose keys are each sound, but unlikely to mean what they say."""

from collections.abc import Mapping, Sequence

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.parts.fleet import FleetNames
from tdvrp.formats.tables.text import fold

SPELL_ALIKE = "spell them alike, or tell them apart by more than their letter case"


def check_capacities(vehicles: Sequence[Entry], items: Sequence[Entry], fleet: FleetNames) -> None:
    """Note a vehicle that omits a dimension which others limit, and may carry items in it."""
    for dimension in sorted(fleet.limited):
        omitting = [v for v in vehicles if fold(dimension) not in map(fold, v.get("capacity", ()))]
        if not omitting:
            continue
        demands = {
            (frozenset(item.get("needs", ())), item.get("vehicles"))
            for item in items
            for key in ("size", "returns")
            if any(fold(name) == fold(dimension) and n for name, n in item.get(key, {}).items())
        }
        for vehicle in omitting:
            names = {vehicle.get("id"), *vehicle.get("ids", ())}
            if any(
                needs.issubset(vehicle.get("skills", ())) and (only is None or names & set(only))
                for needs, only in demands
            ):
                cause = (
                    f"other vehicles limit {dimension!r}, but {vehicle.get('id')!r} does not say "
                    "how much it carries; give it a number, 0 or 'unlimited'"
                )
                fleet.reading.fault(vehicle.at("capacity"), cause)


def check_skills(vehicles: Sequence[Entry], items: Sequence[Entry], reading: Reading) -> None:
    """Note skills that differ only in their letter case."""
    first: dict[str, str] = {}
    for entries, key in ((vehicles, "skills"), (items, "needs")):
        for entry in entries:
            for skill in entry.get(key, ()):
                if (other := first.setdefault(skill.casefold(), skill)) != skill:
                    cause = f"the skill {skill!r} is also spelt {other!r}; {SPELL_ALIKE}"
                    reading.fault(entry.at(key), cause)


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
