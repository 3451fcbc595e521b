"""Why each unserved item is left out."""

from collections.abc import Sequence

from tdvrp.model.plan import Route, Tour, Unserved
from tdvrp.model.problem import Problem


def explain(
    problem: Problem, routes: Sequence[Route], tours: Sequence[Tour], left_out: Sequence[int]
) -> list[Unserved]:
    """A reason for each of the items `left_out` by `routes`, which `tours` has timed."""
    items = [problem.items[index] for index in left_out]
    return [Unserved(item.id, "no tour carries it", "not_planned", item.penalty) for item in items]
