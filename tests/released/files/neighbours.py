"""Take out an item and its nearest friends, and reinsert them."""

from typing import NamedTuple

from numba import njit

from tdvrp.plugins import PlanView


class Parameters(NamedTuple):
    friends: int = 8


@njit(cache=True)
def step(plan: PlanView, parameters: Parameters) -> None:
    seed = plan.below(plan.item_count())
    for action in plan.friends(seed)[: 1 + plan.below(parameters.friends)]:
        plan.reinsert(plan.item(action))
    plan.reinsert(seed)
