"""How often the search finds the optimum of tiny random problems with links, staff and other rules.

python -m benchmarks.tiny.links [FIRST_SEED [COUNT]]
"""

from dataclasses import replace

import tdvrp
from benchmarks.tiny.optima import count_verdicts
from tests.support.brute_force.links import linked_optimum
from tests.support.random_problems import mixed_features, random_features, random_problem


def tiny_problem(seed: int) -> tdvrp.Problem:
    """Two to four items, staff included, and at least two vehicles."""
    ties, count = [({"links"}, 3), ({"staff"}, 2), ({"links"}, 4), ({"links", "staff"}, 3)][
        seed % 4
    ]
    features = (mixed_features if seed // 4 % 2 else random_features)(seed) | ties
    problem = random_problem(seed, count, features)
    first, *others = problem.vehicles
    if first.count == 1 and not others:
        is_named = first.ids and first.id not in first.ids
        first = replace(first, count=2, ids=[*first.ids, "spare"] if is_named else ())
    return replace(problem, vehicles=[first, *others])


if __name__ == "__main__":
    count_verdicts(__doc__, tiny_problem, linked_optimum)
