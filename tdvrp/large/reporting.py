"""Keep the best plan of a run in parts, and tell the caller how the run goes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields

from tdvrp.large.outline import ON_MAPS
from tdvrp.large.whole_plan import Standing, WholePlan
from tdvrp.search.budget import Budget
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.statistics import Progress, Statistics, Usage

_SAVE_SECONDS = 5.0
_SAVING_SHARE = 0.05  # of a run
_SAVE_SECONDS_PER_STOP = 1e-4  # a guess, until a checkpoint has been timed


@dataclass
class Reporter:
    """`best` has the tours of the best plan so far. `work` is in iterations of one worker."""

    progress: Callable[[Progress], None] | None = None
    save: Callable[[Sequence[Itinerary]], None] | None = None
    statistics: Statistics = field(default_factory=Statistics)
    best: Sequence[Itinerary] = ()
    standing: Standing | None = None
    work: float = 0.0
    work_at_best: float = 0.0
    _saved: float = 0.0
    _saving: float | None = None
    _saved_standing: Standing | None = None

    def count(self, operators: Mapping[str, Usage], work: float) -> None:
        """Add a part's work to the sums."""
        self.work += work
        for name, usage in operators.items():
            total = self.statistics.operators.setdefault(name, Usage())
            for each in fields(Usage):
                setattr(total, each.name, getattr(total, each.name) + getattr(usage, each.name))

    def look_at(self, plan: WholePlan, budget: Budget) -> None:
        """Keep the plan if it is the best, report, and save the best if it is time to."""
        standing = plan.standing()
        if standing and (self.standing is None or standing.rank < self.standing.rank):
            self.best, self.standing = list(plan.tours.values()), standing
            self.work_at_best = self.work
        self.report(budget)
        if self.save and self.standing != self._saved_standing:
            guess = _SAVE_SECONDS_PER_STOP * (ON_MAPS if plan.outline.problem.roads else 1.0)
            saving = self._saving or guess * plan.outline.stops.sum()
            pause, left = max(_SAVE_SECONDS, saving / _SAVING_SHARE), budget.seconds_left(self.work)
            if (now := budget.elapsed) >= self._saved + pause and (
                left is None or left > pause / 2
            ):
                self.save(self.best)
                self._saved, self._saved_standing = budget.elapsed, self.standing
                self._saving = self._saved - now

    def report(self, budget: Budget) -> None:
        """Tell the caller, and add to the history if the best plan has changed."""
        statistics, standing = self.statistics, self.standing
        figures = (standing.cost, standing.tours, standing.missing) if standing else ()
        left = budget.seconds_left(self.work)
        state = Progress("searching", budget.elapsed, left, round(self.work), *figures)
        statistics.iterations, statistics.seconds = state.iterations, state.seconds
        last = statistics.history[-1] if statistics.history else None
        if standing and (not last or (last.cost, last.unserved) != (state.cost, state.unserved)):
            statistics.history.append(state)
        if self.progress:
            self.progress(state)
