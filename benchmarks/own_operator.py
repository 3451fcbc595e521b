"""A user's compiled string removal against the built-in one: iterations in a CPU second.

python benchmarks/own_operator.py ITERATIONS FILE...

Both remove ten stops on average in each iteration, so the built-in one's steps do not shrink here.
"""

import sys
from pathlib import Path
from statistics import fmean
from time import process_time
from typing import Any

import tdvrp

EXAMPLE = Path(__file__).parents[1] / "examples" / "parts" / "string_removal.py"
COMMON = {"cycles": {"most": 0}, "construction": {"starts": 1}}
BUILT_IN = {"mix": {"strings": {"success": 0, "scatter": 0, "light": False}}, **COMMON}
OWN = {"mix": {}, "destroy": {"mine": {"file": EXAMPLE}}, **COMMON}
SEEDS = 3


def measure(
    problem: tdvrp.Problem, operators: Any, iterations: int, seed: int
) -> tuple[float, float]:
    """Iterations a second, without the construction and the check, and the plan's cost."""
    clock: list[float] = []
    result = tdvrp.solve(
        problem,
        iterations=iterations,
        seed=seed,
        workers=1,
        operators=operators,
        trace=iterations,
        on_trace=lambda _: clock.append(process_time()),
    )
    return iterations / (clock[-1] - clock[0]), result.plan.cost


def main(iterations: str, *files: str) -> None:
    for file in files:
        problem = tdvrp.read(file)
        runs = [
            [measure(problem, operators, int(iterations), seed) for operators in (BUILT_IN, OWN)]
            for seed in range(SEEDS)
        ]
        (speed, cost), (own_speed, own_cost) = (
            [fmean(run[which][figure] for run in runs) for figure in (0, 1)] for which in (0, 1)
        )
        print(
            f"{Path(file).name}: built in {speed:,.0f}/s at cost {cost:.0f}, "
            f"own {own_speed:,.0f}/s at cost {own_cost:.0f}: {own_speed / speed:.2f} of the speed"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
