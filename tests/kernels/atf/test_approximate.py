from itertools import pairwise
from math import inf

import numpy as np
import pytest

from tdvrp.kernels.atf.approximate import approximate
from tdvrp.kernels.atf.tighten import tighten
from tests.support.atfs import arrival, assert_valid, knots, probes, random_atf, run


def approximated(atf, error):
    return run(approximate, atf, error, room=4 * len(atf))


def assert_within(atf, rough, error):
    assert_valid(rough)
    for time in [*probes(atf, rough), *knots(atf)]:
        exact = arrival(atf, time)
        assert exact - 1e-8 <= arrival(rough, time) <= exact + error + 1e-8


def step_times(atf, higher_than=0.0):
    return {a[0] for a, b in pairwise(atf) if a[0] == b[0] and b[1] - a[1] > higher_than}


def area(atf):
    return np.trapezoid(*atf[np.isfinite(atf).all(axis=1)].T[::-1])


def fewest_on_a_grid(atf, error, level):
    """Brute force: a shortest path through a fine grid of the corridor. It is never too short."""
    times = np.interp(np.arange(0, len(atf) - 0.99, 1 / 8), range(len(atf)), atf[:, 0])
    x = np.repeat(times, 7)
    y = np.interp(x, *atf.T) + np.tile(np.linspace(0, error, 7), len(times))
    sees = x[:, None] < x
    with np.errstate(all="ignore"):
        slopes = (y - y[:, None]) / (x - x[:, None])
        for time, floor in atf:
            gap = y[:, None] + slopes * (time - x[:, None]) - floor
            passes = (x[:, None] < time) & (time < x)
            sees &= ~passes | ((gap >= -1e-9) & (gap <= error + 1e-9))
    reached, count = (y <= atf[0, 1] + error, 2) if level else (x == x[0], 1)
    while not reached[x == x[-1]].any():
        reached, count = sees[reached].any(axis=0), count + 1
    return count


@pytest.mark.parametrize("level", [False, True])
def test_no_function_in_the_corridor_has_fewer_breakpoints(level):
    rng = np.random.default_rng(3)
    matched = []
    for _ in range(100):
        atf = random_atf(rng, size=14, steps=False, ends=False, grid=False)
        error = rng.uniform(0.3, 2)
        count = len(approximated(np.vstack([[-inf, atf[0, 1]], atf]) if level else atf, error))
        fewest = fewest_on_a_grid(atf, error, level)
        assert count <= fewest
        if 4 <= fewest < len(atf):
            matched.append(count == fewest)
    assert len(matched) > 30 and np.mean(matched) > 0.8  # so the grid is fine enough to tell


def test_the_approximation_is_an_atf_within_the_error_that_keeps_its_steps():
    rng = np.random.default_rng(0)
    shorter = waiting = 0
    for _ in range(1000):
        atf = random_atf(rng, size=25, steps=rng.random() < 0.5)
        error = float(rng.choice([1e-13, 0.3, 1, 2, 5]))
        rough = approximated(atf, error)
        assert_within(atf, rough, error)
        assert len(rough) <= len(atf)
        assert step_times(atf, higher_than=error) <= step_times(rough) <= step_times(atf)
        shorter += len(rough) < len(atf) - 3
        waiting += rough[0, 0] == -inf
    assert shorter > 300 and waiting > 200


def test_without_an_allowed_error_nothing_changes():
    atf = random_atf(np.random.default_rng(1), size=30)
    assert np.array_equal(approximated(atf, 0.0), atf)
    assert approximate(atf, 1.0, np.empty_like(atf)) < 0


def test_tightening_keeps_the_bounds_and_lowers_the_error():
    rng = np.random.default_rng(2)
    before = after = 0.0
    for _ in range(1000):
        atf = random_atf(rng, size=25, steps=rng.random() < 0.5)
        error = float(rng.choice([1e-13, 0.3, 1, 2, 5]))
        rough = approximated(atf, error)
        tight = rough.copy()
        tight = tight[: tighten(atf, tight, error)]
        assert_within(atf, tight, error)
        assert len(tight) <= len(rough)
        assert step_times(atf, higher_than=error) <= step_times(tight) <= step_times(atf)
        if atf[0, 0] > -inf:
            assert area(tight) <= area(rough) + 1e-7
            before, after = before + area(rough) - area(atf), after + area(tight) - area(atf)
    assert after < 0.85 * before


def test_tightening_lays_a_straight_road_on_itself():
    atf = np.array([[0.0, 5], [1, 6], [2, 7], [3, 8]])
    rough = approximated(atf, 1.0)
    assert rough.tolist() == [[0, 5], [3, 9]]
    assert rough[: tighten(atf, rough, 1.0)].tolist() == [[0, 5], [3, 8]]


def test_tightening_stays_above_a_final_step_that_the_approximation_has_closed():
    atf = np.array([[0.0, 5], [1, 6], [2, 7], [3, 8], [3, 8.5]])
    rough = approximated(atf, 1.0)
    assert not step_times(rough)
    assert_within(atf, rough[: tighten(atf, rough, 1.0)], 1.0)
