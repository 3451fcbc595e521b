"""All that a run tells its caller: progress, new best plans, snapshots, checkpoints and history.

Every way of searching reports here, so watching a run never decides how it is searched. A run may
consist of several searches, whose seconds and iterations add up.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from math import inf, isclose
from time import monotonic
from typing import TYPE_CHECKING

from tdvrp.model.plan import Plan
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.statistics import Progress, Snapshot, Standing, Statistics

if TYPE_CHECKING:
    from tdvrp.search.state.candidate import Itinerary

Tours = Sequence["Itinerary"]

_REPORT_SECONDS = 0.1
_FIRST_SAVE_SECONDS, _SAVE_SECONDS = 1.0, 5.0
_SAVE_SPACING = 20  # the search goes on for this many times as long as a save takes


@dataclass
class Observer:
    """The first fields are the keywords of `tdvrp.solve` of these names.

    Whoever sets up a search gives `plan_of`, which turns its tours into the caller's plan, and may
    guess the `saving_seconds` of that. A run of several searches gives its whole `limits`.
    """

    progress: Callable[[Progress], None] | None = None
    checkpoint: Callable[[Plan], None] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    on_best: Callable[[Snapshot, Callable[[], Plan]], None] | None = None
    trace: int = 0
    on_trace: Callable[[Snapshot], None] | None = None
    statistics: Statistics = field(default_factory=Statistics)
    plan_of: Callable[[Tours], Plan] = field(init=False)
    saving_seconds: float = 0.0
    limits: Limits | None = None

    def __post_init__(self) -> None:
        self._clock: Budget | None = None
        self._paused_at: float | None = None
        self._earlier_work = 0
        self._reported = self._saved = -inf
        self._saved_standing: Standing | None = None
        self._held: Standing | None = None

    def announce(self, phase: str) -> None:
        """Tell of a phase before a search. Until that starts, the run's clock stands still."""
        self._paused_at = self._paused_at or monotonic()
        if self.progress and self._clock is None:
            self.progress(Progress(phase))

    def start(self, limits: Limits) -> Budget:
        """Begin a search with these limits, and return its budget."""
        if self._clock is None:
            self._clock = Budget(*(self.limits or limits))
        elif self._paused_at is not None:
            self._clock.started += monotonic() - self._paused_at
        self._paused_at, self._earlier_work = None, self.statistics.iterations
        return Budget(*limits)

    @property
    def is_due(self) -> bool:
        """Whether the last report is old enough for another."""
        return self._seconds - self._reported >= _REPORT_SECONDS

    def report(self, work: float, best: Standing | None) -> None:
        """Tell how the search stands after `work` iterations, and add a new best to the history."""
        assert self._clock is not None
        statistics, best, work = self.statistics, self._held or best, self._earlier_work + work
        figures = (best.cost, best.tours, best.missing) if best else ()
        left = self._clock.seconds_left(work)
        state = Progress("searching", self._seconds, left, round(work), *figures)
        statistics.iterations = state.iterations
        statistics.seconds = self._reported = state.seconds
        if best:
            self._add_to_history(state)
        if self.progress:
            self.progress(state)

    def observe(self, work: float, best: Standing, tours: Callable[[], Tours]) -> None:
        """Report, and save the best plan's `tours` if they are new and it is time to."""
        assert self._clock is not None
        self.report(work, best)
        now, spacing = self._seconds, _SAVE_SPACING * self.saving_seconds
        due = max(self._saved + max(_SAVE_SECONDS, spacing), _FIRST_SAVE_SECONDS, spacing)
        left = self._clock.seconds_left(self._earlier_work + work)
        is_worth_it = left is None or left > _FIRST_SAVE_SECONDS + self.saving_seconds
        if self.checkpoint and now >= due and is_worth_it and best != self._saved_standing:
            self.checkpoint(self.plan_of(tours()))
            self._saved, self._saved_standing = self._seconds, best
            self.saving_seconds = self._saved - now

    def improved(self, snapshot: Snapshot, tours: Callable[[], Tours]) -> None:
        """Tell of a new best plan of the search."""
        if self.on_best and self._held is None:
            plan_of = self.plan_of
            self.on_best(self._of_the_run(snapshot), lambda: plan_of(tours()))

    def record(self, snapshot: Snapshot) -> None:
        """Add a snapshot of the search to the trajectory."""
        self.statistics.trajectory.append(snapshot := self._of_the_run(snapshot))
        if self.on_trace:
            self.on_trace(snapshot)

    def conclude(self, found: Plan, whole: Plan) -> None:
        """End the history at a search's checked plan, in the costs of the `whole` that it is in."""
        history, more = self.statistics.history, whole.cost - found.cost
        if self._held or not history:
            return
        history[:] = [replace(state, cost=(state.cost or 0.0) + more) for state in history]
        last = replace(history[-1], phase="checked", cost=whole.cost, tours=len(whole.tours))
        self._add_to_history(last)

    def hold(self, plan: Plan) -> None:
        """Between two searches, name the run's best plan. Their own bests then no longer count."""
        missing = sum(entry.penalty is None for entry in plan.unserved)
        before, self._held = self._held, Standing(missing, plan.cost, len(plan.tours))
        if self._clock is not None:
            self.report(self.statistics.iterations - self._earlier_work, self._held)
        if self.on_best and self._held != before:
            figures = plan.cost, plan.cost, len(plan.tours), missing
            self.on_best(Snapshot(self.statistics.iterations, *figures, 0.0, 0.0), lambda: plan)

    @property
    def _seconds(self) -> float:
        return 0.0 if self._clock is None else self._clock.elapsed

    def _add_to_history(self, state: Progress) -> None:
        """A cost that differs from the last by a rounding error only corrects that one."""
        history = self.statistics.history
        last = history[-1] if history else None
        if last and last.unserved == state.unserved and isclose(last.cost or 0, state.cost or 0):
            history[-1] = replace(last, cost=state.cost)
        else:
            history.append(state)

    def _of_the_run(self, snapshot: Snapshot) -> Snapshot:
        if held := self._held:
            snapshot = snapshot._replace(best=held.cost, tours=held.tours, unserved=held.missing)
        return snapshot._replace(iterations=self._earlier_work + snapshot.iterations)
