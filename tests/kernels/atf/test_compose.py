from functools import reduce
from math import inf

import numpy as np
from pytest import approx

from tdvrp.kernels.atf.compose import compose, compose_many
from tests.support.atfs import arrival, assert_valid, flatten, has_step, probes, random_atf, run


def composed(first, second):
    return run(compose, first, second, room=len(first) + len(second))


def test_a_plateau_that_ends_on_a_step_gets_its_lower_side():
    first, second = np.array([[0.0, 4], [3, 4]]), np.array([[4.0, 5], [4, 8]])
    assert composed(first, second).tolist() == [[0, 5], [3, 5], [3, 8]]


def test_a_constant_adds_no_breakpoint():
    constant, rush = np.array([[50.0, 52]]), np.array([[0.0, 1], [4, 9]])
    assert composed(constant, rush).tolist() == [[-2, 1], [2, 9]]
    assert composed(rush, constant).tolist() == [[0, 3], [4, 11]]
    assert composed(constant, constant).tolist() == [[50, 54]]


def test_a_wait_until_the_deadline_is_just_in_time():
    wait = np.array([[-inf, 5], [5, 5]])
    assert composed(wait, np.array([[5.0, 6], [5, inf]])).tolist() == [[-inf, 6], [5, 6], [5, inf]]
    assert len(composed(wait, np.array([[4.9, 6], [4.9, inf]]))) == 0


def test_compose_is_one_function_after_the_other():
    rng = np.random.default_rng(0)
    stepped = empty = 0
    for _ in range(2000):
        first, second = random_atf(rng), random_atf(rng)
        both = composed(first, second)
        assert_valid(both)
        times = probes(first, second, both)
        expected = [arrival(second, arrival(first, time)) for time in times]
        assert [arrival(both, time) for time in times] == approx(expected, abs=1e-8)
        stepped += has_step(both)
        empty += len(both) == 0
    assert stepped > 500 and empty > 5


def test_compose_many_equals_composing_in_turn():
    rng = np.random.default_rng(1)
    long = 0
    for _ in range(300):
        atfs = [random_atf(rng, ends=rng.random() < 0.2) for _ in range(rng.integers(1, 12))]
        points, offsets = flatten(atfs)
        whole = run(compose_many, points, offsets, room=len(points))
        assert_valid(whole)
        for time in probes(whole):
            expected = reduce(lambda now, atf: arrival(atf, now), atfs, time)
            assert arrival(whole, time) == approx(expected)
        long += len(whole) > 12
    assert long > 50


def test_a_short_buffer_is_reported():
    atf = np.array([[0.0, 1], [4, 9]])
    assert compose(atf, atf, np.empty((3, 2))) < 0
    assert compose_many(*flatten([atf, atf]), np.empty((3, 2))) < 0
