"""What simulated workers are worth under `iterations`, where a run repeats.

python -m benchmarks.workers.repeatable_scaling FILE --workers 16 --iterations 50000 --alone 4 10 16

The rows `alone` are one worker with that many times the iterations. A large problem goes in parts,
and any other by the default scheme. Exchange takes no time here.
"""

import argparse
from contextlib import nullcontext
from statistics import mean
from threading import Event
from unittest.mock import patch

import yaml

import tdvrp
from benchmarks.workers.scaling import worth
from tdvrp.api import Preset
from tdvrp.large.workers import OneWorker
from tdvrp.model.problem import Problem
from tdvrp.parallel.options import Parallel
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate
from tests.support.simulated_workers import simulate


def cost_of(problem: Problem, workers: int, iterations: int, seed: int, operators: Preset) -> float:
    in_turns = OneWorker(Event())
    in_turns.count = workers

    def run_together(task: Task, observer: object, options: Parallel, *_: object) -> Candidate:
        return simulate(task, workers, options).best

    with (
        patch("tdvrp.run.in_parts.hired", return_value=nullcontext(in_turns)),
        patch("tdvrp.run.whole.run_together", run_together),
    ):
        result = tdvrp.solve(
            problem, workers=workers, iterations=iterations, seed=seed, operators=operators
        )
    return result.plan.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--iterations", type=int, default=50_000, help="for each worker")
    parser.add_argument("--workers", type=int, default=16)
    parser.add_argument("--alone", type=int, nargs="+", default=[4, 10, 16])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--operators", type=yaml.safe_load, default="default")
    given = parser.parse_args()
    problem = tdvrp.read(given.file)

    def row(name: str, workers: int, multiple: int) -> float:
        costs = [
            cost_of(problem, workers, multiple * given.iterations, seed, given.operators)
            for seed in range(given.seeds)
        ]
        print(
            f"{name}: {mean(costs):,.0f}, from {min(costs):,.0f} to {max(costs):,.0f}", flush=True
        )
        return mean(costs)

    alone = {multiple: row(f"alone, {multiple} times", 1, multiple) for multiple in given.alone}
    print("worth", worth(row(f"{given.workers} workers", given.workers, 1), alone))


if __name__ == "__main__":
    main()
