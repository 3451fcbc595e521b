"""All that a run leaves for people and programs."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from tdvrp.formats.plans.plan_json import write_plan
from tdvrp.formats.plans.sol import write_sol
from tdvrp.formats.vroom.answer import write_answer
from tdvrp.formats.vroom.request import VroomRequest
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.report.addresses import write_addresses
from tdvrp.report.drivers.sheets import write_sheets
from tdvrp.report.geojson import write_geojson
from tdvrp.report.geometry import Ground, Line
from tdvrp.report.news import News
from tdvrp.report.page import write_report
from tdvrp.report.tables import (
    stop_rows,
    write_changes,
    write_history,
    write_operators,
    write_stops,
)
from tdvrp.report.view import ShownPlan, without_leg_prices
from tdvrp.report.wording import Wording
from tdvrp.search.statistics import Statistics

_MARGIN, _LEAST_MARGIN_DEGREES = 0.25, 0.005
_OPTIONAL = (
    "report-day-*.html vroom.json changes.csv "
    "drivers/index.html drivers/tour-*.html drivers/tour-*.gpx"
).split()
_VIEWS = "solution.sol stops.csv tours.geojson history.csv operators.csv report.html".split()


def clear_views(folder: str | PathLike[str]) -> None:
    """Remove all that `write_results` may have left there, but for `solution.json`."""
    _remove(Path(folder), [*_VIEWS, *_OPTIONAL])


def _remove(folder: Path, patterns: list[str]) -> None:
    for pattern in patterns:
        for path in folder.glob(pattern):
            path.unlink(missing_ok=True)


def _ground(view: ShownPlan, streets: Sequence[Line]) -> Ground:
    """Return these streets with the names and the water around the plan, if it has a map."""
    if not (len(streets) and view.positions):
        return Ground(streets)
    from tdvrp.roads.driven.landmarks import landmarks
    from tdvrp.roads.road_map import road_map_of

    if (roads := road_map_of(view.problem)) is None:
        return Ground(streets)
    points = np.array(list(view.positions.values()))
    margin = max(_MARGIN * np.ptp(points, axis=0).max(), _LEAST_MARGIN_DEGREES)
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    return Ground(streets, landmarks(roads.source.map, low, high))


def write_results(
    problem: Problem,
    plan: Plan,
    folder: str | PathLike[str],
    statistics: Statistics | None = None,
    streets: Sequence[Line] | None = None,
) -> None:
    """Write the plan, its tables and its report. `streets` are lines of (lat, lon) for the map."""
    folder = Path(folder)
    write_plan(problem, plan, folder / "solution.json")
    if problem.benchmark:
        write_sol(problem, plan, folder / "solution.sol")
    _remove(folder, _OPTIONAL)  # no driver must get the sheet of a tour that is no longer driven
    if isinstance(problem.request, VroomRequest):
        if not plan.violations and plan.now is None:  # VROOM has no words for a past
            write_answer(problem.request, plan, folder / "vroom.json")
        plan = without_leg_prices(plan)
    view = ShownPlan(problem, plan)
    rows, news = stop_rows(view), News(Wording(view))
    write_stops(problem, plan, folder / "stops.csv", rows)
    if plan.changes or plan.now is not None:
        write_changes(view, folder / "changes.csv")
    if not problem.benchmark:
        write_sheets(news, folder / "drivers")
    if view.on_earth:
        write_geojson(view, rows, folder / "tours.geojson")
    if problem.roads is not None:
        write_addresses(problem, folder / "addresses.csv")
    if statistics:
        write_history(statistics, folder / "history.csv")
        write_operators(statistics, folder / "operators.csv")
    write_report(news, folder / "report.html", statistics, _ground(view, streets or ()))
