"""Several coolings in one search, between which the tours that it has met are recombined.

Beyond some thousand iterations for each item, a slower cooling gains little, while each new one
ends in another valley. Their tours often fit together into a plan better than any of them.
"""

import numpy as np

from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Cycles
from tdvrp.search.recombination.part import Part
from tdvrp.search.recombination.partitioning import recombine
from tdvrp.search.recombination.pool import POOLED_STOPS, TourPool
from tdvrp.search.state.candidate import best_of, load

_LEAST_SECONDS = 0.02
_SAFE_SECONDS = 60.0  # with this much left, a limit on nodes is enough, and keeps a run repeatable


def count_cycles(walk: Walk, options: Cycles, iterations: float) -> int:
    """For a run of about this many iterations; 0 if it should cool once and not recombine."""
    used = walk.solution.used
    if (
        used < 3
        or walk.solution.instance.plan_rules.has_groups
        or len(walk.actions) > POOLED_STOPS * used
    ):
        return 0
    cycle = max(options.iterations_per_item * len(walk.actions), 1)
    return min(int(iterations / cycle), options.most)


def recombine_best(walk: Walk, pool: TourPool, budget: Budget, share: float) -> None:
    """Stand at the best plan of the pool's tours that this share of a time limit can find."""
    instance, best = walk.solution.instance, best_of(walk).tours
    seconds = None
    if budget.seconds is not None:
        left = budget.seconds - budget.elapsed
        if budget.iterations is None or left < _SAFE_SECONDS:
            seconds = min(share * budget.seconds, 0.5 * left)
    if not best or (seconds is not None and seconds < _LEAST_SECONDS):
        return
    fleet = np.array([vehicle.count for vehicle in instance.vehicles])
    whole = Part(best, np.flatnonzero(instance.wanted), fleet, instance.max_tours)
    pool.add(best)
    load(walk, recombine(instance, whole, pool.tours, seconds))
