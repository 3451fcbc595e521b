"""How often the search finds the optimum of tiny random problems with batteries and other rules.

python -m benchmarks.tiny_charging [FIRST_SEED [COUNT]]
"""

import argparse
from collections import Counter

from benchmarks.tiny_optima import outcome
from tests.support.brute_charging import ChargingTours
from tests.support.brute_force import optimum
from tests.support.random_problems import mixed_features, random_features, random_problem


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=2000)
    options, verdicts = parser.parse_args(), Counter[str]()
    for seed in range(options.first, options.first + options.count):
        features = (mixed_features if seed % 2 else random_features)(seed) | {"battery"}
        problem = random_problem(seed, 2 + seed // 2 % 3, features)
        verdict = outcome(problem, lambda each: optimum(each, ChargingTours))
        verdicts[verdict] += 1
        if verdict != "optimal":
            print(f"seed {seed}: {verdict}", flush=True)
    print(f"the checker accepts {options.count - verdicts['rejected']} of {options.count} plans")
    print(", ".join(f"{count} {verdict}" for verdict, count in verdicts.items()))


if __name__ == "__main__":
    main()
