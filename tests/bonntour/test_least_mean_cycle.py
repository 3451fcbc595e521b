from itertools import permutations
from math import inf

import numpy as np
import pytest

from tdvrp.bonntour.between.least_mean_cycle import find_cycle, new_cycles


def mean_of(weights, cycle):
    """Each vertex is followed by its predecessor."""
    return sum(weights[cycle[k], cycle[k - 1]] for k in range(len(cycle))) / len(cycle)


def test_it_finds_the_least_mean_of_all_cycles():
    rng, lengths = np.random.default_rng(0), set()
    weights = np.zeros((6, 6))
    cycles = new_cycles(weights)
    for _ in range(300):
        size = int(rng.integers(0, 7))
        weights[:] = rng.integers(-5, 6, weights.shape) / 7
        weights[rng.random(weights.shape) < rng.choice([0, 0.4, 0.7])] = inf
        if rng.random() < 0.8:
            np.fill_diagonal(weights, inf)
        every = (each for k in range(size) for each in permutations(range(size), k + 1))
        least = min((mean_of(weights, each) for each in every), default=inf)
        assert find_cycle(cycles, size) == pytest.approx(least)
        found = cycles.cycle[: cycles.length].tolist()
        lengths.add(len(found))
        if least < inf:
            assert len(set(found)) == len(found)
            assert mean_of(weights, found) == pytest.approx(least)
    assert lengths >= {0, 1, 2, 3, 4}
