"""How often the search finds the optimum of tiny problems with docks, or with weekly hours.

python -m benchmarks.tiny.shared [FIRST_SEED [COUNT]] [--only docks|drivers]

Each problem mixes its rule with others. It binds if the best plan without it is another. A problem
on which the brute force takes over `PATIENCE` seconds is listed as undecided.
"""

import argparse
import signal
from collections import Counter
from dataclasses import replace
from math import inf
from typing import NoReturn

import tdvrp
from tdvrp.model.objective import rank
from tests.support.brute_force.shared import optimum, problem_with_docks, problem_with_drivers

PATIENCE = 10
KINDS = {"docks": problem_with_docks, "drivers": problem_with_drivers}


def _give_up(*_: object) -> NoReturn:
    raise TimeoutError


def outcome(problem: tdvrp.Problem) -> tuple[str, bool]:
    """How the search's plan compares with that of the brute force, and whether the rule binds."""
    try:
        plan = tdvrp.solve(problem, iterations=2000, workers=1).plan
    except RuntimeError as error:
        print(f"{problem.name}: {error}", flush=True)
        return "rejected", False
    if tdvrp.check(problem, plan).violations:
        return "rejected", False
    free = replace(
        problem,
        locations=[replace(each, docks=None) for each in problem.locations],
        vehicles=[replace(each, max_total_duration=inf) for each in problem.vehicles],
    )
    found, without = rank(problem, plan), tdvrp.solve(free, iterations=300, workers=1).plan
    binds = rank(free, without) < found._replace(cost=found.cost - 1e-3)
    signal.signal(signal.SIGALRM, _give_up)
    signal.alarm(PATIENCE)
    try:
        least = optimum(problem)
    except TimeoutError:
        return "undecided", binds
    finally:
        signal.alarm(0)
    if found[:-1] == least[:-1] and abs(found.cost - least.cost) <= 2e-3:
        return "optimal", binds
    return "better" if found < least else "missed", binds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=500)
    parser.add_argument("--only", choices=KINDS)
    options = parser.parse_args()
    for kind in [options.only] if options.only else KINDS:
        verdicts, binding = Counter[str](), 0
        for seed in range(options.first, options.first + options.count):
            verdict, binds = outcome(KINDS[kind](seed))
            verdicts[verdict] += 1
            binding += binds
            if verdict != "optimal":
                print(f"{kind}, seed {seed}: {verdict}", flush=True)
        counts = ", ".join(f"{number} {verdict}" for verdict, number in verdicts.items())
        print(f"{kind}: {counts}; the rule binds in {binding}")


if __name__ == "__main__":
    main()
