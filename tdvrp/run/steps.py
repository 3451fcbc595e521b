"""Small steps on the way to the search and back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.tours import retimed
from tdvrp.model.objective import rank
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut, has_splits
from tdvrp.search.config.rule import as_rules

Back = Callable[[Plan], Plan]
"""Turns a plan of a derived problem into one of the problem that it was derived from."""


def with_rules(problem: Problem, entries: Mapping[str, Any]) -> Problem:
    """The problem with a `Rule` for each of its own rules, and for those of `operators.rules`."""
    rules = as_rules(problem.rules) | as_rules(entries, "operators.rules")
    return problem if rules == problem.rules else replace(problem, rules=rules)


def rest_of_day(problem: Problem, initial: Plan | None) -> tuple[Problem, Plan | None, Back]:
    """What is left to plan, the plan to start from, and how to put the past before a plan."""
    if problem.status is None:
        return _with_matrices(problem), initial, lambda plan: plan
    from tdvrp.day.day import Day

    day = Day.of(problem, initial)
    return _with_matrices(day.remaining), day.start_from(initial), day.whole


def in_shares(
    problem: Problem, initial: Plan | None, is_under_way: bool
) -> tuple[Problem, Problem, Back]:
    """The problem as the initial plan cuts it, the same with room to cut anew, and the way back."""
    if not has_splits(problem):
        return problem, problem, lambda plan: plan
    from tdvrp.model.shares.room import soundly_cut, with_spare_parts
    from tdvrp.run.shares import tidied

    problem, earlier = soundly_cut(as_cut(problem, initial)), initial if is_under_way else None
    return problem, with_spare_parts(problem), lambda plan: tidied(problem, plan, earlier)


def no_worse(problem: Problem, found: Plan, initial: Sequence[Route]) -> Plan:
    """The search's plan, or the initial routes if they are better.

    The search prices tours by an upper bound, so its best can be dearer than where it began.
    """
    if not initial or _serves_more(problem, found, initial):
        return found

    def is_better(plan: Plan) -> bool:
        return not plan.violations and rank(problem, plan).beats(rank(problem, found))

    before = evaluate(problem, initial)
    if is_better(before) and any(vehicle.breaks for vehicle in problem.vehicles):
        # It may be cheaper only for unpaid breaks that are not due.
        before = evaluate(problem, [retimed(problem, route) for route in initial])
    return before if is_better(before) else found


def with_paths(problem: Problem, plan: Plan) -> Plan:
    """The plan with the roads that it drives, if the problem has a map."""
    if problem.roads is None:
        return plan
    from tdvrp.roads.driven.paths import add_paths

    return add_paths(problem, plan)


def _with_matrices(problem: Problem) -> Problem:
    """The problem with the rows and columns of added places joined to its matrices."""
    if not (problem.travel.source and problem.travel.source.is_exact):
        return problem
    from tdvrp.large.legs import with_travels

    return with_travels(problem, lambda own: own.source.whole() if own.source else own)


def _serves_more(problem: Problem, plan: Plan, routes: Sequence[Route]) -> bool:
    """Whether the plan has a required item that the routes lack. Judging those would take long."""
    steps = (step for route in routes for step in route.steps if step.action in SERVICES)
    known = {problem.items[step.index].id for step in steps}
    gained = {stop.item for tour in plan.tours for stop in tour.stops} - known
    return any(i.id in gained and i.penalty is None and not i.group for i in problem.items)
