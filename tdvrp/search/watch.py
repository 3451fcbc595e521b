"""Tells an observer of each new best plan, and of the walk's state at set iterations.

The kernels call back between two steps and go on with their batch, so a run that is watched takes
the same steps as one that is not.
"""

from math import inf

from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.plugins.callbacks import Callback
from tdvrp.search.gauge import Gauge
from tdvrp.search.observer import Observer
from tdvrp.search.state.candidate import best_of


class Watch:
    """From its creation, which is after the construction, until `close`."""

    def __init__(self, walk: Walk, observer: Observer, trace: int) -> None:
        self._walk, self._observer, self._trace = walk, observer, trace
        self._for_best, self._for_trace = Gauge(walk), Gauge(walk)
        self._records, self._due = -1, 0.0 if trace else inf
        self._traced = 0.0
        self._callback = Callback(self._look, 0.0)
        walk.watcher, walk.watches_best = self._callback.address, observer.on_best is not None
        self._look(walk)

    def close(self) -> None:
        """Tell how the run has ended."""
        walk = self._walk
        if self._trace and (self._traced < walk.work or walk.records != self._records):
            self._due = 0.0
        self._look(walk)
        walk.alarm, walk.watches_best = inf, False

    def _look(self, walk: Walk) -> float:
        if walk.records != self._records and self._observer.on_best:
            self._observer.improved(self._for_best.read(), lambda: best_of(walk).tours)
        self._records = walk.records
        if walk.work >= self._due:
            self._observer.record(self._for_trace.read())
            self._traced = walk.work
            self._due = (walk.work // self._trace + 1) * self._trace
        walk.alarm = self._due
        return 0.0
