import numpy as np
from pytest import approx

from tdvrp.kernels.atf.minimum import minimum, winners
from tests.support.atfs import arrival, assert_valid, cost, knots, probes, random_atf, run


def pairs(count):
    rng = np.random.default_rng(0)
    never = np.empty((0, 2))
    yield from [(never, random_atf(rng)), (random_atf(rng), never), (never, never)]
    for _ in range(count):
        yield random_atf(rng), random_atf(rng)


def test_minimum_is_the_earlier_arrival():
    crossed = 0
    for first, second in pairs(2000):
        best = run(minimum, first, second, room=2 * (len(first) + len(second)))
        assert_valid(best)
        times = [*probes(first, second, best), *knots(first, second)]
        expected = [min(arrival(first, time), arrival(second, time)) for time in times]
        assert [arrival(best, time) for time in times] == approx(expected, abs=1e-8)
        crossed += not set(knots(best)) <= set(knots(first, second))
    assert crossed > 500


def test_a_slower_function_leaves_no_breakpoints():
    fast, slow = np.array([[0.0, 1], [9, 12]]), np.array([[1.0, 7], [2, 7], [2, 9], [5, 20]])
    assert np.array_equal(run(minimum, fast, slow, room=12), fast)
    assert np.array_equal(run(minimum, slow, fast, room=12), fast)


def test_winners_name_the_faster_function_even_on_steps():
    changing = 0
    for both in pairs(1500):
        turns = run(winners, *both, room=2 * sum(map(len, both)) + 1)
        for time in [*probes(*both, turns), *knots(*both)]:
            arrivals = [arrival(atf, time) for atf in both]
            assert arrivals[int(cost(turns, time))] == approx(min(arrivals), abs=1e-8)
        changing += len(turns) > 2
    assert changing > 300


def test_a_short_buffer_is_reported():
    atf = np.array([[0.0, 1], [4, 9]])
    assert minimum(atf, atf, np.empty((1, 2))) < 0
    assert winners(atf, atf, np.empty((1, 2))) < 0
