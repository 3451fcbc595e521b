"""What many workers are worth under a time limit, in the simulation of `timed_workers`.

python -m benchmarks.workers.scaling FILE --seconds 5 --workers 2 16 64

The rows `alone` are one worker with that many times the seconds, of CPU time. `worth` is the
multiple at which one worker reaches a row's cost, interpolated between those rows. `exchange.py`
gives the last three columns for real workers.
"""

import argparse
from collections.abc import Mapping, Sequence
from statistics import mean

import numpy as np

from benchmarks.workers.timed_workers import cpu_clock, simulate
from tdvrp.formats.detect import read_problem
from tdvrp.model.packing.instance import pack
from tdvrp.parallel.options import Parallel
from tdvrp.search.budget import Budget, Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.search import Search, compile_search
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate

_HEADINGS = "scheme", "workers", "cost", "tours", "worth", "iterations each", "waiting", "clashes"


def worth(cost: float, alone: Mapping[int, float]) -> str:
    multiples = sorted(alone)
    costs = np.minimum.accumulate([alone[each] for each in multiples])
    if not costs[-1] <= cost <= costs[0]:
        return f"> {multiples[-1]}" if cost < costs[-1] else f"< {multiples[0]}"
    return f"{np.exp(np.interp(-cost, -costs, np.log(multiples))):.1f}"


def run_alone(task: Task) -> tuple[Candidate, float]:
    """Return one worker's plan, and the seconds that a tick of its walk took."""
    search = Search(task.instance, task.options, task.seed)
    with cpu_clock():
        budget, scratch = Budget(*task.limits), search.walk.solution.scratch
        list(search.construct(budget))
        seconds, ticks = budget.elapsed, scratch.ticks
        list(search.post_optimise(budget))
        return search.best, (budget.elapsed - seconds) / max(scratch.ticks - ticks, 1)


def print_row(name: str, workers: int, plans: Sequence[Candidate], *rest: object) -> None:
    cost, tours = mean(each.cost for each in plans), mean(len(each.tours) for each in plans)
    cells = name, workers, f"{cost:.6g}", f"{tours:.1f}", *rest
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--seconds", type=float, default=5.0)
    parser.add_argument("--workers", type=int, nargs="+", default=[2, 16, 64])
    parser.add_argument("--alone", type=int, nargs="+", default=[1, 4, 10, 25])
    parser.add_argument("--schemes", nargs="+", default=["default"])
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    instance, options = pack(read_problem(given.file)), resolve(Operators, "operators", "default")
    compile_search(options)

    def tasks(seconds: float) -> list[Task]:
        return [Task(instance, options, seed, Limits(seconds)) for seed in range(given.seeds)]

    print("|", " | ".join(_HEADINGS), "|\n" + "| --- " * len(_HEADINGS) + "|")
    alone = {}
    for multiple in given.alone:
        plans, ticks = zip(*map(run_alone, tasks(multiple * given.seconds)), strict=True)
        alone[multiple], tick = mean(plan.cost for plan in plans), mean(ticks)
        print_row("alone", 1, plans, multiple, "", "", "")
    for name in given.schemes:
        scheme = resolve(Parallel, "parallel", name)
        for workers in given.workers:
            runs = [simulate(task, workers, scheme, tick) for task in tasks(given.seconds)]
            plans, work = tuple(run.best for run in runs), mean(run.work for run in runs)
            waiting = 1 - mean(run.searching_seconds for run in runs) / workers / given.seconds
            shares = f"{waiting:.1%}", f"{mean(run.clashes for run in runs):.1%}"
            value = worth(mean(plan.cost for plan in plans), alone)
            print_row(name, workers, plans, value, f"{work:,.0f}", *shares)


if __name__ == "__main__":
    main()
