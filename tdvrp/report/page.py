"""`report.html`: one file that holds the plan, and the style and scripts that draw it."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from tdvrp.files import write_text
from tdvrp.formats.plans.clock import has_clock
from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Problem
from tdvrp.report import geometry
from tdvrp.report.geojson import CREDIT, has_roads
from tdvrp.report.stops import (
    Spans,
    chances,
    gravest_first,
    limits_rides,
    rule_columns,
    spans,
    tour_names,
    unserved_columns,
)
from tdvrp.report.traffic import congestion
from tdvrp.search.statistics import Statistics

_STYLES = ("page", "print")
_SCRIPTS = "plan text selection summary panel map map_input timeline charts main".split()
_NOT_SHOWN = ("path", "parked_at", "into", "loaded")
_HISTORY_POINTS = 600


def write_report(
    problem: Problem,
    plan: Plan,
    path: Path,
    statistics: Statistics | None = None,
    streets: geometry.Streets | None = None,
) -> None:
    """Write the page. Users' text reaches it as JSON, and the scripts show it as text only."""
    data = _plan(problem, plan) | {"map": _map(problem, plan, streets), "run": _run(statistics)}
    text = json.dumps(_finite(data), separators=(",", ":"), allow_nan=False)
    page = Template(_asset("page.html")).substitute(
        title=escape(problem.name.encode(errors="replace").decode() or "Plan"),
        style="\n".join(_asset(f"{name}.css") for name in _STYLES),
        data=text.replace("<", "\\u003c"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )
    write_text(path, page)


def _asset(name: str) -> str:
    return (files("tdvrp.report") / "assets" / name).read_text(encoding="utf-8")


def _plan(problem: Problem, plan: Plan) -> dict[str, Any]:
    costs: dict[str, float] = {}
    for tour in plan.tours:
        for kind, cost in tour.costs.items():
            costs[kind] = costs.get(kind, 0.0) + cost
    costs["penalties"] = sum(entry.penalty or 0.0 for entry in plan.unserved)
    unserved = zip(plan.unserved, unserved_columns(problem, plan), strict=True)
    return {
        "hour": problem.hour if has_clock(problem) else None,
        "date": problem.date and problem.date.replace(tzinfo=None).isoformat(),
        "distanceUnit": "" if problem.benchmark else "km",
        "items": len(problem.items),
        "cost": plan.cost,
        "costs": costs,
        "tours": list(_tours(problem, plan)),
        "unserved": [vars(entry) | {"extra": extra} for entry, extra in unserved],
        "violations": plan.violations,
        "forced": plan.forced,
        "now": plan.now,
        "changes": [vars(change) for change in gravest_first(plan.changes)],
        "hasRides": limits_rides(problem),
        "traffic": congestion(problem, plan),
    }


def _tours(problem: Problem, plan: Plan) -> Iterator[dict[str, Any]]:
    extras = {vehicle.id: vehicle.extra for vehicle in problem.vehicles}
    rules = {item.id: rule_columns(item) for item in problem.items}
    for tour, name, risks in zip(plan.tours, tour_names(plan), chances(problem, plan), strict=True):
        stops = [replace(s, extra={**rules.get(s.item or "", {}), **s.extra}) for s in tour.stops]
        yield {
            "name": name,
            "extra": extras.get(tour.vehicle, {}),
            "cost": tour.cost,
            "km": tour.km,
            "stops": list(map(_stop, stops, spans(problem, tour), risks)),
        }


def _stop(stop: Stop, times: Spans, chance: float | None) -> dict[str, Any]:
    shown = {key: value for key, value in vars(stop).items() if key not in _NOT_SHOWN}
    shown |= {"drive": times.drive, "ride": times.ride, "late": times.late, "chance": chance}
    return {key: value for key, value in shown.items() if value is not None}


def _map(problem: Problem, plan: Plan, streets: geometry.Streets | None) -> dict[str, Any] | None:
    places, earth = geometry.positions(problem), geometry.on_earth(problem)
    if not places:
        return None
    project = geometry.Projection(places.values(), earth)

    def spot(point: geometry.Point | None) -> list[int] | None:
        return project([point]) if point else None

    background = project.lines(() if streets is None else streets)
    return {
        "metres": earth,
        "credit": CREDIT if background["sizes"] or has_roads(plan) else None,
        "streets": background,
        "lines": project.lines(geometry.tour_line(tour, places) for tour in plan.tours),
        "stops": [
            [spot(geometry.stop_point(s, places)) for s in tour.stops] for tour in plan.tours
        ],
        "parking": [[spot(stop.parked_at) for stop in tour.stops] for tour in plan.tours],
        "unserved": list(map(spot, geometry.unserved_positions(problem, plan))),
    }


def _run(statistics: Statistics | None) -> dict[str, Any] | None:
    if statistics is None:
        return None
    history = [(s.seconds, s.cost, s.tours) for s in statistics.history if s.cost is not None]
    thinned = history[: -1 : len(history) // _HISTORY_POINTS + 1] + history[-1:]
    return {"seconds": statistics.seconds, "iterations": statistics.iterations, "history": thinned}


def _finite(value: Any) -> Any:
    """`value` with null for each number that JSON lacks."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {key: _finite(part) for key, part in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return round(float(value), 6) if math.isfinite(value) else None
