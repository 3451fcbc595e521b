"""All that a run leaves for people and programs."""

from os import PathLike
from pathlib import Path

from tdvrp.formats.plans.plan_json import write_plan
from tdvrp.formats.plans.sol import write_sol
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.report.geojson import write_geojson
from tdvrp.report.geometry import Streets, on_earth
from tdvrp.report.page import write_report
from tdvrp.report.tables import write_history, write_operators, write_stops
from tdvrp.search.statistics import Statistics


def write_results(
    problem: Problem,
    plan: Plan,
    folder: str | PathLike[str],
    statistics: Statistics | None = None,
    streets: Streets | None = None,
) -> None:
    """Write the plan, its tables and its report. `streets` are lines of (lat, lon) for the map."""
    folder = Path(folder)
    write_plan(problem, plan, folder / "solution.json")
    if problem.benchmark:
        write_sol(problem, plan, folder / "solution.sol")
    write_stops(problem, plan, folder / "stops.csv")
    if on_earth(problem):
        write_geojson(problem, plan, folder / "tours.geojson")
    if statistics:
        write_history(statistics, folder / "history.csv")
        write_operators(statistics, folder / "operators.csv")
    write_report(problem, plan, folder / "report.html", statistics, streets)
