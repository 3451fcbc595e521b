"""A run as rounds, in each of which every worker does one job with the same allowance."""

from collections.abc import Callable, Sequence
from math import ceil, inf
from time import monotonic
from typing import Protocol

import numpy as np

from tdvrp.parallel.worker.jobs import Job, Outcome
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.statistics import WITHIN, Snapshot, Usage, add_usage

_EXCHANGE_SHARE = 0.025  # of the time; rounds are as short as this allows
_SHORTEST_SECONDS, _LONGEST_SECONDS = 0.02, 2.0
_FEWEST_TIMED_ROUNDS = 25
_COUNTED_ROUNDS = 300
_FEWEST_ITERATIONS = 50
_MOST_TICKS = 50_000_000  # about half a second
_TURNS_FROM = 4  # workers; the parts of fewer are large enough, and they need not wait


class Workers(Protocol):
    """The workers of a run."""

    repeats: bool  # whether a run must be repeatable, so that a team's members take turns

    def available(self) -> int:
        """How many jobs the next round should have; at least one."""

    def machines(self) -> list[int]:
        """How many of those jobs, in their order, run on each machine and may share a walk."""

    def run(self, jobs: Sequence[Job], allowance: Limits) -> list[Outcome | None]:
        """None stands for an outcome that did not come in time."""


class Rounds:
    """Keeps the budget, the best plan and the figures of a run. `work` is that of one worker."""

    def __init__(self, task: Task, workers: Workers, worker_count: int) -> None:
        self.task, self.workers, self.worker_count = task, workers, worker_count
        self.budget = Budget(*task.limits)
        self.random = np.random.default_rng(task.seed)
        self.best = Candidate([], inf, task.instance.item_count + 1)
        self.usage: dict[str, Usage] = {}
        self.notices: list[str] = []  # what the user should hear of
        self.on_round: Callable[[], None] = lambda: None
        self.look: Callable[[], None] = lambda: None  # brings the next two up to date
        self.latest: Snapshot | None = None
        self.trajectory: list[Snapshot] = []
        self.steps = self.accepted = 0  # of all workers
        self.posts = np.zeros(2, np.int64)  # see `Outcome`
        self.count, self.work, self.searching_seconds = 0, 0.0, 0.0
        self._exchange_seconds, self._ticks_per_iteration = 0.003, 5e4
        self._last_end = monotonic()

    @property
    def used(self) -> float:
        """The share of the budget that is gone."""
        return self.budget.used(self.work)

    @property
    def clashes(self) -> float:
        """The share of their shared steps that workers have had to undo."""
        return float(self.posts[1] / max(self.posts[0], 1))

    def machines(self) -> list[int]:
        """As `Workers.machines`; empty if no teams should form."""
        are_few = self.workers.repeats and self.worker_count < _TURNS_FROM
        return [] if are_few else self.workers.machines()

    def offer(self, candidate: Candidate) -> None:
        """Keep a whole plan if it is the best so far."""
        if candidate.rank < self.best.rank:
            self.best = candidate

    def run(self, jobs: Sequence[Job], share: float = 0.0) -> list[Outcome | None]:
        """Play one round, which takes at least this share of the budget if that much is left."""
        self.look()
        self.on_round()
        allowance = self._allowance(share)
        outcomes = self.workers.run(jobs, allowance)
        done = [each for each in outcomes if each]
        for outcome in done:
            add_usage(self.usage, outcome.usage)
            self.steps += sum(u.calls for name, u in outcome.usage.items() if WITHIN not in name)
            self.accepted += outcome.accepted
            self.posts += outcome.posts
        work, seconds = sum(each.work for each in done), sum(each.seconds for each in done)
        self.count += 1
        self.work += (
            work / self.worker_count if allowance.iterations is None else allowance.iterations
        )
        self.searching_seconds += seconds
        if work > 0:
            self._ticks_per_iteration = max(sum(each.ticks for each in done) / work, 1.0)
        lasted, self._last_end = monotonic() - self._last_end, monotonic()
        if done and self.count > 2:  # the first rounds hold work that is done once
            self._exchange_seconds += 0.2 * (lasted - seconds / len(done) - self._exchange_seconds)
        return outcomes

    def _allowance(self, share: float) -> Limits:
        seconds, iterations = self.budget.seconds, self.budget.iterations
        left = inf if seconds is None else max(seconds - self.budget.elapsed, 0.0)
        if iterations is not None:
            usual = min(iterations / _COUNTED_ROUNDS, _MOST_TICKS / self._ticks_per_iteration)
            most = 4 * _MOST_TICKS / self._ticks_per_iteration
            count = ceil(max(usual, min(share * iterations, most), _FEWEST_ITERATIONS))
            count = min(count, iterations - round(self.work))
            return Limits(None if seconds is None else left, count)
        assert seconds is not None
        usual = self._exchange_seconds / _EXCHANGE_SHARE
        usual = min(usual, seconds / _FEWEST_TIMED_ROUNDS, left / 2)  # the last round is cold
        length = min(max(usual, share * seconds, _SHORTEST_SECONDS), _LONGEST_SECONDS)
        return Limits(min(length, left), None)
