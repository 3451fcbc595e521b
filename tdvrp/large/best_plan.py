"""The best plan of a run in parts, as the observer and the criteria of stopping hear of it."""

from collections.abc import Sequence

from tdvrp.large.job import Effect
from tdvrp.large.whole_plan import WholePlan
from tdvrp.model.objective import Rank
from tdvrp.search.config.options import Stopping
from tdvrp.search.observer import Observer
from tdvrp.search.stages.stopping import own_criterion
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.statistics import Snapshot, Standing, add_usage


class BestPlan:
    """`work` is in iterations of one worker. A run `is_over` once a criterion has said so."""

    def __init__(self, observer: Observer, stopping: Stopping) -> None:
        self.tours: Sequence[Itinerary] = ()
        self.standing: Standing | None = None
        self.rank: Rank | None = None
        self.work, self.is_over = 0.0, False
        self._observer, self._patience = observer, stopping.patience
        self._criterion = own_criterion(stopping)
        self._work_at_best = self._trace_due = self._temperature = 0.0
        self._steps = self._accepted = 0
        self._latest: Snapshot | None = None

    def count(self, effect: Effect, workers: int) -> None:
        """Add what one of so many workers has done on a part."""
        add_usage(self._observer.statistics.operators, effect.usage)
        self.work += effect.work / workers
        self._steps += sum(each.calls for each in effect.usage.values())
        self._accepted += effect.accepted
        self._temperature = effect.temperature

    def look_at(self, plan: WholePlan) -> None:
        """Keep the plan if it is sound and the best so far, and tell how the run stands."""
        observer = self._observer
        if (figures := plan.figures()) is None:
            return self.report()
        rank, now = figures
        is_better = self.rank is None or rank < self.rank
        if is_better:
            self.tours, self.standing, self.rank = list(plan.tours.values()), now, rank
            self._work_at_best = self.work
        best, tours = self.standing or now, self.tours
        kept = self._accepted / max(self._steps, 1)
        self._latest = snapshot = Snapshot(
            self.work, now.cost, best.cost, best.tours, best.missing, self._temperature, kept
        )
        if is_better:
            observer.improved(snapshot, lambda: tours)
        if self.work >= self._trace_due:
            self._trace()
        observer.observe(self.work, best, lambda: tours)
        self.is_over |= 0 < self._patience <= self.work - self._work_at_best
        self.is_over |= bool(self._criterion and self._criterion(snapshot))

    def report(self) -> None:
        """Tell of the work so far."""
        self._observer.report(self.work, self.standing)

    def close(self) -> Sequence[Itinerary]:
        """Tell how the run has ended, and return the best tours."""
        self._trace()
        self.report()
        return self.tours

    def _trace(self) -> None:
        if (trace := self._observer.trace) and self._latest:
            self._observer.record(self._latest)
            self._latest, self._steps, self._accepted = None, 0, 0
            self._trace_due = (self.work // trace + 1) * trace
