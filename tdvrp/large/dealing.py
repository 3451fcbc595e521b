"""Deal the parts of a round to the workers, each with its vehicles and its share of the budget."""

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import ceil
from threading import Event
from typing import NamedTuple

import numpy as np

from tdvrp.large.cutting import Part
from tdvrp.large.job import Job, Outcome, Stage, work_on
from tdvrp.large.narrowing import Narrowing
from tdvrp.large.outline import Flags, Indices
from tdvrp.large.reporting import Reporter
from tdvrp.large.spares import Carriers, borrow
from tdvrp.large.whole_plan import WholePlan
from tdvrp.large.workers import Workers
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.state.candidate import LockError

_NEW_TOURS = 2  # of one type, beyond what a part's unserved items may need


class _Dealt(NamedTuple):
    part: Part
    narrowing: Narrowing
    borrowed: Indices


@dataclass
class Dealer:
    """Keeps the workers busy with parts of `plan`, and takes their outcomes into it."""

    plan: WholePlan
    options: Operators
    budget: Budget
    workers: Workers
    reporter: Reporter
    random: np.random.Generator
    stop: Event
    _dealt: deque[_Dealt] = field(default_factory=deque)

    def __post_init__(self) -> None:
        self.carriers = Carriers(self.plan.outline.problem)

    def used(self) -> float:
        """The share of the budget that is gone."""
        return 1.0 if self.stop.is_set() else self.budget.used(self.reporter.work)

    def is_impatient(self) -> bool:
        """Whether the best plan has not changed for as many iterations as the options allow."""
        waited = self.reporter.work - self.reporter.work_at_best
        return 0 < self.options.stopping.patience <= waited

    def deal(
        self, parts: Sequence[Part], stage: Stage, until: float, building: Flags | None = None
    ) -> None:
        """Search each part once, until this share of the budget is used.

        After that, only those with unverified tours or with items of `building` get their turn.
        """
        plan, stops = self.plan, self.plan.outline.stops
        waiting = plan.left_out() * stops
        sizes = [int(stops[part.items].sum()) for part in parts]
        needs = [int(waiting[part.items].sum()) for part in parts]
        iterations = (
            until * (self.budget.iterations or 0) - self.reporter.work
        ) * self.workers.count
        for k, part in enumerate(parts):
            is_due = not plan.unverified.isdisjoint(part.tours.tolist())
            is_due |= building is not None and bool(building[part.items].any())
            if not is_due and (until <= 0.0 or self._is_over()):
                continue
            if len(self._dealt) == self.workers.count:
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
        while self._dealt:
            self._collect(building is not None)

    def _is_over(self) -> bool:
        return self.stop.is_set() or self.budget.time_used() >= 1.0

    def _job(self, part: Part, stage: Stage, share: float, building: bool) -> Job | None:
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
            plan, self.carriers, items, share * (not frees), most, not (building or frees)
        )
        fleet = Counter(tour.vehicle for tour in tours)
        fleet.update({k: int(borrowed[k]) for k in np.flatnonzero(borrowed).tolist()})
        if not fleet:
            return None
        narrowing = Narrowing(outline, items, fleet)
        self._dealt.append(_Dealt(part, narrowing, borrowed))
        problem, seed = narrowing.problem, int(self.random.integers(2**62))
        if frees:
            problem, stage = replace(problem, tours_first=True), stage._replace(dissolves=True)
        return Job(problem, narrowing.inward(tours), self.options, stage, seed, None, None, None)

    def _limited(self, job: Job, iterations: int, until: float, share: float) -> Job:
        """The job with its iterations, and with this share of the time that the round has left."""
        budget = self.budget
        if budget.iterations is not None:
            job = replace(job, iterations=max(iterations, 0))
        if self.stop.is_set():
            return replace(job, seconds=0.0, most_seconds=0.0)
        if budget.seconds is None:
            return job
        most = max(budget.seconds - budget.elapsed, 0.0) * share
        own = max(until * budget.seconds - budget.elapsed, 0.0) * share
        return replace(job, seconds=own if budget.iterations is None else most, most_seconds=most)

    def _collect(self, building: bool) -> None:
        plan, (part, narrowing, borrowed) = self.plan, self._dealt.popleft()
        try:
            outcome: Outcome = self.workers.take()
        except LockError as error:
            raise LockError(narrowing.types[error.args[0]]) from None
        plan.spare += borrowed
        for number in part.tours.tolist():
            plan.remove(number)
        for tour in narrowing.outward(outcome.tours):
            plan.add(tour)
        plan.hopeless[narrowing.items] = False
        plan.hopeless[narrowing.items[list(outcome.hopeless)]] = True
        self.reporter.count(outcome.usage, outcome.work / self.workers.count)
        if building:
            self.reporter.report(self.budget)
        else:
            self.reporter.look_at(plan, self.budget)
