"""The search that directs the workers.

It runs the stages of an ordinary search, so a run cools and dissolves tours in the same way with
any number of workers. But it takes no steps itself: whenever a stage yields, the scheme lets the
workers walk for a round at the master's temperature, and then moves the master to their result.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf
from typing import cast

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.parallel.worker.jobs import Annealing
from tdvrp.parallel.worker.packed_tours import position_of, stand_at
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.mix import Mix
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.search import Search
from tdvrp.search.stages.coolings import Harvest
from tdvrp.search.state.candidate import Candidate, Itinerary
from tdvrp.search.state.scales import survey

ROAMING_SHARE = 0.015
"""Of the budget, for a round in which walks make excursions. Each must end within its round."""


class _NoSteps:
    def step(self, most: float) -> None:
        """The workers have done the walking."""


class MasterSearch(Search):
    """Whoever drives one of its stages plays a round at each yield, and tells it to `move`."""

    def __init__(self, instance: Instance, options: Operators) -> None:
        super().__init__(instance, options, 0)
        self.mix = cast(Mix, _NoSteps())
        self.excursions.options = replace(options.excursions, iterations=0)  # the workers' business
        self.harvest: Harvest | None = None
        self._has_friends = False

    def begin(self, tours: Sequence[Itinerary] = ()) -> None:
        """Stand at a plan that a worker has made."""
        if not self._has_friends:
            survey(self.walk, self.options.insertion)
            self._has_friends = True
        stand_at(self.walk, tours)

    def construct(self, budget: Budget, initial: Sequence[Itinerary] = ()) -> Iterator[None]:
        """The workers have constructed `initial`."""
        self.begin(initial)
        yield from ()

    def improve(self, budget: Budget, hot: float) -> Iterator[None]:
        """Cool once, unless the scheme has set a `harvest` and there is time for more."""
        if self.harvest and (cycles := (yield from self.try_out(budget, hot))) > 1:
            yield from self.cycle(budget, hot, cycles, self.harvest)
        else:
            yield from self.anneal(budget, 1.0, hot, self.options.acceptance.cold)

    def move(self, tours: Sequence[Itinerary]) -> Candidate:
        """Go to these tours, and return them as a priced plan."""
        stand_at(self.walk, tours)
        return position_of(self.walk)

    def completed(self, plan: Candidate, budget: Budget) -> Candidate:
        """The best plan of a run, with whatever unserved items still fit into it."""
        self.begin(plan.tours)
        for _ in self.finish(budget):
            pass
        return self.best

    @property
    def annealing(self) -> Annealing:
        """What the workers' walks are to accept."""
        walk, best, weight = self.walk, self.walk.best, self.instance.tour_weight
        is_comparable = best.missing == walk.solution.missing and not walk.pressure
        known_best = best.cost - weight * best.tours if is_comparable else inf
        pressing = walk.pressure, walk.urgency, walk.pressed_level
        return Annealing(walk.temperature, walk.step.progress, *pressing, known_best)

    @property
    def whole(self) -> PlanPart:
        """The plan at which it stands."""
        walk, instance = self.walk, self.instance
        items = np.flatnonzero(instance.wanted)
        fleet = np.array([vehicle.count for vehicle in instance.vehicles])
        penalties = walk.penalties[items] if walk.pressure > 0.0 else None
        return PlanPart(position_of(walk).tours, items, fleet, walk.solution.tour_limit, penalties)

    def sibling(self, plan: Candidate) -> "MasterSearch":
        """Another master, with room for little more than this plan's tours."""
        room = min(self.instance.max_tours, 2 * len(plan.tours) + plan.missing + 8)
        return MasterSearch(self.instance.replace(max_tours=room), self.options)


def scaled(budget: Budget, workers: int) -> Budget:
    """The budget of one walk that this many workers share."""
    return replace(budget, iterations=budget.iterations and workers * budget.iterations)
