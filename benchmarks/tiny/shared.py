"""How often the search finds the optimum of tiny problems with docks, or with weekly hours.

python -m benchmarks.tiny.shared [FIRST_SEED [COUNT]] [--only docks|drivers]

Each problem mixes its rule with others. It binds if the best plan without it is another.
"""

import argparse
from collections import Counter
from dataclasses import replace
from math import inf

import tdvrp
from benchmarks.tiny.optima import outcome
from tdvrp.model.objective import rank
from tests.support.brute_force.shared import optimum, problem_with_docks, problem_with_drivers

KINDS = {"docks": problem_with_docks, "drivers": problem_with_drivers}


def binds(problem: tdvrp.Problem) -> bool:
    """Whether a plan without the docks and the total hours is better."""
    free = replace(
        problem,
        locations=[replace(each, docks=None) for each in problem.locations],
        vehicles=[replace(each, max_total_duration=inf) for each in problem.vehicles],
    )
    found, without = (
        rank(each, tdvrp.solve(each, iterations=300, workers=1).plan) for each in (problem, free)
    )
    return without < found._replace(cost=found.cost - 1e-3)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=500)
    parser.add_argument("--only", choices=KINDS)
    options = parser.parse_args()
    for kind in [options.only] if options.only else KINDS:
        verdicts, binding = Counter[str](), 0
        for seed in range(options.first, options.first + options.count):
            problem = KINDS[kind](seed)
            verdict = outcome(problem, optimum)
            verdicts[verdict] += 1
            binding += binds(problem)
            if verdict != "optimal":
                print(f"{kind}, seed {seed}: {verdict}", flush=True)
        counts = ", ".join(f"{number} {verdict}" for verdict, number in verdicts.items())
        print(f"{kind}: {counts}; the rule binds in {binding}")


if __name__ == "__main__":
    main()
