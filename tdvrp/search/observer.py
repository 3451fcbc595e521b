"""What a run tells its caller as it goes: progress, checkpoints and its history."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from tdvrp.kernels.instance import Instance
from tdvrp.search.budget import Budget
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.statistics import Progress, Statistics

_REPORT_SECONDS = 0.1
_SAVE_SECONDS = 5.0


class Standing(NamedTuple):
    """The best solution in figures, as a `Candidate` has them."""

    missing: int
    cost: float
    tours: int


@dataclass
class Observer:
    """Call `observe` as often as is convenient; it decides when there is something to say."""

    instance: Instance
    progress: Callable[[Progress], None] | None = None
    save: Callable[[Candidate], None] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    statistics: Statistics = field(default_factory=Statistics)
    _reported: float = -inf
    _saved: float = -inf
    _saved_standing: Standing | None = None

    def announce(self, phase: str) -> None:
        """A phase before the search."""
        if self.progress:
            self.progress(Progress(phase))

    def is_due(self, budget: Budget) -> bool:
        """Whether `observe` would report now."""
        return budget.elapsed - self._reported >= _REPORT_SECONDS

    def observe(
        self, budget: Budget, work: float, standing: Standing, best: Callable[[], Candidate]
    ) -> None:
        """Report the standing, and save the `best` candidate if it is time to."""
        now = self._reported = budget.elapsed
        self.report(budget, work, standing)
        left = budget.seconds_left(work)
        is_time = now - self._saved >= _SAVE_SECONDS and now >= 1.0 and (left is None or left > 1.0)
        if self.save and is_time and standing != self._saved_standing:
            self._saved, self._saved_standing = now, standing
            self.save(best())

    def report(self, budget: Budget, work: float, standing: Standing) -> None:
        """Tell the caller, and add to the history if the best solution has changed."""
        instance, statistics = self.instance, self.statistics
        excluded = ~instance.wanted & instance.plan_rules.counts
        state = Progress(
            phase="searching",
            seconds=budget.elapsed,
            seconds_left=budget.seconds_left(work),
            iterations=round(work),
            cost=standing.cost
            - standing.tours * instance.tour_weight
            + float(instance.penalties[excluded & ~instance.required].sum()),
            tours=standing.tours,
            unserved=standing.missing + int((excluded & instance.required).sum()),
        )
        statistics.iterations, statistics.seconds = state.iterations, state.seconds
        last = statistics.history[-1] if statistics.history else None
        if last is None or (last.cost, last.unserved) != (state.cost, state.unserved):
            statistics.history.append(state)
        if self.progress:
            self.progress(state)
