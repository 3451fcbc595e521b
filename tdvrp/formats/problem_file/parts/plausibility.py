"""Warnings of vehicles and items that are valid, but unlikely to mean what they say."""

from collections.abc import Sequence

from tdvrp.formats.problem_file.parsing.kinds import Entry
from tdvrp.formats.problem_file.parsing.reading import Reading
from tdvrp.formats.problem_file.parts.fleet import Fleet
from tdvrp.formats.tables.text import fold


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
