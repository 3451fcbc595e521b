"""`solution.json`: a plan with all its times, and the fingerprint of its problem."""

import json
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from tdvrp.errors import InputError
from tdvrp.files import write_text
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.plans import parts
from tdvrp.formats.plans.clock import clock_time, has_clock
from tdvrp.formats.plans.staff import from_own_items, to_own_items
from tdvrp.formats.plans.week import from_own_ids, to_own_ids
from tdvrp.formats.typed_json import from_json, to_json
from tdvrp.model.fingerprint import fingerprint
from tdvrp.model.local_time import LocalTime
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Problem

FORMAT_VERSION = 2
_PLACE = ("action", "item", "location")
_TIMES = ("arrival", "start", "departure")


def write_plan(problem: Problem, plan: Plan, path: str | PathLike[str]) -> None:
    """Write strict JSON, a stop a line, from which `read_plan` gets the same plan back."""
    write_text(Path(path), plan_text(problem, plan))


def plan_text(problem: Problem, plan: Plan) -> str:
    """Return what `write_plan` writes."""
    document = {
        "format_version": FORMAT_VERSION,
        "problem": {"name": problem.name, "fingerprint": fingerprint(problem)},
        "hour": to_json(problem.hour) if has_clock(problem) else None,
        "date": LocalTime.of(problem).origin.isoformat() if problem.date else None,
        **({"timezone": problem.timezone} if problem.timezone else {}),
        "cost": to_json(plan.cost),
        "violations": list(plan.violations),
        **_replanning(plan),
        "unserved": to_json(plan.unserved),
        "tours": [_tour(problem, tour) for tour in plan.tours],
        **({"log": to_json(plan.log)} if plan.log else {}),
    }
    to_own_items(problem, document)
    if problem.days:
        to_own_ids(document)
    parts.to_own_ids(document)
    # A name that comes from a file's name can hold bytes that are not UTF-8.
    return _laid_out(document).encode(errors="backslashreplace").decode() + "\n"


def read_plan(path: str | PathLike[str]) -> Plan:
    """The plan in a `solution.json`."""
    with read.naming(path):
        return parse_plan(read.read_text(Path(path)))


def parse_plan(text: str) -> Plan:
    """Return the plan in the text of a `solution.json`."""
    from_own_ids(document := _document(text))
    from_own_items(document)
    parts.from_own_ids(document)
    return from_json(Plan, document)


def read_fingerprint(path: str | PathLike[str]) -> str:
    """The fingerprint of the problem for which a `solution.json` was written."""
    with read.naming(path):
        document = _document(read.read_text(Path(path)))
        return read.entry(read.entry(document, "problem", dict), "fingerprint", str)


def _document(text: str) -> dict[str, Any]:
    document = read.parse_json(text)
    if "tours" not in document and "format_version" not in document:
        raise InputError("this is not a plan that tdvrp wrote")
    version = read.integer(document, "format_version", least=1)
    if version > FORMAT_VERSION:
        raise InputError(
            f"format_version {version} is newer than {FORMAT_VERSION}, which this release reads. "
            "Upgrade tdvrp"
        )
    return document


def _replanning(plan: Plan) -> dict[str, Any]:
    """What only a plan has that was made during the day."""
    entries = {name: to_json(getattr(plan, name)) for name in ("now", "forced", "changes")}
    return {name: entry for name, entry in entries.items() if entry not in (None, [])}


def _tour(problem: Problem, tour: Tour) -> dict[str, Any]:
    totals = to_json(replace(tour, stops=()))
    del totals["stops"]
    return {**totals, "stops": [_stop(problem, stop) for stop in tour.stops]}


def _stop(problem: Problem, stop: Stop) -> dict[str, Any]:
    entry = to_json(stop)
    if not has_clock(problem):
        return entry
    times = {name: clock_time(problem, getattr(stop, name)) for name in _TIMES}
    return {name: entry.pop(name) for name in _PLACE} | {"clock": times} | entry


def _laid_out(value: Any, indent: str = "") -> str:
    """JSON in which each stop and each unserved item has a line of its own."""
    inner = indent + "  "
    if isinstance(value, list) and value:
        lines = ",\n".join(inner + _laid_out(part, inner) for part in value)
        return f"[\n{lines}\n{indent}]"
    if isinstance(value, dict) and value.keys() & {"tours", "stops", "events"}:
        lines = ",\n".join(
            f"{inner}{json.dumps(key)}: {_laid_out(part, inner)}" for key, part in value.items()
        )
        return f"{{\n{lines}\n{indent}}}"
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
