"""Writes a generated city instance as a problem file."""

import json
import os
from pathlib import Path

from tdvrp.files import write_text
from tdvrp.model.problem import Window
from tdvrp.roads.generator import (
    COST_PER_HOUR,
    FIXED_COST,
    SERVICE,
    SHIFT,
    City,
    DrawnOrder,
    DrawnSite,
)
from tdvrp.roads.source import MapSource


def write_city(city: City, source: MapSource, kind: str, name: str, path: Path) -> None:
    """The file names the map and the speeds by their paths from its own folder."""
    numbered = list(enumerate(city.orders, 1))
    lines = [
        "# The benchmark of Blauth et al. (2024), section 5.2, as drawn by `tdvrp generate`.",
        "# Addresses © OpenStreetMap contributors, under the ODbL.",
        "format_version: 1",
        f"name: {_quoted(name)}",
        "travel:",
        *_travel(source, path.parent),
        "vehicles:",
        f"  - {{id: {_quoted(kind)}, kind: {_quoted(kind)}, count: unlimited, start: depot, "
        f"shift: {_window(SHIFT)}, fixed_cost: {FIXED_COST}, cost_per_hour: {COST_PER_HOUR}}}",
        "locations:",
        _location("depot", city.depot),
        *(_location(f"shop{number}", shop) for number, shop in enumerate(city.shops, 1)),
        *(_location(f"customer{number}", order.customer) for number, order in numbered),
        "items:",
        *(_item(number, order, city) for number, order in numbered),
    ]
    write_text(path, "\n".join(lines) + "\n")


def _travel(source: MapSource, folder: Path) -> list[str]:
    def file(path: Path) -> str:
        return _quoted(Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix())

    traffic = file(source.traffic) if isinstance(source.traffic, Path) else source.traffic
    lines = [f"  map: {file(source.map)}", f"  traffic: {traffic}"]
    if source.speeds:
        lines.append("  speeds:")
    for speeds in source.speeds:
        key = "-" if speeds.time is None else f'"{_clock(speeds.time)}":'
        lines.append(f"    {key} {file(speeds.path)}")
    if source.traces:
        traces = f"[{', '.join(map(file, source.traces))}]"
        if columns := dict(source.trace_layout.columns):
            traces = f"{{files: {traces}, columns: {json.dumps(columns, ensure_ascii=False)}}}"
        lines.append(f"  traces: {traces}")
    if source.timezone is not None:
        lines.append(f"  timezone: {_quoted(source.timezone)}")
    if source.kinds:
        lines.append("  kinds:")
    return lines + [f"    {_quoted(name)}: {file(path)}" for name, path in source.kinds]


def _location(name: str, site: DrawnSite) -> str:
    return f"  - {{id: {name}, lat: {site.point[0]:.7f}, lon: {site.point[1]:.7f}}}"


def _item(number: int, order: DrawnOrder, city: City) -> str:
    visits = [(f"customer{number}", order.customer)]
    if order.shop is not None:
        visits.insert(order.returned, (f"shop{order.shop + 1}", city.shops[order.shop]))
    parts = [
        f"{action}: {place}, {action}_window: {_window(site.window)}, "
        f"{action}_service: {SERVICE / 60:g}min"
        for action, (place, site) in zip(
            ("pickup", "delivery")[-len(visits) :], visits, strict=True
        )
    ]
    return f"  - {{id: item{number}, {', '.join(parts)}}}"


def _window(window: Window) -> str:
    return "-".join(map(_clock, window))


def _clock(time: float) -> str:
    minutes, seconds = divmod(round(time), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
