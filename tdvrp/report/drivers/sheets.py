"""The folder `drivers`: a sheet and a GPX file for each tour, and a page that lists them.

A sheet is one file without scripts, so it opens from a mail or a messenger, and prints as it is.
"""

from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from tdvrp.files import write_text
from tdvrp.formats.plans.clock import short_time
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.report import geometry
from tdvrp.report.drivers.entries import Wording, columns
from tdvrp.report.drivers.gpx import gpx_text

_TEMPLATES = Environment(
    loader=PackageLoader("tdvrp.report.drivers"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def write_sheets(problem: Problem, plan: Plan, folder: Path) -> None:
    """Write `tour-1.html`, `tour-1.gpx` and so on, and `index.html`."""
    wording, sheets = Wording(problem, plan), []
    extras = {vehicle.id: vehicle.extra for vehicle in problem.vehicles}
    day = {"title": problem.name, "date": problem.date, "now": short_time(problem, plan.now)}
    places = geometry.positions(problem)
    for number, (tour, name) in enumerate(zip(plan.tours, wording.names, strict=True), start=1):
        entries = wording.entries(tour)
        sheet = {
            "number": number,
            "name": name,
            "columns": columns(extras.get(tour.vehicle, {})),
            "entries": entries,
            "stops": sum(stop.item is not None for stop in tour.stops),
            "changes": wording.changes(number),
            "has_gpx": any(entry.point for entry in entries),
        }
        sheets.append(sheet)
        _write_page(folder / f"tour-{number}.html", "sheet.html", sheet=sheet, **day)
        if sheet["has_gpx"]:
            on_roads = any(len(stop.path) for stop in tour.stops)
            roads = geometry.tour_line(tour, places) if on_roads else []
            write_text(folder / f"tour-{number}.gpx", gpx_text(name, entries, roads))
    _write_page(folder / "index.html", "index.html", sheets=sheets, **day)


def _write_page(path: Path, template: str, **values: object) -> None:
    page = _TEMPLATES.get_template(template).render(values)
    write_text(path, page.encode(errors="replace").decode())
