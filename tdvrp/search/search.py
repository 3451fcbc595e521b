"""One candidate's search (paper, sections 4.2 and 4.3).

Its stages are generators that yield every millisecond or two, and hold a feasible plan whenever
they do. Whoever drives them can report, save, exchange plans or stop in between.
"""

from collections.abc import Iterator, Sequence
from math import inf

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.link import link_all
from tdvrp.search import dissolving
from tdvrp.search.acceptance import cool
from tdvrp.search.budget import Budget
from tdvrp.search.candidate import Candidate, Itinerary, best_of, load
from tdvrp.search.construction import construct
from tdvrp.search.mix import Mix, operators_of
from tdvrp.search.options import Operators
from tdvrp.search.scales import survey
from tdvrp.search.warm_start import salvage
from tdvrp.search.workspace import new_walk

_CONSTRUCTION_SHARE = 0.1  # of a time limit; after that, the rest is inserted greedily
_RESTART_SHARE = 0.005  # another start is made only this early
_ITERATIONS_PER_START = 50  # for each item, under a limit on iterations


def compile_search(options: Operators) -> None:
    """Compile, or load from the cache, all that a search with these operators runs."""
    operators_of(options)
    link_all()


class Search:
    """A walk with its operators."""

    def __init__(self, instance: Instance, options: Operators, seed: int) -> None:
        self.instance, self.options = instance, options
        self.walk = new_walk(instance, seed)
        self.mix: Mix | None = None

    @property
    def best(self) -> Candidate:
        """The best solution so far."""
        return best_of(self.walk)

    def run(self, budget: Budget, initial: Sequence[Itinerary] = ()) -> Iterator[None]:
        """A whole search: construct, get rid of tours where that pays, and anneal."""
        yield from self.construct(budget, initial)
        hot = self.options.acceptance.hot
        if dissolving.is_promising(self.walk):
            yield from self.dissolve(budget, self.options.dissolving.share)
            hot = self.options.dissolving.reheat
        yield from self.anneal(budget, 1.0, hot, self.options.acceptance.cold)

    def begin(self, tours: Sequence[Itinerary] = ()) -> None:
        """Find friends, and stand at what is feasible of these tours and the locked stops."""
        survey(self.walk, self.options.insertion)
        self.mix = Mix(self.walk, operators_of(self.options), self.options.adaptation)
        load(self.walk, salvage(self.walk, tours))

    def construct(self, budget: Budget, initial: Sequence[Itinerary] = ()) -> Iterator[None]:
        """Complete the initial tours, or make several starts, and stand at the best."""
        self.begin(initial)
        locked = self.best.tours
        starts = 1 if initial else max(self.options.construction.starts, 1)
        if budget.iterations is not None:
            affordable = budget.iterations // (_ITERATIONS_PER_START * self.instance.item_count + 1)
            starts = min(starts, 1 + affordable)
        share = _CONSTRUCTION_SHARE if budget.iterations is None else 0.5
        improve = self._improve if self.options.construction.improve else None
        for start in range(starts):
            if start > 0 and budget.iterations is None and budget.time_used() > _RESTART_SHARE:
                break
            load(self.walk, locked)
            yield from construct(self.walk, lambda: budget.time_used() > share, improve)
        load(self.walk, self.best.tours)

    def anneal(self, budget: Budget, until: float, hot: float, cold: float) -> Iterator[None]:
        """Walk until this share of the budget is used, while the temperature falls."""
        walk, patience = self.walk, self.options.stopping.patience or inf
        record, since = walk.best.cost, walk.work
        for progress in self._steps(budget, until):
            cool(walk, self.options.acceptance, hot, cold, progress)
            if walk.best.cost != record:
                record, since = walk.best.cost, walk.work
            if walk.work - since >= patience:
                return
            yield

    def dissolve(self, budget: Budget, until: float) -> Iterator[None]:
        """Serve all required items and then dissolve tours, one at a time; stand at the best."""
        walk, options = self.walk, self.options.dissolving
        branch = dissolving.Branch(walk, options)
        for progress in self._steps(budget, until):
            cool(walk, self.options.acceptance, options.hot, options.cold, progress)
            if not branch.goes_on(budget.used(walk.work)):
                break
            yield
        branch.close()

    def _steps(self, budget: Budget, until: float) -> Iterator[float]:
        """Yield the progress from 0 to 1, and after each yield run a batch."""
        walk, mix = self.walk, self.mix
        assert mix is not None, "call begin or construct first"
        first = budget.used(walk.work)
        limit = inf if budget.iterations is None else budget.iterations
        while len(walk.actions) and (used := budget.used(walk.work)) < until:
            yield (used - first) / (until - first)
            mix.step(min(limit - walk.work, max(limit / 200, 4)))

    def _improve(self) -> None:
        """Local search during construction, which is not counted as work."""
        walk, mix = self.walk, self.mix
        assert mix is not None
        work, walk.temperature, walk.slack = walk.work, 0.0, 0.0
        for name in self.options.construction.improve:
            if name in mix.entries:
                mix.run(name, 0.1 * len(walk.actions))
        walk.work = work
