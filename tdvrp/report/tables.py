"""The CSV files: a plan's stops, a run's cost over time, and its operators."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, fields
from pathlib import Path

from tdvrp.files import write_text
from tdvrp.formats.plans.clock import clock_time, has_clock
from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Location, Problem
from tdvrp.search.statistics import Progress, Statistics, Usage

Cell = str | float | None

# A spreadsheet that splits at semicolons or tabs also begins a cell after each of those.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[ "]*[=+\-@\uff1d\uff0b\uff0d\uff20])""")
_NEGATIVE = re.compile(r"-[\d.,:]*")
_NOWHERE = Location("")


def write_stops(problem: Problem, plan: Plan, path: Path) -> None:
    """Write a row for each stop. The byte order mark makes Excel read the file as UTF-8."""
    rows = list(stop_rows(problem, plan))
    blank = Stop("start", None, None, 0, 0, 0)
    columns = dict.fromkeys(["tour", "vehicle", "stop", *_cells(problem, blank, 0)])
    for row in rows:
        columns |= dict.fromkeys(row)
    write_csv(path, list(columns), ([row.get(name) for name in columns] for row in rows), "\ufeff")


def write_history(statistics: Statistics, path: Path) -> None:
    """Write the cost over time."""
    write_csv(path, [field.name for field in fields(Progress)], map(astuple, statistics.history))


def write_operators(statistics: Statistics, path: Path) -> None:
    """Write what each operator did."""
    rows = ((name, *astuple(usage)) for name, usage in statistics.operators.items())
    write_csv(path, ["operator", *(field.name for field in fields(Usage))], rows)


def stop_rows(problem: Problem, plan: Plan) -> Iterator[dict[str, Cell]]:
    """Each stop by column, with the extra columns of its item, location and vehicle."""
    items = {item.id: item.extra for item in problem.items}
    vehicles = {vehicle.id: vehicle.extra for vehicle in problem.vehicles}
    locations = {location.id: location for location in problem.locations}
    stops = [stop for tour in plan.tours for stop in tour.stops]
    dimensions = dict.fromkeys(name for stop in stops for name in stop.load)
    located = any(location.lat is not None for location in problem.locations)
    for number, tour in enumerate(plan.tours, start=1):
        for position, stop in enumerate(tour.stops):
            left = tour.stops[position - 1].departure if position else stop.arrival
            row: dict[str, Cell] = {"tour": number, "vehicle": tour.vehicle, "stop": position}
            row |= _cells(problem, stop, left)
            for name in dimensions:
                column = "load" if len(dimensions) == 1 and name in ("", "load") else f"load.{name}"
                row[column] = _rounded(stop.load.get(name, 0.0), 6)
            location = locations.get(stop.location or "", _NOWHERE)
            if located:
                row |= {"lat": location.lat, "lon": location.lon}
            _add(row, "item", items.get(stop.item or "", {}))
            _add(row, "location", location.extra)
            _add(row, "stop", {name: text for name, text in stop.extra.items() if name not in row})
            _add(row, "vehicle", vehicles.get(tour.vehicle, {}))
            yield row


def _cells(problem: Problem, stop: Stop, left: float) -> dict[str, Cell]:
    opens, closes = stop.window or (-math.inf, math.inf)
    times = {"arrival": stop.arrival, "start": stop.start, "departure": stop.departure}
    times |= {"window_opens": opens, "window_closes": closes}
    durations = {
        "drive": stop.arrival - left,
        "wait": stop.start - stop.arrival,
        "service": stop.departure - stop.start,
        "slack": math.inf if stop.slack is None else stop.slack,
    }
    cells: dict[str, Cell] = {"action": stop.action, "item": stop.item, "location": stop.location}
    if has_clock(problem):
        minute = problem.hour / 60
        cells |= {name: clock_time(problem, time) or None for name, time in times.items()}
        cells |= {f"{name}_min": _rounded(span / minute, 2) for name, span in durations.items()}
    else:
        cells |= {name: _rounded(value, 3) for name, value in (times | durations).items()}
    return cells | {"distance" if problem.benchmark else "km": _rounded(stop.km, 3)}


def _add(row: dict[str, Cell], owner: str, extra: Mapping[str, str]) -> None:
    """A name that is taken gets its owner's before it."""
    for name, text in extra.items():
        while row.get(name, text) != text:
            name = f"{owner}.{name}"
        row[name] = text


def _rounded(value: float | None, places: int) -> float | None:
    return round(float(value), places) + 0.0 if value is not None and math.isfinite(value) else None


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell if _NEGATIVE.fullmatch(cell) else _FORMULA.sub(r"\1'", cell)
    return "" if cell is None else f"{cell:.15g}"


def write_csv(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], mark: str = ""
) -> None:
    text = io.StringIO()
    csv.writer(text).writerows(map(_text, row) for row in (header, *rows))
    write_text(path, mark + text.getvalue())
