from math import inf

import numpy as np

from tdvrp.kernels.atf.approximate import approximate
from tests.support.atfs import arrival, assert_valid, knots, probes, random_atf, run


def approximated(atf, error):
    return run(approximate, atf, error, room=4 * len(atf))


def assert_within(atf, rough, error):
    assert_valid(rough)
    for time in [*probes(atf, rough), *knots(atf)]:
        exact = arrival(atf, time)
        assert exact - 1e-8 <= arrival(rough, time) <= exact + error + 1e-8


def test_the_approximation_is_an_atf_within_the_error():
    rng = np.random.default_rng(0)
    shorter = waiting = 0
    for _ in range(1500):
        atf = random_atf(rng, size=25, steps=rng.random() < 0.5)
        error = float(rng.choice([1e-13, 0.3, 1, 2, 5]))
        rough = approximated(atf, error)
        assert_within(atf, rough, error)
        assert len(rough) <= len(atf)
        shorter += len(rough) < len(atf) - 3
        waiting += rough[0, 0] == -inf
    assert shorter > 500 and waiting > 300
