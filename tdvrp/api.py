"""The public functions: read a problem, solve it, check a plan."""

import math
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.cores import usable_cores
from tdvrp.day.checking import check
from tdvrp.day.locking import usable_routes
from tdvrp.errors import InputError
from tdvrp.large.choice import goes_in_parts
from tdvrp.model.packing.instance import pack
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.validation.problem import validate
from tdvrp.parallel.options import Parallel
from tdvrp.punctuality.planning import plan_on_time
from tdvrp.punctuality.rounds import Rounds
from tdvrp.search.config.options import Effort, Operators
from tdvrp.search.config.parts import embed_files
from tdvrp.search.config.presets import checked, resolve
from tdvrp.search.observer import Observer
from tdvrp.search.parts import compile_search, rules_of
from tdvrp.search.request import Request
from tdvrp.search.solo import Task, run_solo
from tdvrp.search.stages.warm_start import LockError
from tdvrp.search.state.translation import Translator
from tdvrp.search.statistics import Progress, Snapshot, Statistics

if TYPE_CHECKING:
    from tdvrp.search.state.own_rules import OwnRules

__all__ = [
    "Result",
    "check",
    "read",
    "read_plan",
    "solve",
    "write_plan",
    "write_problem",
    "write_results",
]

Preset = str | Mapping[str, Any]

_BRIEF_ITERATIONS = 50_000  # one worker does these in less time than Ray takes to start


@dataclass(frozen=True)
class Result:
    """A plan that has passed the checker, and how the search went."""

    plan: Plan
    statistics: Statistics


def read(
    path: str | os.PathLike[str],
    *,
    rounding: str | None = None,
    map: str | os.PathLike[str] | None = None,
) -> Problem:
    """Read a problem file, a benchmark instance or VROOM's JSON, as recognised from the content.

    `rounding` replaces a benchmark format's own rounding of legs. `map` is an OpenStreetMap file,
    for a VROOM file that has coordinates alone.
    """
    from tdvrp.formats.detect import read_problem

    return read_problem(Path(path), rounding=rounding, map_file=None if map is None else Path(map))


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
    from tdvrp.report import folder as report

    lines = None
    if problem.roads is not None:
        from tdvrp.roads.paths import streets

        lines = streets(problem, plan)
    report.write_results(problem, plan, folder, statistics, lines)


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
    cluster. `initial` is a plan to start from, perhaps of an earlier form of the problem. `shrink`
    lets the search use travel times that are simpler, and longer by at most this share.

    With `on_time`, such as 0.95, every stop is to start within its window with that chance.

    `progress` hears how the run stands, `checkpoint` gets the best plan every few seconds, and
    setting `stop` ends the run with the best plan so far. `on_best` hears of each new best plan,
    with a function that builds it. Every `trace` iterations a snapshot joins the statistics'
    `trajectory`, and goes to `on_trace`.
    """
    time_limit = checked(time_limit, float | None, "time_limit")
    iterations = checked(iterations, int | None, "iterations")
    workers, seed = checked(workers, int | None, "workers"), checked(seed, int, "seed")
    shrink = checked(shrink, float | None, "shrink") or 0.0
    trace = checked(trace, int | None, "trace") or 0
    if on_trace and not trace:
        raise InputError("on_trace needs `trace`, the iterations from one call to the next")
    if workers == 0:
        raise InputError("workers=0: expected at least 1")
    options, work = resolve(Operators, "operators", operators), resolve(Effort, "effort", effort)
    options = embed_files(options)
    cooperation = embed_files(resolve(Parallel, "parallel", parallel), "parallel")
    validate(problem)
    if initial is not None and not isinstance(initial, Plan):
        raise InputError(f"initial={initial!r}: expected a Plan, such as `read_plan` returns")
    asked, driven = problem, initial
    rules = _own_rules(problem, options, shrink)
    problem, initial, whole = _rest_of_day(problem, initial)
    if time_limit is None and iterations is None:
        iterations, options = work.iterations(len(problem.items)), work.bounding(options)
        if workers is None and address is None and iterations < _BRIEF_ITERATIONS:
            workers = 1
    if not problem.items or not problem.vehicles:
        return Result(whole(evaluate(problem, [])), Statistics())
    if (on_time := checked(on_time, float | None, "on_time")) is not None:
        rounds = Rounds(options, time_limit, iterations, progress, stop)
        same = partial(solve, seed=seed, parallel=parallel, shrink=shrink, stop=stop)
        same = partial(same, workers=workers, address=address)
        plan = plan_on_time(asked, on_time, same, rounds, driven, checkpoint)
        return Result(_with_paths(asked, plan), rounds.statistics)
    if progress:
        progress(Progress("compiling"))
    compile_search(options)
    request = Request(
        options=options,
        seed=seed,
        time_limit=time_limit,
        iterations=iterations,
        workers=workers,
        address=address,
        initial=usable_routes(problem, initial) if initial else [],
        progress=progress,
        checkpoint=checkpoint and (lambda plan: checkpoint(whole(plan))),
        stop=stop or threading.Event(),
        shrink=shrink,
        trace=trace,
        on_trace=on_trace,
        on_best=on_best and (lambda state, plan: on_best(state, lambda: whole(plan()))),
    )
    try:
        if goes_in_parts(problem, request, cooperation):
            plan, statistics = _solve_in_parts(problem, request)
        else:
            plan, statistics = _solve_whole(problem, request, cooperation, rules)
    except LockError as error:
        name = problem.vehicles[error.args[0]].id
        raise InputError(f"vehicle {name}: no feasible tour begins with its locked stops") from None
    _end_history(statistics, plan)
    return Result(whole(_with_paths(problem, plan)), statistics)


def _solve_whole(
    problem: Problem, request: Request, cooperation: Parallel, rules: "OwnRules | None"
) -> tuple[Plan, Statistics]:
    translator = _translator(problem, request, rules)
    instance = pack(_shrunk(problem, request.shrink)) if request.shrink else translator.instance
    limits, tours = (
        (request.time_limit, request.iterations),
        translator.itineraries(request.initial),
    )
    task = Task(instance, request.options, request.seed, *limits, tours, request.trace)
    observer = Observer(instance, request.progress, stop=request.stop, on_trace=request.on_trace)
    if (on_best := request.on_best) is not None:
        observer.on_best = lambda state, best: on_best(state, lambda: translator.plan(best()))
    if (checkpoint := request.checkpoint) is not None:
        observer.save = lambda candidate: checkpoint(translator.plan(candidate))
    if request.address is None and (request.workers or usable_cores()) == 1:
        best = run_solo(task, observer)
    else:
        from tdvrp.parallel.run import run_parallel

        best = run_parallel(task, observer, cooperation, request.workers, request.address)
    return _no_worse(
        translator.plan(best), request, translator.evaluate, problem
    ), observer.statistics


def _translator(problem: Problem, request: Request, rules: "OwnRules | None") -> Translator:
    if problem.travel.source is None or rules or request.shrink:
        return Translator(problem, pack(problem), rules)
    from tdvrp.large.bounded import BoundedTranslator

    return BoundedTranslator(problem, request.initial)


def _solve_in_parts(problem: Problem, request: Request) -> tuple[Plan, Statistics]:
    from tdvrp.large.solving import solve_in_parts

    plan, statistics = solve_in_parts(problem, request)
    return _no_worse(plan, request, partial(evaluate, problem), problem), statistics


def _own_rules(problem: Problem, options: Operators, shrink: float) -> "OwnRules | None":
    """A user's rule must see whole tours, at the times that the plan will have."""
    rules = rules_of(options)
    if rules and problem.status is not None:
        raise InputError("operators.rules: a rule of your own cannot judge a day that is under way")
    if rules and rules.timed and shrink:
        raise InputError(f"shrink={shrink}: a timed rule of your own needs the exact travel times")
    return rules


def _rest_of_day(
    problem: Problem, initial: Plan | None
) -> tuple[Problem, Plan | None, Callable[[Plan], Plan]]:
    """What is left to plan, the plan to start from, and how to put the past before a plan."""
    if problem.status is None:
        return problem, initial, lambda plan: plan
    from tdvrp.day.day import Day

    day = Day.of(problem, initial)
    return day.remaining, day.start_from(initial), day.whole


def _no_worse(
    plan: Plan, request: Request, judge: Callable[[Sequence[Route]], Plan], problem: Problem
) -> Plan:
    """The search prices tours by an upper bound, so its best can be dearer than where it began."""
    if not request.initial or _serves_more(problem, plan, request.initial):
        return plan
    before = judge(request.initial)
    left_out = [
        {each.item for each in one.unserved if each.penalty is None} for one in (before, plan)
    ]
    more_tours = problem.tours_first and len(before.tours) > len(plan.tours)
    fewer_tours = problem.tours_first and len(before.tours) < len(plan.tours)
    if before.violations or left_out[0] != left_out[1] or more_tours:
        return plan
    return before if fewer_tours or before.cost < plan.cost - 1e-9 * abs(plan.cost) else plan


def _serves_more(problem: Problem, plan: Plan, routes: Sequence[Route]) -> bool:
    """Whether the plan has a required item that the routes lack. Judging those would take long."""
    steps = (step for route in routes for step in route.steps if step.action in SERVICES)
    known = {problem.items[step.index].id for step in steps}
    gained = {stop.item for tour in plan.tours for stop in tour.stops} - known
    return any(i.id in gained and i.penalty is None and not i.group for i in problem.items)


def _end_history(statistics: Statistics, plan: Plan) -> None:
    """Let the curve end at the plan's cost, which the best schedules may have lowered."""
    last = statistics.history[-1] if statistics.history else None
    if last is not None and last.cost is not None and not math.isclose(last.cost, plan.cost):
        statistics.history.append(replace(last, cost=plan.cost, tours=len(plan.tours)))


def _shrunk(problem: Problem, error: float) -> Problem:
    from tdvrp.model.travel.shrink import shrink

    return shrink(problem, error)


def _with_paths(problem: Problem, plan: Plan) -> Plan:
    if getattr(problem, "roads", None) is None:
        return plan
    from tdvrp.roads.paths import add_paths

    return add_paths(problem, plan)
