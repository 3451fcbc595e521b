"""Give the parts of a round to the workers, each with its vehicles and its share of the budget."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from math import ceil
from typing import NamedTuple

import numpy as np

from tdvrp.decomposition.cutting import Region
from tdvrp.decomposition.outline import Flags, Indices
from tdvrp.decomposition.spares import borrow
from tdvrp.large.best_plan import BestPlan
from tdvrp.large.job import PartJob, PartOutcome, Stage, work_on
from tdvrp.large.narrowing import Narrowing
from tdvrp.large.whole_plan import WholePlan
from tdvrp.large.workers import PartWorkers
from tdvrp.model.docks import scarce_docks
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.observer import Observer
from tdvrp.search.state.candidate import LockError

_NEW_TOURS = 2  # of one type, beyond what a part's unserved items may need


class _Running(NamedTuple):
    part: Region
    narrowing: Narrowing
    borrowed: Indices
    since: int  # how many outcomes the plan had taken in when it began


@dataclass
class PartSearches:
    """Keeps the workers busy with parts of `plan`, and takes their outcomes into it."""

    plan: WholePlan
    options: Operators
    shrink: float
    budget: Budget
    workers: PartWorkers
    observer: Observer
    random: np.random.Generator
    _running: deque[_Running] = field(default_factory=deque)
    _collected: int = 0

    def __post_init__(self) -> None:
        self.best, self.stop = BestPlan(self.observer, self.options.stopping), self.observer.stop

    def used(self) -> float:
        """The share of the budget that is gone."""
        return 1.0 if self.stop.is_set() else self.budget.used(self.best.work)

    def cooling(
        self, hot: float, cold: float, ample: float, count: int
    ) -> Iterator[tuple[Stage, float]]:
        """Each of `count` rounds that use up the budget, with the share at which it ends.

        A run that has only the share `ample` of the iterations that it could use begins cooler.
        """
        cold = max(cold, 1e-9)
        heat = np.geomspace(max(hot * min(ample, 1.0) ** 0.7, cold), cold, count + 1).tolist()
        for done in range(count):
            if (used := self.used()) >= 1.0 or self.best.is_over:
                return
            stage = Stage(heat[done], heat[done + 1], done < count / 2, settles=done == count - 1)
            yield stage, used + (1.0 - used) / (count - done)

    def search_each(
        self, parts: Sequence[Region], stage: Stage, until: float, building: Flags | None = None
    ) -> None:
        """Search each part once, until this share of the budget is used.

        After that, only those with unverified tours or with items of `building` get their turn.
        """
        plan, stops = self.plan, self.plan.outline.stops
        waiting = plan.left_out() * stops
        sizes = [int(stops[part.items].sum()) for part in parts]
        needs = [int(waiting[part.items].sum()) for part in parts]
        iterations = (until * (self.budget.iterations or 0) - self.best.work) * self.workers.count
        for k, part in enumerate(parts):
            is_due = not plan.unverified.isdisjoint(part.tours.tolist())
            is_due |= building is not None and bool(building[part.items].any())
            if not is_due and (until <= 0.0 or self._is_over()):
                continue
            if len(self._running) == self.workers.count:
                self._collect(building is not None)
            share = needs[k] / max(sum(needs[k:]), 1)
            job = self._job(part, stage, share, building is not None)
            if job is not None:
                before, after = (
                    iterations * sum(sizes[:end]) / max(sum(sizes), 1) for end in (k, k + 1)
                )
                waves = (
                    ceil((len(parts) - k) / self.workers.count)
                    if self.workers.count > 1
                    else sum(sizes[k:]) / max(sizes[k], 1)
                )
                job = self._limited(job, round(after) - round(before), until, 1.0 / max(waves, 1))
                self.workers.give(work_on, job)
        while self._running:
            self._collect(building is not None)

    def _is_over(self) -> bool:
        return self.stop.is_set() or self.best.is_over or self.budget.time_used() >= 1.0

    def _job(self, part: Region, stage: Stage, share: float, building: bool) -> PartJob | None:
        """The part's job without its limits, or None if it has no vehicle.

        While required items wait for vehicles, a part that has none of them tries to free one.
        """
        plan, outline = self.plan, self.plan.outline
        tours = [plan.tours[number] for number in part.tours.tolist()]
        items = part.items
        unserved = int((plan.tour_of[items] < 0).sum())
        most = _NEW_TOURS + (unserved if building else min(unserved, len(tours) + 4))
        missing = plan.left_out() & outline.required & ~plan.hopeless
        wanted = missing.sum() * len(plan.tours) / max((plan.tour_of >= 0).sum(), 1)
        frees = not building and plan.spare.sum() < wanted and not missing[items].any()
        borrowed = borrow(
            plan, items, share * (not frees), most, not (building or frees), self.random
        )
        fleet = Counter(tour.vehicle for tour in tours)
        fleet.update({k: int(borrowed[k]) for k in np.flatnonzero(borrowed).tolist()})
        if not fleet:
            return None
        narrowing = Narrowing(outline, items, fleet, tours)
        self._running.append(_Running(part, narrowing, borrowed, self._collected))
        problem, seed = narrowing.problem, int(self.random.integers(2**62))
        if scarce_docks(problem):
            from tdvrp.large.docks import beside_the_others

            problem = beside_the_others(plan, narrowing, set(part.tours.tolist()))
        if frees:
            problem, stage = replace(problem, tours_first=True), stage._replace(dissolves=True)
        job = PartJob(
            problem, narrowing.tours_inward(tours), self.options, stage, seed, self.shrink
        )
        if self.best.standing is None or plan.unverified:
            return job
        whole = plan.cost_of(plan.tours, np.arange(outline.count))
        outside = whole - plan.cost_of(part.tours.tolist(), items)
        return replace(job, outside=outside, best=self.best.standing.cost)

    def _limited(self, job: PartJob, iterations: int, until: float, share: float) -> PartJob:
        """The job with its iterations, and with this share of the time that the round has left."""
        budget = self.budget
        count = None if budget.iterations is None else max(iterations, 0)
        if self.stop.is_set():
            return replace(job, limits=Limits(0.0, count), most_seconds=0.0)
        if budget.seconds is None:
            return replace(job, limits=Limits(None, count))
        most = max(budget.seconds - budget.elapsed, 0.0) * share
        own = max(until * budget.seconds - budget.elapsed, 0.0) * share
        return replace(job, limits=Limits(own if count is None else most, count), most_seconds=most)

    def _collect(self, building: bool) -> None:
        plan, (part, narrowing, borrowed, since) = self.plan, self._running.popleft()
        try:
            outcome: PartOutcome = self.workers.take()
        except LockError as error:
            raise LockError(narrowing.types[error.args[0]]) from None
        plan.spare += borrowed
        for number in part.tours.tolist():
            plan.remove(number)
        tours = narrowing.tours_outward(outcome.tours)
        if since != self._collected and scarce_docks(narrowing.problem):
            from tdvrp.large.docks import doubting_clashes

            tours = doubting_clashes(plan, tours)
        for tour in tours:
            plan.add(tour)
        self._collected += 1
        plan.hopeless[narrowing.items] = False
        plan.hopeless[[narrowing.items[k] for k in outcome.hopeless]] = True
        self.best.count(outcome.effect, self.workers.count)
        if building:
            self.best.report()
        else:
            self.best.look_at(plan)
