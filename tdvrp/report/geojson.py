"""A plan as GeoJSON (RFC 7946): its tours, stops, parking places and unserved items."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tdvrp.files import write_text
from tdvrp.model.travel.matrices import Floats
from tdvrp.model.week.names import split_day
from tdvrp.report.geometry import Point, joined, unserved_positions
from tdvrp.report.tables import Row
from tdvrp.report.view import ShownPlan

FORMAT_VERSION = 1
CREDIT = "\N{COPYRIGHT SIGN} OpenStreetMap contributors"


_encode = json.JSONEncoder(ensure_ascii=False).encode


def write_geojson(view: ShownPlan, rows: Sequence[Row], path: Path) -> None:
    """Write a feature a line. The property `feature` tells the four kinds apart.

    `rows` are those of `stops.csv`.
    """
    head: dict[str, Any] = {"type": "FeatureCollection", "format_version": FORMAT_VERSION}
    if view.has_roads:
        head["attribution"] = CREDIT
    opening, features = _encode(head).removesuffix("}"), map(_encode, _features(view, rows))
    write_text(path, f'{opening}, "features": [\n' + ",\n".join(features) + "\n]}\n")


def _features(view: ShownPlan, rows: Sequence[Row]) -> Iterator[dict[str, Any]]:
    plan = view.plan
    for number, (tour, legs) in enumerate(zip(plan.tours, view.legs, strict=True), start=1):
        if len(line := joined(legs)) > 1:
            cost = tour.cost if math.isfinite(tour.cost) else None
            km = tour.km if tour.km is not None and math.isfinite(tour.km) else None
            about = {"tour": number, "vehicle": tour.vehicle, "cost": cost, "km": km}
            about |= {"vehicle_name": tour.name} if tour.name else {}
            if view.problem.days:
                own = (key for key in ("vehicle", "vehicle_name") if key in about)
                about |= {key: split_day(str(about[key]))[0] for key in own} | {"day": tour.day}
            yield _feature("tour", _line(line), about)
    stops = (stop for tour in plan.tours for stop in tour.stops)
    for stop, row in zip(stops, rows, strict=True):
        if point := view.point(stop):
            yield _feature("stop", _point(point), row)
        if stop.parked_at:
            about = {name: row[name] for name in ("tour", "stop", "location")}
            yield _feature("parking", _point(stop.parked_at), about)
    for entry, point in zip(plan.unserved, unserved_positions(view.problem, plan), strict=True):
        if point:
            yield _feature("unserved", _point(point), {"item": entry.item, "reason": entry.reason})


def _line(points: Floats) -> dict[str, Any]:
    return {"type": "LineString", "coordinates": points[:, ::-1].round(7).tolist()}


def _point(point: Point) -> dict[str, Any]:
    return {"type": "Point", "coordinates": [round(float(point[1]), 7), round(float(point[0]), 7)]}


def _feature(kind: str, shape: dict[str, Any], about: Mapping[str, object]) -> dict[str, Any]:
    return {"type": "Feature", "properties": {**about, "feature": kind}, "geometry": shape}
