"""Each item is served at most once, by roads that exist."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.wording import place_id


def _plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    steps = Counter(step[:2] for route in routes for step in route.steps if step.action in SERVICES)
    for (action, index), times in steps.items():
        if times > 1:
            yield f"The {action} of {problem.items[index].id} is planned {times} times."
    for index in sorted({index for _, index in steps}):
        item = problem.items[index].id
        if item in problem.unreachable:
            yield f"{item} is planned, but is out of reach: {problem.unreachable[item]}"


def _missing_roads(line: Timeline) -> Iterator[str]:
    problem = line.driver.problem
    for before, visit in pairwise(line.visits):
        if not visit.leg.curve.xs and before.place != visit.place:
            ends = place_id(problem, before.place), place_id(problem, visit.place)
            yield "there is no road from {} to {}".format(*ends)


RULE = RuleChecks(plan_faults=_plan_faults, time_faults=_missing_roads)
