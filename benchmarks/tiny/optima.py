"""How often the search finds the optimum of tiny random problems that mix all features.

python -m benchmarks.tiny.optima [FIRST_SEED [COUNT]] [--new-rules]

A problem on which the brute force takes over `PATIENCE` seconds is listed as undecided.
"""

import argparse
import signal
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import NoReturn

import tdvrp
from tests.support.brute_force.optimum import optimum, rank
from tests.support.random_problems import mixed_features, random_features, random_problem

PATIENCE = 10


def _give_up(*_: object) -> NoReturn:
    raise TimeoutError


def outcome(
    problem: tdvrp.Problem, brute_force: Callable[[tdvrp.Problem], tdvrp.Plan | None] = optimum
) -> str:
    """How the search's plan compares with that of the brute force."""
    try:
        plan = tdvrp.solve(problem, iterations=2000, workers=1).plan
    except RuntimeError as error:
        print(f"{problem.name}: {error}", flush=True)
        return "rejected"
    if tdvrp.check(problem, plan).violations:
        return "rejected"
    signal.signal(signal.SIGALRM, _give_up)
    signal.alarm(PATIENCE)
    try:
        best = brute_force(problem)
    except TimeoutError:
        return "undecided"
    finally:
        signal.alarm(0)
    if best is None:
        return "better"
    found, least = rank(problem, plan), rank(problem, best)
    if found[:-1] == least[:-1] and abs(found.cost - least.cost) <= 1e-3:
        return "optimal"
    return "better" if found < least else "missed"


def count_verdicts(
    usage: str,
    tiny_problem: Callable[[int], tdvrp.Problem],
    brute_force: Callable[[tdvrp.Problem], tdvrp.Plan | None],
) -> None:
    """The command of a benchmark with problems and a brute force of its own."""
    parser = argparse.ArgumentParser(description=usage)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    options, verdicts = parser.parse_args(), Counter[str]()
    for seed in range(options.first, options.first + options.count):
        verdict = outcome(tiny_problem(seed), brute_force)
        verdicts[verdict] += 1
        if verdict != "optimal":
            print(f"seed {seed}: {verdict}", flush=True)
    print(f"the checker accepts {options.count - verdicts['rejected']} of {options.count} plans")
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    parser.add_argument("--new-rules", action="store_true", help="mix in firms' rules")
    options = parser.parse_args()
    features = mixed_features if options.new_rules else random_features
    seeds: dict[str, list[int]] = defaultdict(list)
    for seed in range(options.first, options.first + options.count):
        verdict = outcome(random_problem(seed, 2 + seed % 4, features(seed)))
        seeds[verdict].append(seed)
        if verdict != "optimal":
            print(f"seed {seed}: {verdict}", flush=True)
    print(f"the checker accepts {options.count - len(seeds['rejected'])} of {options.count} plans")
    print(", ".join(f"{len(each)} {verdict}" for verdict, each in seeds.items()))


if __name__ == "__main__":
    main()
