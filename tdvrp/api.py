"""The public functions: read a problem, solve it, check a plan."""

import os
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tdvrp.checker.evaluation import check, evaluate
from tdvrp.cores import usable_cores
from tdvrp.errors import InputError
from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.model.validation.problem import validate
from tdvrp.parallel.options import Parallel
from tdvrp.replanning.locking import usable_routes
from tdvrp.search.config.options import Effort, Operators
from tdvrp.search.config.presets import checked, resolve
from tdvrp.search.mix import embed_files
from tdvrp.search.observer import Observer
from tdvrp.search.search import compile_search
from tdvrp.search.solo import Task, run_solo
from tdvrp.search.stages.warm_start import LockError
from tdvrp.search.state.translation import Translator
from tdvrp.search.statistics import Progress, Statistics

__all__ = ["Result", "check", "read", "read_plan", "solve"]

Preset = str | Mapping[str, Any]

_BRIEF_ITERATIONS = 50_000  # one worker does these in less time than Ray takes to start


@dataclass(frozen=True)
class Result:
    """A plan that has passed the checker, and how the search went."""

    plan: Plan
    statistics: Statistics


def read(path: str | os.PathLike[str]) -> Problem:
    """Read a problem file or a benchmark instance; the format is recognised from the content."""
    from tdvrp.formats.detect import read_problem

    return read_problem(Path(path))


def read_plan(path: str | os.PathLike[str]) -> Plan:
    """Read the `solution.json` of an earlier run."""
    from tdvrp.formats.plans import plan_json

    return plan_json.read_plan(Path(path))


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
    initial: Plan | None = None,
    shrink: float = 0.0,
    progress: Callable[[Progress], None] | None = None,
    checkpoint: Callable[[Plan], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """Plan tours for a problem.

    `time_limit` is in seconds from the moment that kernels and workers are ready. Under
    `iterations`, the same seed and workers give the same plan. With neither, `effort` decides.
    `effort`, `operators` and `parallel` each take a preset's name or its content.

    `workers` defaults to the usable cores; one worker stays in this process. `address` joins a Ray
    cluster. `initial` is a plan to start from, perhaps of an earlier form of the problem. `shrink`
    lets the search use travel times that are simpler, and longer by at most this share.

    `progress` hears how the run stands, `checkpoint` gets the best plan every few seconds, and
    setting `stop` ends the run with the best plan so far.
    """
    _require_limits(
        time_limit=time_limit, iterations=iterations, seed=seed, workers=workers, shrink=shrink
    )
    options, work = resolve(Operators, "operators", operators), resolve(Effort, "effort", effort)
    options = embed_files(options)
    cooperation = resolve(Parallel, "parallel", parallel)
    validate(problem)
    if initial is not None and not isinstance(initial, Plan):
        raise InputError(f"initial={initial!r}: expected a Plan, such as `read_plan` returns")
    if time_limit is None and iterations is None:
        iterations = work.iterations(len(problem.items))
        if workers is None and address is None and iterations < _BRIEF_ITERATIONS:
            workers = 1
    if not problem.items or not problem.vehicles:
        return Result(evaluate(problem, []), Statistics())
    if progress:
        progress(Progress("compiling"))
    compile_search(options)
    translator = Translator(problem, pack(problem))
    instance = pack(_shrunk(problem, shrink)) if shrink else translator.instance
    tours = translator.itineraries(usable_routes(problem, initial)) if initial else []
    task = Task(instance, options, seed, time_limit, iterations, tours)
    observer = Observer(instance, progress, stop=stop or threading.Event())
    if checkpoint:
        observer.save = lambda candidate: checkpoint(translator.plan(candidate))
    try:
        if address is None and (workers or usable_cores()) == 1:
            best = run_solo(task, observer)
        else:
            from tdvrp.parallel.run import run_parallel

            best = run_parallel(task, observer, cooperation, workers, address)
    except LockError as error:
        name = problem.vehicles[error.args[0]].id
        raise InputError(f"vehicle {name}: no feasible tour begins with its locked stops") from None
    return Result(_with_paths(problem, translator.plan(best)), observer.statistics)


def _require_limits(**numbers: float | None) -> None:
    for name, value in numbers.items():
        if value is not None:
            checked(value, float if name in ("time_limit", "shrink") else int, name)
    if numbers["workers"] == 0:
        raise InputError("workers=0: expected at least 1")


def _shrunk(problem: Problem, error: float) -> Problem:
    from tdvrp.model.travel.shrink import shrink

    return shrink(problem, error)


def _with_paths(problem: Problem, plan: Plan) -> Plan:
    if getattr(problem, "roads", None) is None:
        return plan
    from tdvrp.roads.paths import add_paths

    return add_paths(problem, plan)
