"""Writes a problem as a problem file, in which each plan has the same cost as before.

Whatever the file cannot say is refused by name, before anything is written.
"""

import json
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.formats.problem_file.keys import FORMAT_VERSION
from tdvrp.formats.problem_file.own_rules import written_rules
from tdvrp.formats.problem_file.writing.entries import PartWriter
from tdvrp.formats.problem_file.writing.status import written_status
from tdvrp.formats.problem_file.writing.times import Times
from tdvrp.formats.problem_file.writing.travel import TravelKeys
from tdvrp.formats.problem_file.writing.week import orders_of, roster_of, unreachable_of
from tdvrp.model.links.staff import without_staff
from tdvrp.model.problem import Location, Problem
from tdvrp.model.validation.problem import validate
from tdvrp.model.week.days import VISITS

DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def write_problem_file(problem: Problem, path: str | PathLike[str]) -> None:
    """Write JSON if `path` ends in .json, and otherwise YAML. Large matrices go beside it."""
    path = Path(path)
    validate(problem)
    if problem.status is not None:
        from tdvrp.day.stored import with_new_orders

        problem = with_new_orders(problem, problem.status)
    if not len(problem.locations):
        numbered = [Location(str(index)) for index in range(problem.travel.size)]
        problem = replace(problem, locations=numbered)
    try:
        travel = TravelKeys(path, problem.locations, Times(problem))
        document = _document(problem, travel)
    except InputError as error:
        raise InputError(f"{path}: a problem file cannot hold this problem: {error}") from None
    if path.suffix.lower() == ".json":
        text = json.dumps(document, indent=1, ensure_ascii=False) + "\n"
    else:
        text = yaml.dump(
            document,
            Dumper=DUMPER,
            sort_keys=False,
            default_flow_style=None,
            allow_unicode=True,
            width=100,
        )
    for file, write in travel.files.items():
        write(file)
    write_text(path, text)


def _document(problem: Problem, travel: TravelKeys) -> dict[str, Any]:
    if "anywhere" in travel.ids:
        raise InputError("a location is called 'anywhere'")
    entries = PartWriter(problem, travel.ids, travel.times)
    optional = {
        "name": problem.name,
        "date": travel.times.date and f"{travel.times.date:%Y-%m-%d}",
        "days": problem.days and int(problem.days),
        "timezone": travel.times.timezone,
        "tours_first": bool(problem.tours_first),
        "incompatible": list(map(list, problem.incompatible)),
        "groups": {name: kind for name, kind in problem.groups.items() if kind != VISITS},
        "unreachable": unreachable_of(problem),
        "rules": written_rules(problem.rules, travel.path, travel.files),
        "spread": problem.spread
        and {key: float(share) for key, share in vars(problem.spread).items()},
    }
    shown = problem.driver_columns
    return {
        "format_version": FORMAT_VERSION,
        **{key: value for key, value in optional.items() if value},
        **({} if shown is None else {"driver_columns": list(shown)}),
        "locations": list(map(entries.record, problem.locations)),
        "travel": travel.of(problem.travel),
        "vehicles": [
            entries.vehicle(vehicle)
            | (
                {"travel": travel.instead_of(vehicle.travel, problem.travel)}
                if vehicle.travel
                else {}
            )
            for vehicle in roster_of(problem)
        ],
        "items": list(map(entries.item, without_staff(orders_of(problem), problem.groups))),
        **({"links": list(map(entries.record, problem.links))} if len(problem.links) else {}),
        **({"status": written_status(problem.status, travel.times)} if problem.status else {}),
    }
