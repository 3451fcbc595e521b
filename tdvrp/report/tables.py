"""The CSV files: a plan's stops and changes, a run's cost over time, and its operators."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, fields
from pathlib import Path

from tdvrp.files import write_text
from tdvrp.formats.plans.clock import clock_time, has_clock
from tdvrp.formats.plans.stops_csv_rows import as_text
from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Location, Problem
from tdvrp.report.stops import (
    Spans,
    chances,
    is_past,
    limits_rides,
    rule_columns,
    spans,
    tour_names,
)
from tdvrp.search.statistics import Progress, Statistics, Usage

Cell = str | float | None

_NOWHERE = Location("")
_OCCASIONAL = (
    "vehicle_name late_min late ride_min ride unpaid_min unpaid during outcome past late_chance"
).split()
"""Columns that only some plans have. They come last, so that all others keep their places."""


def write_stops(problem: Problem, plan: Plan, path: Path) -> None:
    """Write a row for each stop. The byte order mark makes Excel read the file as UTF-8."""
    rows = list(stop_rows(problem, plan))
    blank = Stop("start", None, None, 0, 0, 0)
    columns = dict.fromkeys(
        ["tour", "vehicle", "stop", *_cells(problem, blank, Spans(0, 0, None, None))]
    )
    for row in rows:
        columns |= dict.fromkeys(row)
    header = sorted(columns, key=_OCCASIONAL.__contains__)
    write_csv(path, header, ([row.get(name) for name in header] for row in rows), "\ufeff")


def write_changes(problem: Problem, plan: Plan, path: Path) -> None:
    """Write a row for each pickup and delivery that planning again has changed."""
    names = dict(enumerate(tour_names(plan), start=1))

    def side(tour: int | None, time: float | None) -> list[Cell]:
        return [tour, names.get(tour or 0), None if time is None else _time(problem, time)]

    header = [f"{age}_{name}" for age in ("old", "new") for name in ("tour", "vehicle", "start")]
    rows = (
        [c.item, c.action, *side(c.old_tour, c.old_time), *side(c.new_tour, c.new_time)]
        for c in plan.changes
    )
    write_csv(path, ["item", "action", *header], rows, "\ufeff")


def write_history(statistics: Statistics, path: Path) -> None:
    """Write the cost over time."""
    write_csv(path, [field.name for field in fields(Progress)], map(astuple, statistics.history))


def write_operators(statistics: Statistics, path: Path) -> None:
    """Write what each operator did."""
    rows = ((name, *astuple(usage)) for name, usage in statistics.operators.items())
    write_csv(path, ["operator", *(field.name for field in fields(Usage))], rows)


def stop_rows(problem: Problem, plan: Plan) -> Iterator[dict[str, Cell]]:
    """Each stop by column, with the extra columns of its item, location and vehicle."""
    items = {item.id: rule_columns(item) | dict(item.extra) for item in problem.items}
    vehicles = {vehicle.id: vehicle.extra for vehicle in problem.vehicles}
    locations = {location.id: location for location in problem.locations}
    stops = [stop for tour in plan.tours for stop in tour.stops]
    dimensions = dict.fromkeys(name for stop in stops for name in stop.load)
    located = any(location.lat is not None for location in problem.locations)
    rides, risks = limits_rides(problem), chances(problem, plan)
    for number, tour in enumerate(plan.tours, start=1):
        for position, (stop, times) in enumerate(
            zip(tour.stops, spans(problem, tour), strict=True)
        ):
            row: dict[str, Cell] = {"tour": number, "vehicle": tour.vehicle, "stop": position}
            row |= _cells(problem, stop, times)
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
            occasional = {"vehicle_name": tour.name, "during": stop.during, "outcome": stop.outcome}
            occasional["past"] = "yes" if is_past(plan, stop) else None
            ride = times.ride if rides else None
            lengths = _durations(problem, late=times.late, ride=ride, unpaid=stop.unpaid)
            lengths["late_chance"] = _rounded(risks[number - 1][position], 4)
            filled = {
                name: cell for name, cell in (occasional | lengths).items() if cell is not None
            }
            _add(row, "stop", filled)
            yield row


def _cells(problem: Problem, stop: Stop, times: Spans) -> dict[str, Cell]:
    opens, closes = stop.window or (-math.inf, math.inf)
    moments = {"arrival": stop.arrival, "start": stop.start, "departure": stop.departure}
    moments |= {"window_opens": opens, "window_closes": closes}
    wait = stop.start - stop.arrival
    cells: dict[str, Cell] = {"action": stop.action, "item": stop.item, "location": stop.location}
    cells |= {name: _time(problem, time) for name, time in moments.items()}
    cells |= _durations(
        problem, drive=times.drive, wait=wait, service=times.service, slack=stop.slack
    )
    return cells | {"distance" if problem.benchmark else "km": _rounded(stop.km, 3)}


def _time(problem: Problem, time: float) -> Cell:
    return (clock_time(problem, time) or None) if has_clock(problem) else _rounded(time, 3)


def _durations(problem: Problem, **lengths: float | None) -> dict[str, Cell]:
    if not has_clock(problem):
        return {name: _rounded(length, 3) for name, length in lengths.items()}
    return {
        f"{name}_min": None if length is None else _rounded(length * 60 / problem.hour, 2)
        for name, length in lengths.items()
    }


def _add(row: dict[str, Cell], owner: str, extra: Mapping[str, Cell]) -> None:
    """A name that is taken gets its owner's before it."""
    for name, text in extra.items():
        while row.get(name, text) != text:
            name = f"{owner}.{name}"
        row[name] = text


def _rounded(value: float | None, places: int) -> float | None:
    return round(float(value), places) + 0.0 if value is not None and math.isfinite(value) else None


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return as_text(cell)
    return "" if cell is None else f"{cell:.15g}"


def write_csv(
    path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]], mark: str = ""
) -> None:
    """Write a table whose text no spreadsheet takes for a formula. `mark` begins the file."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_text, row) for row in (header, *rows))
    write_text(path, mark + text.getvalue())
