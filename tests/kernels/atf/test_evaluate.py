from math import inf

import numpy as np
from pytest import approx

from tdvrp.kernels.atf.evaluate import evaluate, invert, restrict, travel_range
from tdvrp.kernels.atf.rows import simplify
from tests.support.atfs import arrival, assert_valid, has_step, knots, probes, random_atf, run

FERRY = np.array([[0.0, 5], [2, 5], [2, 9], [6, 11]])
WINDOW = np.array([[-inf, 5], [4, 5], [6, 7], [6, inf]])
NEVER = np.empty((0, 2))


def test_values_by_hand():
    assert [evaluate(FERRY, t) for t in (-3.0, 1.0, 2.0, 4.0, 10.0)] == [2, 5, 5, 10, 15]
    assert [evaluate(WINDOW, t) for t in (-99.0, 5.0, 6.0, 6.1, inf)] == [5, 6, 7, inf, inf]
    assert evaluate(NEVER, 0.0) == inf


def test_inverse_by_hand():
    assert [invert(FERRY, t) for t in (4.0, 5.0, 8.0, 10.0, 12.0, inf)] == [-1, 2, 2, 4, 7, inf]
    assert [invert(WINDOW, t) for t in (-inf, 4.9, 5.0, 99.0, inf)] == [-inf, -inf, 4, 6, 6]
    assert invert(NEVER, 0.0) == -inf


def test_travel_range_by_hand():
    assert travel_range(FERRY) == (3, 7)
    assert travel_range(WINDOW) == (1, inf)
    assert travel_range(NEVER) == (inf, inf)


def test_evaluate_follows_the_definition():
    rng = np.random.default_rng(0)
    atfs = [random_atf(rng) for _ in range(300)]
    assert sum(map(has_step, atfs)) > 80
    for atf in atfs:
        assert all(evaluate(atf, time) == arrival(atf, time) for time in knots(atf))
        assert [evaluate(atf, t) for t in probes(atf)] == approx(
            [arrival(atf, t) for t in probes(atf)], abs=1e-9
        )


def test_the_inverse_is_the_latest_departure_and_never_late():
    rng = np.random.default_rng(1)
    impossible = 0
    for _ in range(500):
        atf = random_atf(rng)
        for deadline in [*rng.uniform(-5, 40, 20), *atf[:-1, 1]]:
            departure = invert(atf, deadline)
            if departure == -inf:
                impossible += 1
                assert arrival(atf, -1e9) > deadline
            else:
                assert evaluate(atf, departure) <= deadline < arrival(atf, departure + 1e-8)
    assert impossible > 100


def test_restrict_keeps_the_values_between_its_ends():
    rng = np.random.default_rng(2)
    for _ in range(300):
        atf = random_atf(rng)
        earliest, latest = np.sort(rng.integers(0, 25, 2)).astype(float)
        part = run(restrict, atf, earliest, latest, room=len(atf) + 2)
        assert_valid(part)
        assert all(earliest <= time <= latest for time in part[:, 0])
        for time in np.clip([*probes(atf), *knots(atf)], earliest, latest):
            assert arrival(part, time) == approx(arrival(atf, time))


def test_simplify_drops_only_rows_on_a_line():
    atf = np.array([[-inf, 1], [0, 1], [0.1, 1.2], [0.7, 2.4], [1, 3], [1, 4], [2, 5], [2, inf]])
    expected = atf[[0, 1, 4, 5, 6, 7]]
    assert np.array_equal(atf[: simplify(atf)], expected)


def test_simplify_does_not_drift_along_a_gentle_curve():
    times = np.arange(2000.0)
    curve = np.column_stack([times, times + 4e-10 * times**2])
    atf = curve.copy()
    atf = atf[: simplify(atf)]
    assert np.interp(times, *atf.T) == approx(curve[:, 1], abs=2e-9, rel=0)
