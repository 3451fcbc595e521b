"""Recognise the form of a plan from the content of its file."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from tdvrp.checker.evaluation import evaluate
from tdvrp.day.stored import is_under_way
from tdvrp.formats.benchmarks import input as read
from tdvrp.formats.plans.plan_json import read_plan
from tdvrp.formats.plans.sol import read_sol
from tdvrp.model.docks import scarce_docks
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import has_splits
from tdvrp.model.status import Status

if TYPE_CHECKING:
    from tdvrp.day.day import Day

_VROOM_HINT = re.compile(r'"(routes|jobs|shipments)"\s*:\s*\[')
_LISTS_HINT = re.compile(r"\[\s*[][]")
_SOL_HINT = re.compile(r"\ACost\b|^[ \t]*Route *#? *\d+ *:", re.MULTILINE | re.IGNORECASE)


def claims_times(path: str | PathLike[str]) -> bool:
    """Whether the file is a `solution.json`, whose times and costs `check` compares."""
    return _form(Path(path)) == "solution"


def read_any_plan(problem: Problem, path: str | PathLike[str], *, earlier: bool = False) -> Plan:
    """A `solution.json` as it is, or the routes of any other form of plan, timed afresh.

    An `earlier` plan may name items that the problem no longer has. A table of a day under way has
    its past from the plan to which the problem is locked, or else from the run that wrote it.
    """
    path = Path(path)
    match _form(path):
        case "solution":
            return read_plan(path)
        case "sol":
            routes = read_sol(problem, path)
        case "lists":
            from tdvrp.formats.plans.lists import plan_of

            with read.naming(path):
                return plan_of(problem, read.parse_any_json(read.read_text(path)), earlier)
        case "table" if day := _day_of(problem, path):
            from tdvrp.formats.plans.stops_table.day import read_day

            return read_day(day, path, earlier)
        case "table":
            return _plan_in_table(problem, path, earlier)
        case "vroom":
            from tdvrp.formats.vroom.routes import read_routes

            with read.naming(path):
                routes = read_routes(problem, read.parse_json(read.read_text(path)), earlier)
    return evaluate(problem, routes)


def record_beside(path: Path) -> Path | None:
    """For a table in the folder of a run that planned during the day, that run's plan."""
    beside = path.with_name("solution.json")
    if _form(path) == "table" and beside.is_file() and is_under_way(read_plan(beside)):
        return beside
    return None


def _plan_in_table(problem: Problem, path: Path, earlier: bool) -> Plan:
    from tdvrp.formats.plans.linked import evaluate_linked
    from tdvrp.formats.plans.own_sheet import read_own_sheet
    from tdvrp.formats.plans.own_sheet_rows import is_own_sheet
    from tdvrp.formats.plans.stops_table.routes import as_cut_by_table, read_stops

    if is_own_sheet(path):
        return evaluate_linked(
            problem, list(read_own_sheet(problem, path, earlier=earlier).values())
        )
    problem = as_cut_by_table(problem, path) if has_splits(problem) else problem
    routes = read_stops(problem, path, earlier)
    if scarce_docks(problem):
        from tdvrp.formats.plans.stops_table.docks import best_in_turns

        return best_in_turns(problem, routes)
    return evaluate_linked(problem, routes)


def _is_vrooms(text: str) -> bool:
    from tdvrp.formats.vroom.routes import has_routes

    return has_routes(read.parse_json(text))


def _day_of(problem: Problem, table: Path) -> "Day | None":
    from tdvrp.day.day import Day

    if problem.status is not None and problem.status.plan is not None:
        return Day.of(problem)
    if (beside := record_beside(table)) is None:
        return None
    plan = read_plan(beside)
    with read.naming(beside):
        return Day.of(replace(problem, status=Status(amends=True)), plan)


def _form(path: Path) -> Literal["solution", "vroom", "sol", "lists", "table"]:
    """Return the file's form. If it is too damaged to tell, its name decides."""
    with read.naming(path):
        if read.is_workbook(path):
            return "table"
        text = read.read_text(path).lstrip()
        if _LISTS_HINT.match(text):
            return "lists"
        if text.startswith("{"):
            return "vroom" if _VROOM_HINT.search(text) and _is_vrooms(text) else "solution"
    if path.suffix == ".json":
        return "solution"
    return "sol" if _SOL_HINT.search(text) or path.suffix == ".sol" else "table"
