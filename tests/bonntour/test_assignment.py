from itertools import permutations
from math import inf

import numpy as np
import pytest

from tdvrp.bonntour.between.assignment import assign, new_assignment


def test_it_finds_the_cheapest_of_all_permutations():
    rng, outcomes = np.random.default_rng(0), set()
    costs = np.zeros((6, 6))
    assignment = new_assignment(costs)
    for _ in range(300):
        size = int(rng.integers(0, 7))
        costs[:] = rng.integers(-9, 10, costs.shape) / 7
        costs[rng.random(costs.shape) < rng.choice([0, 0.3, 0.6])] = inf
        columns = list(range(size))
        least = min(costs[list(rows), columns].sum() for rows in permutations(columns))
        assert assign(assignment, size) == pytest.approx(least)
        outcomes.add(least < inf)
        if least < inf:
            rows = assignment.row_of[:size]
            assert sorted(rows) == columns
            assert costs[rows, columns].sum() == pytest.approx(least)
    assert outcomes == {True, False}
