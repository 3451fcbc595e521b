"""Criteria that end a search before its budget is used up. They are asked between two turns."""

from typing import Protocol

from tdvrp.kernels.walk.steps import Walk
from tdvrp.operators.plugins.part import Part
from tdvrp.search.config.options import Stopping
from tdvrp.search.config.plugins import Role, load_part
from tdvrp.search.gauge import Gauge
from tdvrp.search.statistics import Snapshot


class StoppingCriterion(Protocol):
    """A function will do."""

    def __call__(self, snapshot: Snapshot) -> bool:
        """Whether to stop."""


class Patience:
    """Stops after this many iterations without a better plan."""

    def __init__(self, iterations: int) -> None:
        self._iterations = iterations
        self._record: tuple[int, int, float] | None = None
        self._found = 0.0

    def __call__(self, snapshot: Snapshot) -> bool:
        if self._record != (record := (snapshot.unserved, snapshot.tours, snapshot.best)):
            self._record, self._found = record, snapshot.iterations
        return snapshot.iterations - self._found >= self._iterations


def own_criterion(options: Stopping) -> Part | None:
    """The user's, if there is one."""
    if options.criterion is None:
        return None
    return load_part(options.criterion, Role("stop", ("snapshot",)), "operators.stopping.criterion")


class Stopper:
    """Asks a walk's criteria. Once the user's own has said so, the search is over for good."""

    def __init__(self, walk: Walk, options: Stopping) -> None:
        self._patience = Patience(options.patience) if options.patience else None
        self._own, self._is_over = own_criterion(options), False
        self._gauge = Gauge(walk) if self._patience or self._own else None

    def is_due(self, annealing: bool = True) -> bool:
        """Return whether to stop. Patience counts in annealing only: dissolving gains seldom."""
        if self._gauge is None or self._is_over:
            return self._is_over
        snapshot = self._gauge.read()
        self._is_over = bool(self._own and self._own(snapshot))
        return self._is_over or bool(annealing and self._patience and self._patience(snapshot))
