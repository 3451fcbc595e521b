"""The built-in destroy and repair operators, which are written just as a user's own are."""

from collections.abc import Callable
from typing import Any

import numba

from tdvrp.kernels.compiler.cache import cached
from tdvrp.operators.plugins.view import PlanView


def _compiled(function: Callable[..., None]) -> Any:
    with cached():
        return numba.njit(cache=True)(function)


@_compiled
def strings(plan: PlanView, removed: float = 10.0, longest: float = 10.0) -> None:
    """Strings of stops from nearby tours (Christiaens and Vanden Berghe)."""
    plan.remove_strings(removed, longest)


@_compiled
def related(plan: PlanView, most: int = 20) -> None:
    """An item and some of its nearest friends (after Shaw)."""
    seed = plan.seed()
    plan.remove(plan.item(seed))
    for action in plan.friends(seed)[: plan.below(max(most, 1))]:
        plan.remove(plan.item(action))


@_compiled
def random(plan: PlanView, most: int = 20) -> None:
    """Items from anywhere (Ropke and Pisinger)."""
    for _ in range(1 + plan.below(max(most, 1))):
        plan.remove(plan.below(plan.item_count()))


@_compiled
def greedy(plan: PlanView) -> None:
    """Insert each item at its best place, in one of several orders (as string removal does)."""
    plan.insert_greedily()


@_compiled
def regret(plan: PlanView) -> None:
    """Insert the waiting items by average regret (paper, section 4.2)."""
    plan.insert_by_regret()


DESTROY = {"strings": strings, "related": related, "random": random}
REPAIR = {"greedy": greedy, "regret": regret}
