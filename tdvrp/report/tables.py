"""The CSV files: a plan's stops and changes, a run's cost over time, and its operators."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, fields
from functools import cache
from pathlib import Path

from tdvrp.files import write_text
from tdvrp.formats.plans.clock import clock_time, has_clock
from tdvrp.formats.plans.staff import staff_members
from tdvrp.formats.plans.stops_table.rows import as_text
from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Item, Location, Problem
from tdvrp.model.shares.names import split_part
from tdvrp.model.shares.terms import terms_of
from tdvrp.model.week.names import split_day, split_visit
from tdvrp.report.columns import rule_columns
from tdvrp.report.view import ShownPlan, Spans
from tdvrp.search.statistics import Progress, Statistics, Usage

Cell = str | float | None
Row = dict[str, Cell]

_NOWHERE = Location("")
_OCCASIONAL = (
    "vehicle_name late_min late ride_min ride unpaid_min unpaid during outcome past late_chance "
    "staff_member range_km charged_km"
).split()
"""Columns that only some plans have. They come last, so that all others keep their places."""


def write_stops(problem: Problem, plan: Plan, path: Path, rows: Sequence[Row] = ()) -> None:
    """Write a row for each stop. `rows` are the plan's `stop_rows`, if the caller has them.

    The byte order mark makes Excel read the file as UTF-8.
    """
    rows = rows or stop_rows(ShownPlan(problem, plan))
    blank = Stop("start", None, None, 0, 0, 0)
    columns = dict.fromkeys(
        [
            *["day"] * bool(problem.days),
            "tour",
            "vehicle",
            "stop",
            *_cells(problem, blank, Spans(0, 0, None, None)),
        ]
    )
    for row in rows:
        columns |= dict.fromkeys(row)
    header = sorted(columns, key=_OCCASIONAL.__contains__)
    write_csv(path, header, (map(row.get, header) for row in rows), "\ufeff")


def write_changes(view: ShownPlan, path: Path) -> None:
    """Write a row for each pickup and delivery that planning again has changed."""
    problem, names = view.problem, dict(enumerate(view.names, start=1))

    def side(tour: int | None, time: float | None) -> list[Cell]:
        return [tour, names.get(tour or 0), None if time is None else _time(problem, time)]

    header = [f"{age}_{name}" for age in ("old", "new") for name in ("tour", "vehicle", "start")]
    rows = (
        [c.item, c.action, *side(c.old_tour, c.old_time), *side(c.new_tour, c.new_time)]
        for c in view.plan.changes
    )
    write_csv(path, ["item", "action", *header], rows, "\ufeff")


def write_history(statistics: Statistics, path: Path) -> None:
    """Write the cost over time."""
    write_csv(path, [field.name for field in fields(Progress)], map(astuple, statistics.history))


def write_operators(statistics: Statistics, path: Path) -> None:
    """Write what each operator did."""
    rows = ((name, *astuple(usage)) for name, usage in statistics.operators.items())
    write_csv(path, ["operator", *(field.name for field in fields(Usage))], rows)


def stop_rows(view: ShownPlan) -> list[Row]:
    """Return each stop by column, with the extra columns of its item, location and vehicle."""
    problem, plan, rows = view.problem, view.plan, []
    has_parts = any(item.part for item in view.items.values())
    linked = view.link_columns
    items = {
        i.id: rule_columns(i) | linked.get(i.id, {}) | dict(i.extra) for i in view.items.values()
    }
    members = staff_members(problem)
    locations = {location.id: location for location in problem.locations}
    loads = _load_columns(stop for tour in plan.tours for stop in tour.stops)
    for index, tour in enumerate(plan.tours):
        details = zip(tour.stops, view.spans[index], view.chances[index], strict=True)
        for position, (stop, times, chance) in enumerate(details):
            row: Row = {"tour": index + 1, "vehicle": tour.vehicle, "stop": position}
            row |= _cells(problem, stop, times)
            row |= members.get(stop.item or "", {})
            if problem.days:
                row["vehicle"], row["day"] = split_day(tour.vehicle)
                row["item"], row["visit"] = (
                    split_visit(str(row["item"])) if stop.item else (None, None)
                )
            if has_parts:
                row |= _part_cells(view.items.get(stop.item))
            for column, name in loads.items():
                row[column] = _rounded(stop.load.get(name, 0.0), 6)
            location = locations.get(stop.location or "", _NOWHERE)
            if view.on_earth:
                row["lat"], row["lon"] = location.lat, location.lon
            _add(row, "item", items.get(stop.item or "", {}))
            _add(row, "location", location.extra)
            _add(row, "stop", {name: text for name, text in stop.extra.items() if name not in row})
            _add(row, "vehicle", view.vehicle_columns.get(tour.vehicle, {}))
            _add(row, "stop", _occasional(view, tour.name, stop, times, chance))
            rows.append(row)
    return rows


def _part_cells(item: Item | None) -> Row:
    """Return the cells that say which part of a split item a stop handles."""
    if item is None or item.part is None:
        return dict.fromkeys(("part", "share", "amount"))
    amount, number = item.size[terms_of(item).dimension], split_part(item.id)[1]
    return {"item": item.part.order, "part": number, "share": item.part.share, "amount": amount}


def _load_columns(stops: Iterable[Stop]) -> dict[str, str]:
    """Return the dimension of the load that each column holds."""
    names = list(dict.fromkeys(name for stop in stops for name in stop.load))
    if names in ([""], ["load"]):
        return {"load": names[0]}
    return {f"load.{name}": name for name in names}


def _cells(problem: Problem, stop: Stop, times: Spans) -> Row:
    opens, closes = stop.window or (-math.inf, math.inf)
    unit, scale, places = _unit(problem)
    return {
        "action": stop.action,
        "item": stop.item,
        "location": stop.location,
        "arrival": _time(problem, stop.arrival),
        "start": _time(problem, stop.start),
        "departure": _time(problem, stop.departure),
        "window_opens": _time(problem, opens),
        "window_closes": _time(problem, closes),
        f"drive{unit}": _rounded(times.drive, places, scale),
        f"wait{unit}": _rounded(stop.start - stop.arrival, places, scale),
        f"service{unit}": _rounded(times.service, places, scale),
        f"slack{unit}": _rounded(stop.slack, places, scale),
        "distance" if problem.benchmark else "km": _rounded(stop.km, 3),
    }


def _occasional(
    view: ShownPlan, name: str | None, stop: Stop, times: Spans, chance: float | None
) -> Row:
    unit, scale, places = _unit(view.problem)
    cells: Row = {
        "vehicle_name": split_day(name)[0] if name and view.problem.days else name,
        "during": stop.during,
        "outcome": stop.outcome,
        "past": "yes" if view.is_past(stop) else None,
        f"late{unit}": _rounded(times.late, places, scale),
        f"ride{unit}": _rounded(times.ride if view.has_ride_limits else None, places, scale),
        f"unpaid{unit}": _rounded(stop.unpaid, places, scale),
        "late_chance": _rounded(chance, 4),
        "range_km": _rounded(stop.range_km, 3),
        "charged_km": _rounded(stop.charged_km, 3),
    }
    return {column: cell for column, cell in cells.items() if cell is not None}


def _time(problem: Problem, time: float) -> Cell:
    return (clock_time(problem, time) or None) if has_clock(problem) else _rounded(time, 3)


def _unit(problem: Problem) -> tuple[str, float, int]:
    """Return how durations are written: the end of their headings, a factor, and the decimals."""
    return ("_min", 60 / problem.hour, 2) if has_clock(problem) else ("", 1.0, 3)


def _add(row: Row, owner: str, extra: Mapping[str, Cell]) -> None:
    """Add columns to a row. A name that is taken gets its owner's before it."""
    for name, text in extra.items():
        while row.get(name, text) != text:
            name = f"{owner}.{name}"
        row[name] = text


def _rounded(value: float | None, places: int, scale: float = 1.0) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return round(float(value) * scale, places) + 0.0


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return as_text(cell)
    return "" if cell is None else f"{cell:.15g}"


def write_csv(
    path: Path, header: Sequence[str], rows: Iterable[Iterable[Cell]], mark: str = ""
) -> None:
    """Write a table whose text no spreadsheet takes for a formula. `mark` begins the file."""
    text = io.StringIO()
    spelled = cache(_text)  # most cells repeat
    csv.writer(text).writerows(map(spelled, row) for row in (header, *rows))
    write_text(path, mark + text.getvalue())
