"""What a run tells its caller as it goes: progress, checkpoints and its history."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf

from tdvrp.kernels.instance import Instance
from tdvrp.search.budget import Budget
from tdvrp.search.gauge import Figures, Standing
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.statistics import Progress, Snapshot, Statistics

_REPORT_SECONDS = 0.1
_SAVE_SECONDS = 5.0
_SAVE_SPACING = 10  # the search goes on for this many times as long as the last save took


@dataclass
class Observer:
    """Call `observe` as often as is convenient; it decides when there is something to say."""

    instance: Instance
    progress: Callable[[Progress], None] | None = None
    save: Callable[[Candidate], None] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    statistics: Statistics = field(default_factory=Statistics)
    on_best: Callable[[Snapshot, Callable[[], Candidate]], None] | None = None
    on_trace: Callable[[Snapshot], None] | None = None
    _reported: float = -inf
    _saved: float = -inf
    _saving_seconds: float = 0.0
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
        left, took = budget.seconds_left(work), self._saving_seconds
        is_time = now >= max(self._saved + max(_SAVE_SECONDS, _SAVE_SPACING * took), 1.0)
        is_time = is_time and (left is None or left > 1.0 + took)
        if self.save and is_time and standing != self._saved_standing:
            self.save(best())
            self._saved, self._saved_standing = budget.elapsed, standing
            self._saving_seconds = self._saved - now

    def trace(self, snapshot: Snapshot) -> None:
        """Add to the trajectory."""
        self.statistics.trajectory.append(snapshot)
        if self.on_trace:
            self.on_trace(snapshot)

    def report(self, budget: Budget, work: float, standing: Standing) -> None:
        """Tell the caller, and add to the history if the best solution has changed."""
        statistics, (unserved, cost, tours) = self.statistics, Figures(self.instance).of(standing)
        left = budget.seconds_left(work)
        state = Progress("searching", budget.elapsed, left, round(work), cost, tours, unserved)
        statistics.iterations, statistics.seconds = state.iterations, state.seconds
        last = statistics.history[-1] if statistics.history else None
        if last is None or (last.cost, last.unserved) != (state.cost, state.unserved):
            statistics.history.append(state)
        if self.progress:
            self.progress(state)
