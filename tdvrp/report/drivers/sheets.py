"""The folder `drivers`: a sheet and a GPX file for each tour, and a page that lists them.

A sheet is one file without scripts, so it opens from a mail or a messenger, and prints as it is.
"""

from collections.abc import Sequence
from pathlib import Path

from tdvrp.report import geometry
from tdvrp.report.drivers.entries import SheetEntries, SheetEntry
from tdvrp.report.news import News
from tdvrp.report.templates import write_template
from tdvrp.report.view import ShownPlan


def write_sheets(news: News, folder: Path) -> None:
    """Write `tour-1.html`, `tour-1.gpx` and so on, and `index.html`."""
    view, maker, sheets = news.say.view, SheetEntries(news), []
    now, has_date = news.say.time(view.plan.now), view.problem.date is not None
    day = {"title": view.problem.name, "now": now, "has_date": has_date}
    for number, (tour, name) in enumerate(zip(view.plan.tours, view.names, strict=True), start=1):
        entries = maker.of(number)
        sheet = {
            "number": number,
            "name": name,
            "day": (view.problem.days and tour.day) or 0,
            "columns": maker.columns(view.vehicle_columns.get(tour.vehicle, {})),
            "entries": entries,
            "stops": sum(stop.item is not None for stop in tour.stops),
            "labels": list(dict.fromkeys(event.label for event in news.events(number))),
            "instructions": news.instructions(number),
            "has_gpx": any(entry.point for entry in entries),
        }
        sheets.append(sheet)
        write_template("sheet.html", folder / f"tour-{number}.html", sheet=sheet, **day)
        if sheet["has_gpx"]:
            course = {"waypoints": _waypoints(entries), "track": _track(view, number - 1)}
            write_template("tour.gpx", folder / f"tour-{number}.gpx", name=name, **course)
    days = {number: view.day_name(number) for number in range(1, (view.problem.days or 0) + 1)}
    write_template("index.html", folder / "index.html", sheets=sheets, days=days, **day)


def _waypoints(entries: Sequence[SheetEntry]) -> list[tuple[str, str, str, str]]:
    """Return the latitude, longitude, title and details of each stop that lies ahead."""
    waypoints = []
    for entry in entries:
        if entry.point and entry.navigation:
            details = [entry.place, entry.size, *(f"{c.name}: {c.text}" for c in entry.columns)]
            lat, lon = (f"{degrees:.7f}".rstrip("0").rstrip(".") for degrees in entry.point)
            title = f"{entry.number} {entry.time} {entry.task}"
            waypoints.append((lat, lon, title, "\n".join(filter(None, details))))
    return waypoints


def _track(view: ShownPlan, index: int) -> str:
    """Return the points of the roads that lie ahead of a tour, as GPX."""
    legs = zip(view.plan.tours[index].stops, view.legs[index], strict=True)
    ahead = [(stop, leg) for stop, leg in legs if not view.is_past(stop)]
    if not any(len(stop.path) for stop, _ in ahead):
        return ""
    line = geometry.joined(leg for _, leg in ahead)
    return '<trkpt lat="%.6f" lon="%.6f"/>\n' * len(line) % tuple(line.ravel().tolist())
