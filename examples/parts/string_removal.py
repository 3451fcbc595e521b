"""String removal (Christiaens and Vanden Berghe) as a compiled destroy operator."""

from numba import njit

from tdvrp.plugins import RELOAD, PlanView


@njit(cache=True)
def destroy(plan: PlanView, removed: float = 10.0, longest: float = 10.0) -> None:
    longest = min(longest, plan.item_count() / max(plan.tour_count(), 1))
    strings = 1 + int(plan.random() * (4.0 * removed / (1.0 + longest) - 1.0))
    seed = plan.seed()
    friends, ruined = plan.friends(seed), [-1]
    for k in range(-1, len(friends)):
        action = seed if k < 0 else friends[k]
        tour = plan.tour_of(action)
        if tour < 0:
            plan.remove(plan.item(action))  # an unserved item gets another try
        elif tour not in ruined:
            ruined.append(tour)
            cut(plan, tour, plan.position(action), longest)
            if len(ruined) > strings:
                break


@njit(cache=True)
def cut(plan: PlanView, tour: int, position: int, longest: float) -> None:
    """Remove a string round a position. Every other string leaves some stops in its middle."""
    actions = plan.actions(tour)
    stops, kept = len(actions), 0
    length = min(1 + int(plan.random() * min(stops, longest + 0.5)), stops)
    if 1 < length < stops and plan.random() < 0.5:
        kept = 1
        while length + kept < stops and plan.random() < 0.9:
            kept += 1
    lowest = max(0, position - length - kept + 1)
    first = lowest + plan.below(min(position, stops - length - kept) - lowest + 1)
    gap = first + 1 + plan.below(max(length - 1, 1))
    for k in range(first, first + length + kept):
        if actions[k] != RELOAD and not gap <= k < gap + kept:
            plan.remove(plan.item(actions[k]))
