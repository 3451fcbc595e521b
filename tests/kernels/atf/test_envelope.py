from functools import reduce

import numpy as np
from pytest import approx

from tdvrp.kernels.atf.envelope import minimum_many
from tdvrp.kernels.atf.evaluate import evaluate
from tdvrp.kernels.atf.minimum import minimum
from tests.support.atfs import arrival, assert_valid, flatten, knots, probes, random_atf, run


def lowest(atfs):
    points, offsets = flatten(atfs)
    return run(minimum_many, points, offsets, room=3 * len(points) + 3)


def test_the_minimum_of_many_is_the_earliest_arrival():
    rng = np.random.default_rng(0)
    crossed = waiting = ending = 0
    for _ in range(600):
        grid = rng.random() < 0.5
        atfs = [random_atf(rng, size=14, grid=grid) for _ in range(rng.choice([1, 2, 3, 4, 7, 16]))]
        atfs += [np.empty((0, 2)), atfs[0]][: rng.integers(3)]
        best = lowest(atfs)
        assert_valid(best)
        times = [*probes(best, *atfs), *knots(*atfs)]
        expected = [min(evaluate(atf, time) for atf in atfs) for time in times]
        assert [arrival(best, time) for time in times] == approx(expected, abs=1e-7)
        crossed += not set(knots(best)) <= set(knots(*atfs))
        waiting += np.isinf(best[0, 0])
        ending += np.isinf(best[-1, 1])
    assert crossed > 300 and waiting > 20 and ending > 20


def test_it_has_no_more_breakpoints_than_pairwise_minima():
    rng = np.random.default_rng(1)
    times = [np.sort(rng.uniform(0, 1e4, 60)) for _ in range(100)]
    atfs = [np.column_stack([t, np.sort(t + rng.uniform(100, 200, 60))]) for t in times]
    expected = reduce(lambda a, b: run(minimum, a, b, room=2 * (len(a) + len(b))), atfs)
    assert len(expected) > 300
    assert lowest(atfs) == approx(expected)


def test_functions_that_never_arrive_and_a_short_buffer():
    assert len(lowest([np.empty((0, 2))] * 3)) == 0
    rush = np.array([[0.0, 1], [4, 9], [8, 10], [9, 15]])
    assert minimum_many(*flatten([rush]), np.empty((3, 2))) < 0
