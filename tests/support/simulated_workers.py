"""Any number of workers in this process, one after another. It serves tests and benchmarks."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from heapq import heappop, heappush

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Improve, Job, Outcome
from tdvrp.parallel.worker.worker import Worker
from tdvrp.search.budget import Limits
from tdvrp.search.solo import Task


class SimulatedWorkers:
    """Workers on one machine. With `sharing`, the order of a shared walk's steps is free."""

    def __init__(self, task: Task, workers: int, sharing: bool = False) -> None:
        self.repeats = not sharing
        self.workers = [Worker(task.instance, task.options, task.seed, k) for k in range(workers)]
        for worker in self.workers:
            worker.waiting.is_eager = False  # only a sleeping thread lets the others run

    def available(self) -> int:
        """All of them."""
        return len(self.workers)

    def machines(self) -> list[int]:
        """One."""
        return [len(self.workers)]

    def run(self, jobs: Sequence[Job], allowance: Limits) -> list[Outcome | None]:
        """Worker k does job k. In a free order, whoever has done least does the next iteration."""
        pairs = list(zip(self.workers, jobs, strict=False))
        if not any(isinstance(job, Improve) and job.log for job in jobs):
            return [worker.do(job, allowance) for worker, job in pairs]
        if self.repeats:
            with ThreadPoolExecutor(len(pairs)) as threads:
                return list(threads.map(lambda pair: pair[0].do(pair[1], allowance), pairs))
        outcomes: list[Outcome | None] = [None] * len(jobs)
        working = [worker.work_on(job, allowance, 1.0) for worker, job in pairs]
        turns = [(0.0, k) for k in range(len(jobs))]
        while turns:
            k = heappop(turns)[1]
            try:
                heappush(turns, (next(working[k]) + 1e-12, k))
            except StopIteration as end:
                outcomes[k] = end.value
        return outcomes


def simulate(task: Task, workers: int, options: Parallel, sharing: bool = False) -> Rounds:
    """A finished run. Under a limit on iterations, its plan is the one that Ray's workers find.

    With `sharing` they work as those of one machine do under a time limit: each step begins from
    what its worker knew at the end of its last, and is lost if it clashes with one taken since.
    """
    rounds = Rounds(task, SimulatedWorkers(task, workers, sharing), workers)
    cooperate(rounds, MasterSearch(task.instance, task.options), options)
    return rounds
