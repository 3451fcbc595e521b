"""Remove the stops at both ends of a leg that traffic slows down, and their nearest friends.

Elsewhere in a tour, or in another, they may be reached before or after the rush hour.
"""

import numpy as np
from numba import njit

from tdvrp import Problem
from tdvrp.plugins import RELOAD, PlanView


def setup(problem: Problem) -> np.ndarray:
    """Some times across the shifts. The quickest drive at any of them counts as free of traffic."""
    shifts = np.array([vehicle.shift for vehicle in problem.vehicles])
    return np.linspace(shifts.min(), shifts.max(), 5)


@njit(cache=True)
def destroy(plan: PlanView, data: np.ndarray, most: int = 6) -> None:
    seed = plan.seed()
    ends, number = (seed, seed), plan.tour_of(seed)
    if number >= 0:
        tour, worst = plan.timetable(number), 0.0
        for k in range(1, len(tour.actions)):
            here, there = tour.actions[k - 1], tour.actions[k]
            if here != RELOAD and there != RELOAD:
                takes = plan.travel_time(tour.vehicle, here, there, tour.legs.departures[k])
                free = takes
                for time in data:
                    free = min(free, plan.travel_time(tour.vehicle, here, there, time))
                lost = (takes - free) * plan.random()
                if lost > worst:
                    ends, worst = (here, there), lost
    for end in ends:
        plan.remove(plan.item(end))
        for action in plan.friends(end)[: plan.below(most)]:
            plan.remove(plan.item(action))
