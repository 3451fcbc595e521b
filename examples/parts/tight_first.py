"""Remove the stop with the least slack in a tour, and its nearest friends."""

from numba import njit

from tdvrp.plugins import RELOAD, PlanView


@njit(cache=True)
def destroy(plan: PlanView, most: int = 15) -> None:
    seed = plan.seed()
    tour = plan.tour_of(seed)
    if tour >= 0:
        tightest = plan.actions(tour)[plan.slack(tour).argmin()]
        if tightest != RELOAD:
            seed = tightest
    plan.remove(plan.item(seed))
    for action in plan.friends(seed)[: plan.below(most)]:
        plan.remove(plan.item(action))
