"""The turns at the docks in a `stops.csv`. Its times only suggest their order."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.together.pins import bounded, work_of
from tdvrp.checker.together.queueing import line_of, stays_of
from tdvrp.checker.together.timing import timed_together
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
    """Return the plan in the suggested order, or else first come, first served.

    A table has whole seconds, so its times may lie just before or just after those that fit.
    """
    half, plans = problem.hour / 7200, []
    suggested = ([_shifted(route, by) for route in routes] for by in (0.0, half, -half))
    for each in chain(suggested, [[with_turns(problem, route, ()) for route in routes]]):
        plans.append(evaluate(problem, timed_together(problem, each)))
        if not plans[-1].violations:
            break
    return min(plans, key=lambda plan: len(plan.violations))


def _shifted(route: Route, by: float) -> Route:
    waits = ((k, step) for k, step in enumerate(work_of(route)) if step.not_after == LARGEST)
    return bounded(route, {k: (step.not_before + by, LARGEST) for k, step in waits})
