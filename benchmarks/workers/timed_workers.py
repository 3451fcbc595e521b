"""Any number of workers under a time limit, simulated on one core with a clock of their own.

The coordinator's work, the packing of messages, a construction and a job's set-up take the CPU time
that they take here. A step takes its ticks, at the pace of one worker alone, and whoever is
earliest takes the next. So steps clash, and workers wait between rounds, as on a machine with that
many cores. What is left out is that real cores share their caches and their memory's bandwidth.
"""

import gc
import pickle
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from heapq import heappop, heappush
from time import thread_time
from unittest.mock import patch

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Job, Outcome, Start
from tdvrp.search.budget import Limits
from tdvrp.search.solo import Task
from tests.support.simulated_workers import SimulatedWorkers

_CALL_SECONDS, _LATENCY_SECONDS = 0.0003, 0.0007  # Ray's: of the caller, and of a message under way
_STARTS = 2  # the other workers repeat these, as their own would take long and add little
_CLOCKED = ("search.budget", "parallel.schemes.rounds", "parallel.worker.worker")


class Clock:
    """It goes with this thread's CPU time, except while it `stands`."""

    def __init__(self) -> None:
        self._time, self._since, self._stands = 0.0, thread_time(), False

    def __call__(self) -> float:
        return self._time + (0.0 if self._stands else thread_time() - self._since)

    def set(self, time: float, stands: bool = False) -> None:
        self._time, self._since, self._stands = time, thread_time(), stands


@contextmanager
def cpu_clock() -> Iterator[Clock]:
    """Within this block, searches go by the clock that it yields."""
    clock = Clock()
    with ExitStack() as patches:
        for module in _CLOCKED:
            patches.enter_context(patch(f"tdvrp.{module}.monotonic", clock))
        yield clock


class TimedWorkers(SimulatedWorkers):
    """`tick` is the seconds that a tick takes."""

    def __init__(self, task: Task, workers: int, clock: Clock, tick: float) -> None:
        super().__init__(task, workers, sharing=True)
        self.clock, self.tick = clock, tick
        gc.freeze()  # a real coordinator's collector does not go through its workers' objects

    def run(self, jobs: Sequence[Job], allowance: Limits) -> list[Outcome | None]:
        clock, turns, working = self.clock, [], {}
        for k, job in enumerate(jobs[: _STARTS if isinstance(jobs[0], Start) else None]):
            working[k] = self.workers[k].work_on(pickle.loads(pickle.dumps(job)), allowance, 1.0)
            clock.set(clock() + _CALL_SECONDS)
            turns.append((clock() + _LATENCY_SECONDS, k, True))
        answers, last = {}, 0.0
        while turns:
            time, k, is_setting_up = heappop(turns)
            clock.set(time, stands=not is_setting_up)
            ticks = self.workers[k].ticks
            try:
                next(working[k])
                steps = 0.0 if is_setting_up else self.tick * (self.workers[k].ticks - ticks + 1)
                heappush(turns, (clock() + steps, k, False))
            except StopIteration as end:
                clock.set(clock())
                answers[k], last = pickle.dumps(end.value), max(last, clock())
        clock.set(last + _LATENCY_SECONDS)
        return [pickle.loads(answers[k % len(answers)]) for k in range(len(jobs))]


def simulate(task: Task, workers: int, options: Parallel, tick: float) -> Rounds:
    """Return a finished run under the task's time limit."""
    with cpu_clock() as clock:
        timed = TimedWorkers(task, workers, clock, tick)
        master = MasterSearch(task.instance, task.options)
        cooperate(rounds := Rounds(task, timed, workers), master, options)
    return rounds
