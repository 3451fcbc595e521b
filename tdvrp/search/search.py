"""One candidate's search (paper, sections 4.2 and 4.3).

Its stages are generators that yield every few milliseconds, and `Search.best` is a feasible plan
whenever they do, from the first construction on. Whoever drives them can report, save, exchange
plans or stop in between.
"""

from collections.abc import Generator, Iterator, Sequence
from math import inf

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.light.steps import HEAT
from tdvrp.operators.plugins.callbacks import raise_pending
from tdvrp.search.budget import Budget
from tdvrp.search.config.light import light_shape
from tdvrp.search.config.options import Operators
from tdvrp.search.mix import Mix
from tdvrp.search.parts import Parts, compile_search
from tdvrp.search.stages import dissolving
from tdvrp.search.stages.acceptance import cool, descending
from tdvrp.search.stages.completion import complete
from tdvrp.search.stages.construction import construct
from tdvrp.search.stages.coolings import Harvest, OwnHarvest, count_cycles
from tdvrp.search.stages.excursions import ExcursionState, is_cramped, is_early
from tdvrp.search.stages.stopping import Stopper
from tdvrp.search.stages.timekeeper import Timekeeper
from tdvrp.search.stages.trials import Trials
from tdvrp.search.stages.warm_start import salvage, salvaging
from tdvrp.search.state.candidate import (
    Candidate,
    Itinerary,
    LockError,
    best_of,
    load,
    stand_at_best,
)
from tdvrp.search.state.scales import survey

__all__ = ["Search", "compile_search"]

_CONSTRUCTION_SHARE = 0.1  # of a time limit; after that, the rest is inserted greedily
_SALVAGE_OVERTIME = 0.3  # the share of the overtime that mending the initial tours may take
_FINAL_OVERTIME = 3_000_000  # ticks
_RESTART_SHARE = 0.005  # another start is made only this early
_ITERATIONS_PER_START = 50  # for each item, under a limit on iterations
_TRIAL_SHARE = 0.01  # of a run, to learn how many iterations it will have
_RECOMBINING_SHARE = 0.1  # of a cycle
_POOL_OPENS = 0.3  # of a cycle
_POLISH_SHARE = 0.04  # of a run, after the last cycle
_SETTLING = 12.0  # a cooling by less than this factor only tries out or polishes


class Search:
    """A walk with its operators."""

    def __init__(self, instance: Instance, options: Operators, seed: int) -> None:
        self.options, self.parts = options, Parts(options)
        self.walk = self.parts.new_walk(instance, seed)
        self.instance = self.walk.solution.instance
        self.mix: Mix | None = None
        self.is_light = self.instance.plain and light_shape(options) is not None
        self.excursions = ExcursionState(self.walk, options.excursions)
        self._stopper = Stopper(self.walk, options.stopping)
        self._makes_trials = False  # the coolings dissolve those tours that do not go easily

    @property
    def best(self) -> Candidate:
        """The best solution so far."""
        return best_of(self.walk)

    @property
    def roams(self) -> bool:
        """Whether the walk is to make excursions at this point of its cooling."""
        return self._may_roam and is_early(self.walk, self.options.excursions)

    @property
    def _may_roam(self) -> bool:
        walk = self.walk
        return self.options.excursions.iterations > 0 and not walk.pressure and is_cramped(walk)

    def run(self, budget: Budget, initial: Sequence[Itinerary] = ()) -> Iterator[None]:
        """A whole search: construct tours (section 4.2), and post-optimise them (section 4.3)."""
        yield from self.construct(budget, initial)
        yield from self.post_optimise(budget)

    def post_optimise(self, budget: Budget) -> Iterator[None]:
        """Get rid of tours where that pays, and walk while the temperature falls."""
        if budget.used(self.walk.work) >= 1.0:
            return
        hot = self.options.acceptance.hot
        if dissolving.is_promising(self.walk):
            self._makes_trials = not self.instance.tour_weight
            yield from self.dissolve(budget, self.options.dissolving.share)
            if self._may_roam:
                hot = self.options.excursions.reheat
            elif not (self._makes_trials and dissolving.has_tour_to_spare(self.walk)):
                hot = self.options.dissolving.reheat
        yield from self.improve(budget, hot)

    def begin(self, tours: Sequence[Itinerary] = ()) -> None:
        """Find friends, and stand at what is feasible of these tours and the locked stops."""
        self._prepare()
        load(self.walk, salvage(self.walk, tours))

    def construct(self, budget: Budget, initial: Sequence[Itinerary] = ()) -> Iterator[None]:
        """Complete the initial tours, or make several starts, and stand at the best."""
        walk, share = self.walk, _CONSTRUCTION_SHARE if budget.iterations is None else 0.5
        timekeeper = Timekeeper(walk, budget, share)
        kept: list[Itinerary] = []
        self._prepare()
        yield from salvaging(walk, initial, kept, lambda: timekeeper.overtime() > _SALVAGE_OVERTIME)
        starts = 1 if initial else max(self.options.construction.starts, 1)
        if budget.iterations is not None:
            affordable = budget.iterations // (_ITERATIONS_PER_START * self.instance.item_count + 1)
            starts = min(starts, 1 + affordable)
        improve = self._search_locally if self.options.construction.improve else None
        for _ in range(starts):
            load(walk, kept)
            if self.parts.construction:
                self.parts.construction(walk)
            yield from construct(walk, timekeeper, improve)
            if budget.time_used() > (_RESTART_SHARE if budget.iterations is None else share):
                break
        stand_at_best(walk)
        raise_pending()
        owed_by = self.instance.plan_rules.owed_by[walk.solution.unserved_place >= 0]
        if owed_by.max(initial=-1) >= 0:
            raise LockError(int(owed_by.max()))

    def finish(self, budget: Budget) -> Iterator[None]:
        """After a run, serve what still fits into the best plan."""
        best = self.walk.best
        if best.missing or not self.instance.required[self.instance.wanted].all():
            stand_at_best(self.walk)
            yield from complete(self.walk, Timekeeper(self.walk, budget, overtime=_FINAL_OVERTIME))
        raise_pending()

    def improve(self, budget: Budget, hot: float) -> Iterator[None]:
        """Spend the rest of the budget on one cooling, or on cycles of cooling and recombining."""
        if cycles := (yield from self.try_out(budget, hot)):
            yield from self.cycle(budget, hot, cycles, OwnHarvest(self.walk))
        else:
            yield from self.anneal(budget, 1.0, hot, self.options.acceptance.cold)

    def try_out(self, budget: Budget, hot: float) -> Generator[None, None, int]:
        """Walk a little, and return how many cycles the rest of the budget is good for."""
        walk = self.walk
        work, used = walk.work, budget.used(walk.work)
        yield from self.anneal(budget, used + _TRIAL_SHARE * (1.0 - used), hot, hot)
        spent = max(budget.used(walk.work) - used, 1e-9)
        return count_cycles(walk, self.options.cycles, (walk.work - work) * (1.0 - used) / spent)

    def cycle(self, budget: Budget, hot: float, cycles: int, harvest: Harvest) -> Iterator[None]:
        """Spend the rest of the budget on coolings, after each of which tours are recombined."""
        walk, cold = self.walk, self.options.acceptance.cold
        for left in range(cycles, 0, -1):
            used = budget.used(walk.work)
            length = (1.0 - _POLISH_SHARE - used) / left
            for _ in self.anneal(budget, used + (1.0 - _RECOMBINING_SHARE) * length, hot, cold):
                if budget.used(walk.work) > used + _POOL_OPENS * length:
                    harvest.note()
                yield
            if self._stopper.is_due():
                return
            yield from harvest.reap(budget, 2 * _RECOMBINING_SHARE * length)
            hot = self.options.acceptance.hot
        yield from self.anneal(budget, 1.0, 3.0 * cold, 0.3 * cold)

    def anneal(self, budget: Budget, until: float, hot: float, cold: float) -> Iterator[None]:
        """Walk until this share of the budget is used, while the temperature falls."""
        heat = HEAT if self.is_light else 1.0
        trials = Trials(self.walk, self.options.dissolving)
        makes_trials = self._makes_trials and hot > _SETTLING * cold
        self.excursions.open()
        for progress in self._steps(budget, until):
            cool(self.walk, heat * hot, heat * cold, progress)
            if self._stopper.is_due():
                break
            self.excursions.look()
            if makes_trials:
                trials.look()
            yield
        trials.close()
        self.excursions.close()

    def dissolve(self, budget: Budget, until: float) -> Iterator[None]:
        """Serve all required items and then dissolve tours; stand at the best."""
        walk, options = self.walk, self.options.dissolving
        branch = dissolving.Branch(walk, options, brief=self._makes_trials)
        for progress in self._steps(budget, until):
            cool(walk, options.hot, options.cold, progress)
            if self._stopper.is_due(annealing=False) or not branch.goes_on(budget.used(walk.work)):
                break
            yield
        branch.close()

    def _prepare(self) -> None:
        survey(self.walk, self.options.insertion)
        if self.parts.plant_trees and not self.instance.links.count:  # pins would outdate them
            self.parts.plant_trees(self.walk)
        self.mix = Mix(self.walk, self.options)

    def _steps(self, budget: Budget, until: float) -> Iterator[float]:
        """Yield the progress from 0 to 1, and after each yield run a batch."""
        walk, mix = self.walk, self.mix
        assert mix is not None, "call begin or construct first"
        first = budget.used(walk.work)
        limit = inf if budget.iterations is None else budget.iterations
        while len(walk.actions) and (used := budget.used(walk.work)) < until:
            yield (used - first) / (until - first)
            mix.step(min(limit - walk.work, max(limit / 200, 4)))

    def _search_locally(self) -> None:
        """Local search during construction, which is not counted as work."""
        walk, mix = self.walk, self.mix
        assert mix is not None
        work = walk.work
        for name in self.options.construction.improve:
            if name in mix.entries:
                with descending(walk):
                    mix.run(name, 0.1 * len(walk.actions))
        walk.work = work
