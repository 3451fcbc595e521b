"""The plan of routes that come without times, and whose breaks were placed tour by tour."""

from collections.abc import Sequence
from dataclasses import replace

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.together.timing import timed_together
from tdvrp.checker.tours import retimed
from tdvrp.formats.plans.stops_table.routes import best_timetable
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.step import PLACED


def evaluate_linked(problem: Problem, routes: Sequence[Route]) -> Plan:
    """Return the checked plan. Breaks and charges move if waiting for linked stops calls for it."""
    plan = evaluate(problem, routes)
    if not (plan.violations and linked_steps(problem)):
        return plan

    def placed_anew(route: Route) -> Route:
        work = [step for step in route.steps if step.action not in PLACED]
        return best_timetable(problem, replace(route, steps=work)) or retimed(problem, route)

    other = evaluate(problem, timed_together(problem, routes, placed_anew))
    return other if len(other.violations) < len(plan.violations) else plan
