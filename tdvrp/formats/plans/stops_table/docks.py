"""The turns at the docks in a `stops.csv`. Its times only suggest their order."""

from collections.abc import Sequence
from dataclasses import replace

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.together.pins import bounded, work_of
from tdvrp.checker.together.queueing import line_of, stays_of
from tdvrp.checker.together.timing import timed_together
from tdvrp.checker.tours import tour_of
from tdvrp.model.docks import without_dock_pins
from tdvrp.model.parts.units import ANY_TIME, LARGEST
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem


def with_turns(problem: Problem, route: Route, times: Sequence[float | None]) -> Route:
    """Return the route that waits at docks for these times of its start and its work, if any."""
    free = replace(route, steps=without_dock_pins(problem, route.steps), start=None)
    work, free = work_of(free), bounded(free, {0: ANY_TIME})
    docked = stays_of(line_of(problem, free)) if len(times) == len(work) else {}
    stated = {k: time for k in docked if (time := times[k]) is not None}
    return bounded(
        free, {k: (t, LARGEST) for k, t in stated.items() if k == 0 or not work[k].is_pinned}
    )


def best_in_turns(problem: Problem, routes: Sequence[Route]) -> Plan:
    """Return the plan in the suggested order, or else first come, first served."""
    plan = evaluate(problem, timed_together(problem, [_unrounded(problem, r) for r in routes]))
    if not plan.violations:
        return plan
    other = evaluate(problem, [with_turns(problem, route, ()) for route in routes])
    return other if len(other.violations) < len(plan.violations) else plan


def _unrounded(problem: Problem, route: Route) -> Route:
    """Return the route with the earliest valid times that a table's whole seconds may stand for."""
    waits = {k: s.not_before for k, s in enumerate(work_of(route)) if s.not_after == LARGEST}
    half = problem.hour / 7200
    options = (
        bounded(route, {k: (time + by, LARGEST) for k, time in waits.items()})
        for by in (-half, 0.0, half)
    )
    return next((each for each in options if not tour_of(problem, each)[1]), route)
