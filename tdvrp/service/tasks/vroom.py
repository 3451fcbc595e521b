"""A request in VROOM's JSON, answered with the options of vroom-express."""

import json
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tdvrp.checker.evaluation import evaluate
from tdvrp.errors import InputError
from tdvrp.formats.benchmarks.input import parse_json
from tdvrp.formats.vroom.answer import Json, answer, geometry
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.maps import NoRoadError
from tdvrp.formats.vroom.reader import is_request
from tdvrp.formats.vroom.request import VroomRequest
from tdvrp.formats.vroom.routes import read_routes
from tdvrp.model.plan import Plan
from tdvrp.model.problem import Problem
from tdvrp.service.refusals import ROUTING, RefusalError
from tdvrp.service.tasks.context import Context

MAX_TASKS, MAX_VEHICLES = 5_000, 1_000
_DEEPEST = 5
_ITERATIONS_PER_ORDER = 100
_ITERATIONS_WITH_LIMIT = 1_500
_LEAST_ITERATIONS = 10_000  # but for a handful of orders
_WORTH_WORKERS_SECONDS = 10.0


def solve(context: Context, body: bytes) -> bytes:
    """Return the answer as JSON."""
    began, data = time.perf_counter(), parse_json(body)
    _require_small(data)
    options = Fields(data).part("options")
    checks, search = options.flag("c"), _search_options(context, options)
    try:
        problem = context.read(data | {"options": {"g": False} | options.data})
    except InputError as error:
        if isinstance(error.__context__, NoRoadError):  # the reader has put a name before it
            raise RefusalError(500, str(error), ROUTING) from None
        raise
    assert isinstance(problem.request, VroomRequest)
    loaded = time.perf_counter()
    if checks:
        result, solved = _checked(problem, problem.request, data), time.perf_counter()
    else:
        plan = _planned(context, problem, data, search, loaded - began)
        solved, result = time.perf_counter(), answer(problem.request, _with_paths(problem, plan))
    times = {"loading": loaded - began, "solving": solved - loaded}
    times["routing"] = time.perf_counter() - solved
    result["summary"]["computing_times"] = {key: round(1000 * each) for key, each in times.items()}
    warnings = [each for each in context.solver.warnings_of(problem) if "steps is used" not in each]
    result |= {"warnings": list(map(context.public, warnings))} if warnings else {}
    return json.dumps(result).encode()


def _require_small(data: Mapping[str, Any]) -> None:
    if not is_request(data) or "vehicles" not in data:
        raise InputError("expected VROOM's JSON, with vehicles, and jobs or shipments")
    jobs, shipments, vehicles = (
        len(data[key]) if isinstance(data.get(key), list) else 0
        for key in ("jobs", "shipments", "vehicles")
    )
    counts = [(jobs + 2 * shipments, MAX_TASKS, "tasks"), (vehicles, MAX_VEHICLES, "vehicles")]
    for count, limit, what in counts:
        if count > limit:
            raise RefusalError(413, f"{count:,} {what} are more than the limit of {limit:,}")


def _search_options(context: Context, options: Fields) -> tuple[float | None, float, int]:
    """The seconds, the share of the deepest search, and the workers."""
    seconds, limit = options.data.get("l"), context.settings.max_seconds
    if seconds is not None and (type(seconds) not in (int, float) or not seconds >= 0):
        options.refuse("l", f"must be a number of seconds, not {seconds!r:.40}")
    if seconds is not None and seconds > limit:
        raise RefusalError(413, f"options.l is more than the limit of {limit:g} s")
    depth = 2.0 ** (options.whole("x", _DEEPEST, most=_DEEPEST) - _DEEPEST)
    workers = max(min(options.whole("t", 1), context.settings.cores), 1)
    return seconds, depth, workers if (seconds or 0) >= _WORTH_WORKERS_SECONDS else 1


def _planned(
    context: Context,
    problem: Problem,
    data: Mapping[str, Any],
    search: tuple[float | None, float, int],
    spent: float,
) -> Plan:
    """As in VROOM, `l` includes the loading, and a search that is done ends before it."""
    (seconds, depth, workers), orders = search, len(problem.items)
    iterations = orders * (_ITERATIONS_PER_ORDER if seconds is None else _ITERATIONS_WITH_LIMIT)
    iterations = max(iterations, min(30 * orders**2, _LEAST_ITERATIONS))
    routes = read_routes(problem, {"vehicles": data["vehicles"]})
    return context.solver.solve(
        replace(problem, roads=None),
        time_limit=None if seconds is None else max(seconds - spent, seconds / 2),
        iterations=round(depth * iterations),
        workers=workers if orders >= 100 else 1,
        initial=evaluate(problem, routes) if routes else None,
        stop=context.stop,
    ).plan


def _checked(problem: Problem, request: VroomRequest, data: Mapping[str, Any]) -> Json:
    from tdvrp.formats.vroom.checking import checked_answer

    vehicles = {"vehicles": data["vehicles"]}
    result = checked_answer(request, vehicles)
    if problem.roads is not None:
        plan = _with_paths(problem, evaluate(problem, read_routes(problem, vehicles)))
        driven = [route for route in result["routes"] if any("job" in s for s in route["steps"])]
        for route, tour in zip(driven, plan.tours, strict=True):
            route |= geometry(tour)
    return result


def _with_paths(problem: Problem, plan: Plan) -> Plan:
    if problem.roads is None:
        return plan
    from tdvrp.roads.driven.paths import add_paths

    return add_paths(problem, plan)
