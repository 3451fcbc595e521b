"""What cooperation costs in a real run: exchange and waiting, memory, the coordinator's load.

python -m benchmarks.workers.exchange FILE --seconds 30 --workers 2
"""

import argparse
import os
import time
from typing import Any

from tdvrp.formats.detect import read_problem
from tdvrp.model.packing.instance import pack
from tdvrp.parallel.crew import compile_cooperation
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.runtime import ray_runtime
from tdvrp.search.budget import Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.observer import Observer
from tdvrp.search.search import compile_search
from tdvrp.search.solo import Task
from tdvrp.search.statistics import Progress


def private_mebibytes(_: object) -> int:
    """Without the object store, of which a process may be the only one to have read some pages."""
    import psutil

    memory = psutil.Process(os.getpid()).memory_info()
    return (memory.rss - memory.shared) >> 20


def measure(task: Task, workers: int, options: Parallel) -> None:
    import ray

    from tdvrp.parallel.ray.idle import IdleActors
    from tdvrp.parallel.ray.supervisor import Supervisor

    asked: list[Any] = []

    def ask_for_memory(state: Progress) -> None:
        if not asked and state.seconds > 0.8 * (task.limits.seconds or 0):
            actors = supervisor.actors.workers[0].actor, supervisor.actors.coordinator
            asked.extend(actor.__ray_call__.remote(private_mebibytes) for actor in actors)

    observer, began = Observer(ask_for_memory), time.monotonic()
    supervisor = Supervisor(task, observer, options, IdleActors())
    best = supervisor.run(workers)
    report, seconds = supervisor.report, observer.statistics.seconds
    exchange = 1 - report.searching_seconds / (workers * seconds)
    print(f"cost {best.cost:.6g} with {len(best.tours)} tours, in {seconds:.2f} s")
    print(f"actors ready in {time.monotonic() - began - seconds:.1f} s")
    print(f"{report.rounds} rounds, {report.work:.0f} iterations for each worker")
    print(f"workers: {exchange:.1%} of the time on exchange, set-up and waiting")
    print(f"clashes: {report.clashes:.1%} of the shared steps")
    print(
        f"coordinator: busy {report.coordinating_seconds / seconds:.1%} of the time, "
        f"{1000 * report.coordinating_seconds / max(report.rounds, 1):.1f} ms a round"
    )
    print("private memory: worker {} MiB, coordinator {} MiB".format(*ray.get(asked)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--seconds", type=float, default=30.0)
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--parallel", default="default")
    given = parser.parse_args()
    options = resolve(Operators, "operators", "default")
    compile_search(options)
    compile_cooperation()
    task = Task(pack(read_problem(given.file)), options, 0, Limits(given.seconds))
    with ray_runtime(given.workers):
        measure(task, given.workers, resolve(Parallel, "parallel", given.parallel))


if __name__ == "__main__":
    main()
