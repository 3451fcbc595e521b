"""The parts of a split item: they add up to it, in the amounts and the visits that it allows."""

from collections.abc import Iterator, Sequence

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import parts_by_order
from tdvrp.model.shares.room import amounts_of
from tdvrp.model.shares.terms import terms_of


def _plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    if not (orders := parts_by_order(problem)):
        return
    served = {step.index for route in routes for step in route.steps if step.action in SERVICES}
    for order, indices in orders.items():
        if parts := [problem.items[index] for index in indices if index in served]:
            terms = terms_of(parts[0])
            yield from (f"{order} {fault}." for fault in terms.faults(amounts_of(parts, terms)))


RULE = RuleChecks(plan_faults=_plan_faults)
