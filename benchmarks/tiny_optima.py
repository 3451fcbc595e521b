"""How often the search finds the optimum of tiny random problems that mix all features.

python -m benchmarks.tiny_optima [FIRST_SEED [COUNT]]
"""

import sys

import tdvrp
from tests.support.brute_force import optimum, rank
from tests.support.random_problems import random_problem


def main(first: int = 0, count: int = 2000) -> None:
    missed = []
    for seed in range(first, first + count):
        problem = random_problem(seed, 2 + seed % 4)
        plan, best = tdvrp.solve(problem, iterations=2000, workers=1).plan, optimum(problem)
        assert best is not None and not tdvrp.check(problem, plan).violations
        found, least = rank(problem, plan), rank(problem, best)
        if found[:-1] > least[:-1] or (found[:-1] == least[:-1] and found[-1] > least[-1] + 1e-3):
            missed.append(seed)
    print(f"the checker accepts {count} plans; {count - len(missed)} are optimal; missed: {missed}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
