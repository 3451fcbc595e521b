"""How often the search finds the optimum of tiny random problems that mix all features.

python -m benchmarks.tiny_optima [FIRST_SEED [COUNT]] [--new-rules]
"""

import argparse

import tdvrp
from tests.support.brute_force import optimum, rank
from tests.support.random_problems import mixed_features, random_features, random_problem


def outcome(problem: tdvrp.Problem) -> str:
    """How the search's plan compares with that of the brute force."""
    try:
        plan = tdvrp.solve(problem, iterations=2000, workers=1).plan
    except RuntimeError as error:
        print(f"{problem.name}: {error}", flush=True)
        return "rejected"
    if tdvrp.check(problem, plan).violations:
        return "rejected"
    best = optimum(problem)
    if best is None:
        return "better"
    found, least = rank(problem, plan), rank(problem, best)
    if found[:-1] == least[:-1] and abs(found.cost - least.cost) <= 1e-3:
        return "optimal"
    return "better" if found < least else "missed"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    parser.add_argument("--new-rules", action="store_true", help="mix in firms' rules")
    options = parser.parse_args()
    features = mixed_features if options.new_rules else random_features
    seeds: dict[str, list[int]] = {"optimal": [], "better": [], "missed": [], "rejected": []}
    for seed in range(options.first, options.first + options.count):
        seeds[outcome(random_problem(seed, 2 + seed % 4, features(seed)))].append(seed)
    print(f"the checker accepts {options.count - len(seeds['rejected'])} of {options.count} plans")
    print(f"{len(seeds['optimal'])} equal the brute force's, and these beat it: {seeds['better']}")
    print(f"missed: {seeds['missed']}; rejected: {seeds['rejected']}")


if __name__ == "__main__":
    main()
