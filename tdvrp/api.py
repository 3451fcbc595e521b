"""The public functions. Each call has a `Solver` of its own, and so leaves no worker behind."""

import os
import threading
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.search.statistics import Progress, Snapshot, Statistics
from tdvrp.solver.solver import Result, Routes, Solver, Source

__all__ = ["check", "read", "read_plan", "solve", "write_plan", "write_problem", "write_results"]

Preset = str | Mapping[str, Any]


def read(
    path: Source,
    *,
    rounding: str | None = None,
    map: str | os.PathLike[str] | None = None,
    folder: str | os.PathLike[str] | None = None,
) -> Problem:
    """Read a problem file, a benchmark instance or VROOM's JSON, as recognised from the content.

    In place of a path, give the content of a problem file or of a VROOM request as a mapping. That
    can name files only if `folder` says where they are.

    `rounding` replaces a benchmark format's own rounding of legs. `map` is an OpenStreetMap file,
    for a VROOM request or a mapping that has coordinates alone.
    """
    with Solver(show_warnings=True) as solver:
        return solver.read(path, rounding=rounding, map=map, folder=folder)


def check(problem: Problem, plan: Plan | Routes, *, retime: bool = False) -> Plan:
    """Time `plan` afresh from its stated starts. A claim that does not hold is a violation too.

    With `retime`, each tour starts at its best time and no claim is compared: that shows what a
    plan that was made under other traffic costs under this problem's. In place of a plan, give
    plain routes: lists of items' ids or of locations' numbers.
    """
    with Solver(show_warnings=True) as solver:
        return solver.check(problem, plan, retime=retime).plan


def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read the `solution.json` of an earlier run."""
    from tdvrp.formats.plans import plan_json

    return plan_json.read_plan(Path(path))


def write_problem(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Write a problem file in YAML, or in JSON if `path` ends so. Large matrices go beside it."""
    from tdvrp.formats.problem_file.writing.writer import write_problem_file

    write_problem_file(problem, path)


def write_plan(problem: Problem, plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write a `solution.json`, which `read_plan` and `tdvrp check` read."""
    from tdvrp.formats.plans import plan_json

    plan_json.write_plan(problem, plan, path)


def write_results(
    problem: Problem,
    plan: Plan,
    folder: str | os.PathLike[str],
    statistics: Statistics | None = None,
) -> None:
    """Write a plan as `tdvrp solve` does: `solution.json`, `stops.csv`, `report.html` and more."""
    from tdvrp.solver.results import write_folder

    write_folder(problem, plan, Path(folder), statistics)


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    effort: Preset = "default",
    seed: int = 0,
    workers: int | None = None,
    operators: Preset = "default",
    parallel: Preset = "default",
    address: str | None = None,
    initial: Plan | Routes | None = None,
    shrink: float = 0.0,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Plan], None] | None = None,
    stop: threading.Event | None = None,
    on_time: float | None = None,
    on_best: Callable[[Snapshot, Callable[[], Plan]], None] | None = None,
    trace: int | None = None,
    on_trace: Callable[[Snapshot], None] | None = None,
) -> Result:
    """Plan tours for a problem.

    `time_limit` is in seconds from the moment that kernels and workers are ready. Under
    `iterations`, the same seed and workers give the same plan. With neither, `effort` decides.
    `effort`, `operators` and `parallel` each take a preset's name or its content. Content such as
    `{"preset": "paper", "acceptance": {"hot": 2}}` is that preset with these changes. A
    function or object of your own can stand for any part: `{"mix": {"mine": step}}`.

    `workers` defaults to the usable cores; one worker stays in this process. `address` joins a Ray
    cluster. `initial` is a plan or plain routes to start from, perhaps of an earlier form of the
    problem. `shrink` lets the search use simpler travel times, longer by at most this share.

    With `on_time`, such as 0.95, every stop is to start within its window with that chance.

    `progress` hears how the run stands, `checkpoint` gets the best plan every few seconds, and
    setting `stop` ends the run with the best plan so far. `on_best` hears of each new best plan,
    with a function that builds it. Every `trace` iterations a snapshot joins the statistics'
    `trajectory`, and goes to `on_trace`.
    """
    keywords = dict(locals())
    with Solver(show_warnings=True) as solver:
        return solver.solve(**keywords)
