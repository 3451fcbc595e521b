"""How often the search finds the optimum of tiny random problems with batteries and other rules.

python -m benchmarks.tiny.charging [FIRST_SEED [COUNT]]
"""

import tdvrp
from benchmarks.tiny.optima import count_verdicts
from tests.support.brute_force.charging import ChargingTours
from tests.support.brute_force.optimum import optimum
from tests.support.random_problems import mixed_features, random_features, random_problem


def tiny_problem(seed: int) -> tdvrp.Problem:
    """Two to four items. Every other problem has firms' rules too."""
    features = (mixed_features if seed % 2 else random_features)(seed) | {"battery"}
    return random_problem(seed, 2 + seed // 2 % 3, features)


if __name__ == "__main__":
    count_verdicts(__doc__, tiny_problem, lambda problem: optimum(problem, ChargingTours))
