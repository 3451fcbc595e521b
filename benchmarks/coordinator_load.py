"""The CPU time that a coordinator needs for a round, against the number of workers.

python benchmarks/coordinator_load.py FILE --workers 2 16 64

Workers are simulated, and their time is left out. Packing and unpacking the messages is counted;
Ray's own time for a call is not, and `exchange.py` shows it.
"""

import argparse
import gc
import pickle
from collections.abc import Sequence
from time import process_time

from tdvrp.formats.detect import read_problem
from tdvrp.model.packing.instance import pack
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.schemes.cooperation import cooperate
from tdvrp.parallel.schemes.master import MasterSearch
from tdvrp.parallel.schemes.rounds import Rounds
from tdvrp.parallel.worker.jobs import Job, Outcome
from tdvrp.search.budget import Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.solo import Task
from tests.support.simulated_workers import SimulatedWorkers


class TimedWorkers(SimulatedWorkers):
    """Notes the time between one round's outcomes and the next round's jobs."""

    def __init__(self, task: Task, workers: int) -> None:
        super().__init__(task, workers, sharing=True)
        # A real coordinator does not hold its workers' objects. One garbage collection that walks
        # those of 64 takes longer than all rounds together.
        gc.freeze()
        self.gaps: list[float] = []
        self._answered = process_time()

    def run(self, jobs: Sequence[Job], allowance: Limits) -> list[Outcome | None]:
        sent = [pickle.dumps(job) for job in jobs]
        self.gaps.append(process_time() - self._answered)
        answers = [
            pickle.dumps(each) for each in super().run([*map(pickle.loads, sent)], allowance)
        ]
        self._answered = process_time()
        return [pickle.loads(each) for each in answers]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--workers", type=int, nargs="+", default=[2, 16, 64])
    parser.add_argument("--parallel", default="default")
    given = parser.parse_args()
    options = resolve(Operators, "operators", "default")
    task = Task(pack(read_problem(given.file)), options, 0, Limits(None, 1000))
    for workers in given.workers:
        timed, master = TimedWorkers(task, workers), MasterSearch(task.instance, options)
        cooperate(
            Rounds(task, timed, workers), master, resolve(Parallel, "parallel", given.parallel)
        )
        steady = timed.gaps[2:]
        print(f"{workers} workers: {1000 * sum(steady) / len(steady):.1f} ms a round", flush=True)


if __name__ == "__main__":
    main()
