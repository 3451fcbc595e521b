"""A plan as GeoJSON (RFC 7946): its tours, stops, parking places and unserved items."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tdvrp.files import write_text
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.report.geometry import Point, positions, stop_point, tour_line, unserved_positions
from tdvrp.report.tables import stop_rows

FORMAT_VERSION = 1
CREDIT = "\N{COPYRIGHT SIGN} OpenStreetMap contributors"


def write_geojson(problem: Problem, plan: Plan, path: Path) -> None:
    """Write a feature a line. The property `feature` tells the four kinds apart."""
    head: dict[str, Any] = {"type": "FeatureCollection", "format_version": FORMAT_VERSION}
    if has_roads(plan):
        head["attribution"] = CREDIT
    features = (json.dumps(feature, ensure_ascii=False) for feature in _features(problem, plan))
    opening = json.dumps(head, ensure_ascii=False).removesuffix("}")
    write_text(path, f'{opening}, "features": [\n' + ",\n".join(features) + "\n]}\n")


def has_roads(plan: Plan) -> bool:
    """Whether any leg has its path."""
    return any(len(stop.path) for tour in plan.tours for stop in tour.stops)


def _features(problem: Problem, plan: Plan) -> Iterator[dict[str, Any]]:
    places = positions(problem)
    for number, tour in enumerate(plan.tours, start=1):
        if len(line := tour_line(tour, places)) > 1:
            cost = tour.cost if math.isfinite(tour.cost) else None
            km = tour.km if tour.km is not None and math.isfinite(tour.km) else None
            about = {"tour": number, "vehicle": tour.vehicle, "cost": cost, "km": km}
            yield _feature("tour", line, about | ({"vehicle_name": tour.name} if tour.name else {}))
    stops = (stop for tour in plan.tours for stop in tour.stops)
    for stop, row in zip(stops, stop_rows(problem, plan), strict=True):
        if point := stop_point(stop, places):
            yield _feature("stop", [point], row)
        if stop.parked_at:
            about = {name: row[name] for name in ("tour", "stop", "location")}
            yield _feature("parking", [stop.parked_at], about)
    for entry, point in zip(plan.unserved, unserved_positions(problem, plan), strict=True):
        if point:
            yield _feature("unserved", [point], {"item": entry.item, "reason": entry.reason})


def _feature(kind: str, points: Sequence[Point], about: Mapping[str, object]) -> dict[str, Any]:
    line = [[round(float(lon), 7), round(float(lat), 7)] for lat, lon in points]
    shape, coordinates = ("LineString", line) if len(line) > 1 else ("Point", line[0])
    return {
        "type": "Feature",
        "properties": {**about, "feature": kind},
        "geometry": {"type": shape, "coordinates": coordinates},
    }
