"""Several coolings in one search, between which the tours that it has met are recombined.

Beyond some thousand iterations for each item, a slower cooling gains little, while each new one
ends in another valley. Their tours often fit together into a plan better than any of them.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Cycles
from tdvrp.search.recombination.bundles import bundled, may_recombine
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.recombination.partitioning import recombine
from tdvrp.search.recombination.pool import POOLED_STOPS, TourPool
from tdvrp.search.state.candidate import best_of, current_of, load

_LEAST_SECONDS = 0.02
_SAFE_SECONDS = 60.0  # with this much left, a limit on nodes is enough, and keeps a run repeatable


def count_cycles(walk: Walk, options: Cycles, iterations: float) -> int:
    """Return how many coolings fit into these iterations; 0 for one without recombining."""
    used, instance = walk.solution.used, walk.solution.instance
    stops = (1.0 - instance.plan_rules.splits.idle_share) * len(walk.actions)
    if used < 3 or not may_recombine(instance) or stops > POOLED_STOPS * used:
        return 0
    cycle = max(options.iterations_per_item * stops, 1)
    return min(int(iterations / cycle), options.most)


class Harvest(Protocol):
    """Gathers the tours that the coolings meet, and recombines them."""

    def note(self) -> None:
        """Add the walk's present tours to the pool."""

    def reap(self, budget: Budget, share: float) -> Iterator[None]:
        """Go to the best plan of the noted tours that this share of a time limit can find."""


class OwnHarvest:
    """The `Harvest` of a walk that takes its own steps."""

    def __init__(self, walk: Walk) -> None:
        self.walk, self.pool = walk, TourPool()

    def note(self) -> None:
        """Add the walk's present tours to the pool."""
        self.pool.add(bundled(self.walk.solution.instance, current_of(self.walk).tours))

    def reap(self, budget: Budget, share: float) -> Iterator[None]:
        """Move the walk to the best plan that set partitioning finds in the pool."""
        instance, best = self.walk.solution.instance, best_of(self.walk).tours
        seconds = None
        if budget.seconds is not None:
            left = budget.seconds - budget.elapsed
            if budget.iterations is None or left < _SAFE_SECONDS:
                seconds = min(share * budget.seconds, 0.5 * left)
        if not best or (seconds is not None and seconds < _LEAST_SECONDS):
            return
        fleet = np.array([vehicle.count for vehicle in instance.vehicles])
        whole = PlanPart(best, np.flatnonzero(instance.wanted), fleet, instance.max_tours)
        self.pool.add(bundled(instance, best))
        load(self.walk, recombine(instance, whole, self.pool.tours, seconds))
        yield
