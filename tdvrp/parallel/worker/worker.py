"""One worker: it keeps a search, and moves it to whatever part a job names."""

from collections.abc import Generator, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from math import inf
from threading import Event
from time import monotonic

import numpy as np

from tdvrp.kernels.instance import Instance
from tdvrp.kernels.walk.steps import Walk
from tdvrp.parallel.worker.confinement import Confinement, private_copy
from tdvrp.parallel.worker.jobs import Improve, Job, Outcome, Start, TeamLog
from tdvrp.parallel.worker.log_memory import LogMemory
from tdvrp.parallel.worker.packed_tours import PackedTours, position_of
from tdvrp.parallel.worker.waiting import Waiting
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.recombination.bundles import bundled
from tdvrp.search.recombination.part import PlanPart
from tdvrp.search.recombination.partitioning import recombine
from tdvrp.search.search import Search
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.state.scales import refocus
from tdvrp.search.statistics import Usage, add_usage

_RECOMBINING_SHARE = 0.7  # of a job's time, at most

Working = Generator[float, None, Outcome]
"""A job under way. It yields the share of its allowance that is gone."""


class Worker:
    """The same seed, number and jobs give the same outcomes, unless a clock limits a job."""

    def __init__(self, instance: Instance, options: Operators, seed: int, number: int) -> None:
        self.instance, self.options = instance, options
        self.hurry = Event()  # once set, a construction ends as soon as it has a plan
        self.waiting = Waiting()
        self._seeds = np.random.default_rng([seed, number])
        self._search = self._new_search()
        self._confinement: Confinement | None = None
        self._log_memory: LogMemory | None = None

    @property
    def ticks(self) -> int:
        """The work of all its steps so far."""
        return self._search.walk.solution.scratch.ticks

    def do(self, job: Job, allowance: Limits) -> Outcome:
        """Carry out a job. Its set-up counts towards the allowance."""
        working = self.work_on(job, allowance, inf)
        try:
            while True:
                next(working)
        except StopIteration as end:
            return end.value

    def work_on(self, job: Job, allowance: Limits, batch: float) -> Working:
        """As `do`, with a pause after each `batch` of iterations at most."""
        budget = Budget(*allowance)
        if isinstance(job, Start):
            return self._start(job, budget)
        return (yield from self._improve(job, budget, batch))

    def _new_search(self) -> Search:
        return Search(private_copy(self.instance), self.options, self._seed())

    def _seed(self) -> int:
        return int(self._seeds.integers(2**62))

    def _start(self, job: Start, budget: Budget) -> Outcome:
        if self._confinement:  # by a coordinator that died before it told of any plan
            self._search, self._confinement, self._log_memory = self._new_search(), None, None
        for _ in self._search.construct(budget, job.initial):
            if self.hurry.is_set():
                budget.seconds = 0.0
        best = self._search.best
        return Outcome(best, best, seconds=budget.elapsed)

    def _improve(self, job: Improve, budget: Budget, batch: float) -> Working:
        part, began = job.part, monotonic()
        if job.pool:
            timed = budget.seconds is not None and budget.iterations is None
            seconds = _RECOMBINING_SHARE * (budget.seconds or 0.0) if timed else None
            part = replace(part, tours=recombine(self.instance, part, job.pool, seconds))
        recombining = monotonic() - began
        search = self._enter(part)
        with self._sharing(job.log) as has_memory:
            outcome = yield from _walk_on(search, job, _steps(search, budget, batch))
            log = search.walk.log
            left_team, posts = job.log is not None and not log.is_open, (log.posts, log.clashes)
            log.posts = log.clashes = 0
        seconds, lacked = outcome.seconds + recombining, not has_memory
        return replace(
            outcome, seconds=seconds, lacked_memory=lacked, left_team=left_team, posts=posts
        )

    def _sharing(self, log: TeamLog | None) -> AbstractContextManager[bool]:
        if log is None:
            return nullcontext(True)
        self._log_memory = self._log_memory or LogMemory(self._search.walk, self.waiting)
        return self._log_memory.sharing(log, self._seed())

    def _enter(self, part: PlanPart) -> Search:
        if self._search.mix is None:
            self._search.begin()
        self._confinement = self._confinement or Confinement(self._search.walk)
        self._confinement.enter(part)
        refocus(self._search.walk, self.options.insertion)
        return self._search


def _walk_on(search: Search, job: Improve, steps: Iterator[float]) -> Working:
    walk, part, began = search.walk, job.part, monotonic()
    assert search.mix is not None
    usage: dict[str, Usage] = {}
    add_usage(usage, search.mix.usage, -1)
    work, ticks, accepted = walk.work, walk.solution.scratch.ticks, walk.accepted
    walk.temperature, walk.step.progress = job.annealing[:2]
    walk.pressure, walk.urgency, walk.pressed_level, walk.known_best = job.annealing[2:]
    walk.outside = part.outside
    walk.penalties[:] = search.instance.penalties
    if part.penalties is not None:
        walk.penalties[part.items] = part.penalties
    penalties, samples = part.penalties, 0
    seen: dict[tuple[int, bytes], Itinerary] = {}
    excursions = search.excursions
    if job.roams:
        excursions.open()
    for used in steps:
        yield used
        if excursions.is_open:
            excursions.look()
        elif walk.pressure > 0.0 and walk.solution.missing == 0:
            penalties = _end_pressure(walk, part)
        if samples + 1 < used * job.samples:
            samples += 1
            bundles = bundled(search.instance, position_of(walk).tours)
            seen |= {(each.vehicle, each.actions.tobytes()): each for each in bundles}
    excursions.close()
    if walk.pressure > 0.0:
        penalties = _end_pressure(walk, part)
    add_usage(usage, search.mix.usage)
    spent = walk.work - work, walk.solution.scratch.ticks - ticks, monotonic() - began
    current, best = position_of(walk), search.best
    noted = PackedTours(
        [*seen.values(), *bundled(search.instance, current.tours)] if job.samples else []
    )
    best = replace(best, tours=PackedTours(best.tours))
    return Outcome(current, best, penalties, noted, usage, *spent, False, walk.accepted - accepted)


def _steps(search: Search, budget: Budget, batch: float) -> Iterator[float]:
    """Yield the share of the budget that is gone, and after each yield run a batch."""
    walk, first = search.walk, search.walk.work
    assert search.mix is not None
    limit = inf if budget.iterations is None else budget.iterations
    while len(walk.actions) and (used := budget.used(walk.work - first)) < 1.0:
        yield used
        search.mix.step(min(limit - (walk.work - first), batch))


def _end_pressure(walk: Walk, part: PlanPart) -> np.ndarray:
    """End the pressure, so that no item that is in goes out again. Returns the penalties."""
    penalties = walk.penalties[part.items]
    walk.pressure, walk.penalties[:] = 0.0, walk.solution.instance.penalties
    return penalties
