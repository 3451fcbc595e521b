"""`report.html`: one file that holds the plan, and the style and scripts that draw it."""

import json
import math
from collections import Counter
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from pathlib import Path
from string import Template
from typing import Any

from tdvrp.files import write_text
from tdvrp.formats.plans.clock import has_clock
from tdvrp.model.plan import Plan, Stop, Tour
from tdvrp.model.problem import Problem
from tdvrp.report import geometry
from tdvrp.report.geojson import CREDIT, has_roads
from tdvrp.report.traffic import congestion
from tdvrp.search.statistics import Statistics

_SCRIPTS = ("common", "summary", "map", "timeline", "charts", "main")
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
        style=_asset("page.css"),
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
    return {
        "hour": problem.hour if has_clock(problem) else None,
        "date": problem.date and problem.date.replace(tzinfo=None).isoformat(),
        "distanceUnit": "" if problem.benchmark else "km",
        "items": len(problem.items),
        "cost": plan.cost,
        "costs": costs,
        "tours": [_tour(tour, name) for tour, name in zip(plan.tours, _names(plan), strict=True)],
        "unserved": [vars(entry) for entry in plan.unserved],
        "violations": plan.violations,
        "traffic": congestion(problem, plan),
    }


def _names(plan: Plan) -> list[str]:
    """Tours by vehicle, numbered where a type of vehicle drives several."""
    total = Counter(tour.vehicle for tour in plan.tours)
    return [
        tour.vehicle if total[tour.vehicle] == 1 else f"{tour.vehicle} #{number}"
        for number, tour in enumerate(plan.tours, start=1)
    ]


def _tour(tour: Tour, name: str) -> dict[str, Any]:
    return {"name": name, "cost": tour.cost, "km": tour.km, "stops": list(map(_stop, tour.stops))}


def _stop(stop: Stop) -> dict[str, Any]:
    return {key: value for key, value in vars(stop).items() if key not in ("path", "parked_at")}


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
        "stops": [[spot(places.get(stop.location)) for stop in tour.stops] for tour in plan.tours],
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
