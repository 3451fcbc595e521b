"""When workers note the tours that they meet, and when one gets them to recombine.

The noted tours go into a pool. A few times late in a run, or after each of its cycles, a job comes
with the pool's tours that lie within its part, and its worker first solves a set partitioning
problem over them.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Improve, Outcome
from tdvrp.parallel.worker.packed_tours import PackedTours
from tdvrp.search.budget import Budget
from tdvrp.search.recombination.bundles import bundled
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.recombination.pool import TourPool
from tdvrp.search.state.candidate import Itinerary

_ROUND_SHARE = 0.04  # of the budget
_OPENS, _FIRST, _LAST = 0.25, 0.6, 0.94  # shares of the budget
_NOTED_IN_A_ROUND = 600  # tours, by all workers


class Recombining(TourPool):
    """The pool of a run, with the times at which it is recombined.

    As a master's `Harvest`, it follows the cycles instead of these times.
    """

    def __init__(self, rounds: Rounds, recombinations: int) -> None:
        super().__init__()
        self.rounds, self.share = rounds, _ROUND_SHARE  # of the budget, for a round that recombines
        self._due = np.linspace(_LAST, _FIRST, recombinations).tolist()
        self._noted_round = -1

    def note(self) -> None:
        """See `Harvest`."""
        self._due, self._noted_round = [], self.rounds.count

    def reap(self, budget: Budget, share: float) -> Iterator[None]:
        """See `Harvest`."""
        self._due, self.share = [0.0], share / 2
        yield

    def samples(self, tours: int) -> int:
        """How many plans each worker should note, if together they hold this many tours."""
        is_open = self._due and self.rounds.used >= _OPENS
        is_asked = self._noted_round == self.rounds.count
        return max(_NOTED_IN_A_ROUND // max(tours, 1), 1) if is_open or is_asked else 0

    def collect(self, outcomes: Sequence[Outcome | None]) -> None:
        """Add what a round has met."""
        for outcome in outcomes:
            if outcome and outcome.seen:
                self.add([*outcome.seen, *bundled(self.rounds.task.instance, outcome.best.tours)])

    def is_due(self) -> bool:
        """Whether the next round should recombine. Each time that is due is told once."""
        waiting = [share for share in self._due if share > self.rounds.used]
        due, self._due = len(waiting) < len(self._due), waiting
        return due and bool(self._tours)

    def offered_to(self, job: Improve) -> Improve:
        """The job, with the tours that it may recombine."""
        return replace(job, pool=PackedTours(self._within(job.part)))

    def _within(self, part: PlanPart) -> list[Itinerary]:
        instance, tours = self.rounds.task.instance, self.tours
        inside = np.zeros(instance.item_count + 1, bool)
        inside[part.items] = inside[-1] = True  # a reload's item is -1
        items = instance.actions["item"][np.concatenate([tour.actions for tour in tours])]
        firsts = np.cumsum([0, *(len(tour.actions) for tour in tours[:-1])])
        return [tours[k] for k in np.flatnonzero(np.logical_and.reduceat(inside[items], firsts))]
