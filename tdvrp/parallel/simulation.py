"""Any number of workers in this process, one after another."""

from collections.abc import Sequence

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.pilot import Pilot
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.work.jobs import Allowance, Job, Outcome
from tdvrp.parallel.work.worker import Worker
from tdvrp.search.solo import Task


class SimulatedCrew:
    """Workers that take turns."""

    def __init__(self, task: Task, workers: int) -> None:
        self.workers = [Worker(task.instance, task.options, task.seed, k) for k in range(workers)]

    def available(self) -> int:
        """All of them."""
        return len(self.workers)

    def run(self, jobs: Sequence[Job], allowance: Allowance) -> list[Outcome | None]:
        """Worker k does job k."""
        return [worker.do(job, allowance) for worker, job in zip(self.workers, jobs, strict=False)]


def simulate(task: Task, workers: int, options: Parallel) -> Rounds:
    """A finished run. Under a limit on iterations, its plan is the one that Ray's workers find."""
    crew, pilot = SimulatedCrew(task, workers), Pilot(task.instance, task.options)
    rounds = Rounds(task, crew, workers)
    cooperate(rounds, pilot, options)
    return rounds
