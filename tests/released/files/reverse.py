"""Drive a random part of a tour backwards."""

from tdvrp.plugins import PlanView


def step(plan: PlanView) -> None:
    if plan.tour_count() > 0:
        tour = plan.below(plan.tour_count())
        actions = plan.actions(tour).tolist()
        first, last = sorted(plan.below(len(actions) + 1) for _ in range(2))
        actions[first:last] = reversed(actions[first:last])
        plan.replace_tour(tour, plan.vehicle(tour), actions)
