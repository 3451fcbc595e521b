import doctest
import re
from math import inf
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tdvrp.errors import InputError
from tdvrp.model.travel import atf, tour_tree
from tdvrp.model.travel.atf import ATF
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tests.support.atfs import arrival, cost, random_atf, random_costs


def test_the_examples_in_the_manual_and_the_docstrings_hold():
    manual = (Path(__file__).parents[3] / "docs" / "atf.md").read_text(encoding="utf-8")
    code = "\n".join(re.findall(r"```pycon\n(.*?)```", manual, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(code, {}, "atf.md", None, 0)
    for result in (doctest.DocTestRunner().run(examples), *map(doctest.testmod, (atf, tour_tree))):
        assert result.attempted and not result.failed


def test_arrays_keep_their_shape():
    stop = ATF.window(4, 6, service=1)
    assert stop([[-inf, 5], [6, 7]]).tolist() == [[5, 6], [7, inf]]
    assert stop.invert(np.array([4, 6, 99])).tolist() == [-inf, 5, 6]
    assert ATF.constant(3, cost=2).cost([0, 1]).tolist() == [2, 2]


@pytest.mark.parametrize(
    ("window", "expected"),
    [
        ((2, 2), [3, 3, inf]),
        ((-inf, 2), [1, 3, inf]),
        ((2, inf), [3, 3, 10]),
        ((-inf, inf), [1, 3, 10]),
    ],
)
def test_windows_that_are_open_or_a_single_moment(window, expected):
    assert ATF.window(*window, service=1)([0, 2, 9]).tolist() == expected


def test_an_arc_of_a_travel_brings_its_tolls():
    tolls = StepMatrix(np.array([0, 0, 2, 2, 2]), np.array([[0.0, 1], [8, 3]]))
    times, speeds = np.array([[7, 4], [inf, 7]]), np.array([[1, 0.5]])
    travel = Travel(times, np.array([0.0, 10]), speeds, tolls=tolls)
    there = ATF.arc(travel, 0, 1)
    assert there([0, 8, 20]).tolist() == [4, 14, 28] and there.cost([0, 8]).tolist() == [1, 3]
    assert ATF.arc(travel, 1, 0)(0) == inf and ATF.arc(travel, 1, 1)(5) == 5
    with pytest.raises(InputError, match="2 is not among 2 locations"):
        ATF.arc(travel, 0, 2)


@pytest.mark.parametrize("priced", [False, True])
def test_paths_and_their_minimum_carry_their_costs(priced):
    rng = np.random.default_rng(0)
    for _ in range(60):
        parts = [
            ATF(random_atf(rng, grid=False, ends=False), random_costs(rng) if priced else [])
            for _ in range(rng.integers(1, 6))
        ]
        path, best = ATF.then(*parts), ATF.minimum(*parts)
        for time in rng.uniform(-5, 30, 20):
            now, paid = time, 0.0
            for part in parts:
                now, paid = arrival(part.points, now), paid + cost(part.costs, now)
            assert (path(time), path.cost(time)) == approx((now, paid))
            assert best(time) == approx(min(part(time) for part in parts))
            tied = [part for part in parts if part(time) == approx(best(time))]
            assert best.cost(time) in [part.cost(time) for part in tied]


def test_an_atf_is_not_changed_through_its_arrays():
    given = np.array([[0.0, 1]])
    road = ATF(given)
    given[0, 1] = road.points[0, 1] = 9
    assert road(0) == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ATF([(0, 5), (1, 4)]), r"points\[1\]: \(1.0, 4.0\) arrives before the point"),
        (lambda: ATF([(1, 5), (0, 6)]), "departs before the point"),
        (lambda: ATF([(3, 2)]), "arrives before it departs"),
        (lambda: ATF([(0, 1), (5, inf)]), "neither a wait nor a deadline"),
        (lambda: ATF([(-inf, 1), (0, 2)]), "neither a wait nor a deadline"),
        (lambda: ATF([(-inf, 1), (-inf, 1)]), "neither a wait nor a deadline"),
        (lambda: ATF([(0, np.nan)]), "pairs of numbers"),
        (lambda: ATF([0, 1]), "pairs of numbers"),
        (lambda: ATF([(0, 1), (2,)]), "pairs of numbers"),
        (lambda: ATF([(0, 1)], costs=[(2, 1), (2, 3)]), "times must rise"),
        (lambda: ATF.window(5, 4), "no time lies between"),
        (lambda: ATF.window(4, 5, service=-1), "not a duration"),
        (lambda: ATF.constant(1).approximate(-1), "not a duration"),
        (lambda: ATF.constant(1)(np.nan), "not a number"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(("scale", "origin"), [(0.1, 0.0), (1e4 / 3, 5.4e7)])
def test_long_chains_of_operations_survive_near_ties(scale, origin):
    """Knots on a grid that floats cannot hold meet only up to rounding."""
    rng = np.random.default_rng(1)
    rounding, largest = 1e-7 * scale, 0
    for _ in range(25):
        pool = [
            ATF(random_atf(rng, ends=rng.random() < 0.3, grid=True) * scale + origin)
            for _ in range(8)
        ]
        for _ in range(40):
            a, b, c = (pool[index] for index in rng.integers(len(pool), size=3))
            times = rng.uniform(-20, 40, 12) * scale + origin
            made, expected, error = [
                (a.minimum(b), np.minimum(a(times), b(times)), 0),
                (a.minimum(b, c), np.min([a(times), b(times), c(times)], axis=0), 0),
                (a.then(b), b(a(times)), 0),
                (a.approximate(scale), a(times), scale),
            ][rng.integers(4)]
            assert np.all(expected - rounding <= made(times))
            assert np.all(made(times) <= expected + error + rounding)
            pool.append(made)
            largest = max(largest, len(made.points))
    assert largest > 25
