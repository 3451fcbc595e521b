from math import inf

import numpy as np
import pytest
from pytest import approx

from tdvrp.errors import InputError
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.travel.sampling import explicit
from tests.support.atfs import arrival, assert_valid, flatten, has_step, knots, probes, random_atf

HORIZONS = [(5.0, 22.0), (-inf, inf), (9.0, inf), (-inf, 12.0), (7.0, 7.0)]


def arc(travel, origin, destination):
    index = origin * travel.size + destination
    return travel.points[travel.offsets[index] : travel.offsets[index + 1]]


def drive(length, boundaries, speeds, time):
    for end, speed in zip([*boundaries[1:], inf], speeds, strict=True):
        if time < end:
            if time + length / speed <= end:
                return time + length / speed
            length, time = length - (end - time) * speed, end


def test_constant_travel_with_a_missing_road():
    distances = np.ones((2, 2))
    travel = explicit(Travel(np.array([[9, 4], [inf, 0]]), distances=distances), (10, 20))
    assert arc(travel, 0, 0).tolist() == [[10, 10], [20, 20]]
    assert arc(travel, 0, 1).tolist() == [[10, 14], [20, 24]]
    assert len(arc(travel, 1, 0)) == 0
    assert travel.distances is distances and travel.times is None


@pytest.mark.parametrize("horizon", HORIZONS)
def test_profiles_equal_driving_through_the_periods(horizon):
    rng = np.random.default_rng(0)
    for periods in [1, 2, 3, 6, 6, 9]:
        boundaries = np.sort(rng.choice(30, periods, replace=False)).astype(float)
        speeds = rng.choice([0.5, 1, 1, 1.7], (3, periods))
        times = rng.choice([0, 1, 2.3, 6, 40], (5, 5)) * (1 - np.eye(5))
        classes = rng.integers(3, size=(5, 5), dtype=np.uint8)
        travel = explicit(Travel(times, boundaries, speeds, classes), horizon)
        for pair in np.ndindex(5, 5):
            atf = arc(travel, *pair)
            assert_valid(atf)
            assert not has_step(atf)
            for time in np.clip([*probes(atf), *boundaries], *horizon):
                expected = drive(times[pair], boundaries, speeds[classes[pair]], time)
                assert arrival(atf, time) == approx(expected, abs=1e-9)


@pytest.mark.parametrize("horizon", HORIZONS)
def test_explicit_travel_is_cut_to_the_horizon(horizon):
    rng = np.random.default_rng(1)
    atfs = [random_atf(rng, ends=False) for _ in range(64)]
    points, offsets = flatten(atfs)
    travel = explicit(Travel(offsets=offsets, points=points), horizon)
    for (origin, destination), exact in zip(np.ndindex(8, 8), atfs, strict=True):
        atf = arc(travel, origin, destination)
        assert horizon[0] in (-inf, atf[0, 0]) and horizon[1] in (inf, atf[-1, 0])
        for time in np.clip([*probes(exact), *knots(exact)], *horizon):
            expected = time if origin == destination else arrival(exact, time)
            assert arrival(atf, time) == approx(expected)


@pytest.mark.parametrize("horizon", [(2, 1), (np.nan, 1), (inf, inf)])
def test_an_empty_horizon_is_refused(horizon):
    with pytest.raises(InputError, match="holds no departure"):
        explicit(Travel(np.zeros((1, 1))), horizon)
