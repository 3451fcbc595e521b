"""Cost against workers for each scheme, simulated with equal work for each worker.

python benchmarks/scaling.py FILE --iterations 20000 --workers 2 4 8 16 32 64

The rows `alone` are one worker with that many times the iterations. `worth` is the multiple at
which one worker reaches a row's cost, interpolated between those rows. Workers are taken to
be on one machine and under a time limit, so that `shared` lets them share a walk.
"""

import argparse
from collections.abc import Mapping
from statistics import mean

import numpy as np

from tdvrp.formats.detect import read_problem
from tdvrp.model.packing.instance import pack
from tdvrp.parallel.options import Parallel
from tdvrp.search.budget import Limits
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.observer import Observer
from tdvrp.search.solo import Task, run_solo
from tdvrp.search.state.candidate import Candidate
from tests.support.simulated_workers import simulate

SCHEMES = ["shared", "paper", "decomposition", "pool", "population"]


def worth(cost: float, alone: Mapping[int, float]) -> str:
    multiples = sorted(alone)
    costs = np.minimum.accumulate([alone[each] for each in multiples])
    if not costs[-1] <= cost <= costs[0]:
        return f"> {multiples[-1]}" if cost < costs[-1] else f"< {multiples[0]}"
    return f"{np.exp(np.interp(-cost, -costs, np.log(multiples))):.1f}"


def print_row(name: str, workers: int, plans: list[Candidate], alone: Mapping[int, float]) -> None:
    cost, tours = mean(each.cost for each in plans), mean(len(each.tours) for each in plans)
    missing = mean(each.missing for each in plans)
    value = worth(cost, alone) if alone else workers
    print(f"| {name} | {workers} | {cost:.6g} | {tours:.1f} | {missing:g} | {value} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--iterations", type=int, default=20_000, help="for each worker")
    parser.add_argument("--workers", type=int, nargs="+", default=[2, 4, 8, 16, 32, 64])
    parser.add_argument("--alone", type=int, nargs="+", default=[1, 2, 4, 8, 16])
    parser.add_argument("--schemes", nargs="+", default=SCHEMES)
    parser.add_argument("--seeds", type=int, default=1)
    given = parser.parse_args()
    instance, options = pack(read_problem(given.file)), resolve(Operators, "operators", "default")

    def tasks(iterations: int) -> list[Task]:
        return [
            Task(instance, options, seed, Limits(None, iterations)) for seed in range(given.seeds)
        ]

    print("| scheme | workers | cost | tours | missing | worth |\n" + "| --- " * 6 + "|")
    alone = {}
    for multiple in given.alone:
        plans = [run_solo(task, Observer()) for task in tasks(multiple * given.iterations)]
        alone[multiple] = mean(plan.cost for plan in plans)
        print_row("alone", multiple, plans, {})
    for name in given.schemes:
        scheme = resolve(Parallel, "parallel", name)
        for workers in given.workers:
            plans = [simulate(each, workers, scheme, True).best for each in tasks(given.iterations)]
            print_row(name, workers, plans, alone)


if __name__ == "__main__":
    main()
