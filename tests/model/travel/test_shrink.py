import numpy as np
import pytest

from tdvrp.errors import InputError
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.travel.shrink import shrink
from tests.support.atfs import flatten

DAY = np.linspace(0, 86_400, 97)


def rush_hours(rng):
    """Three locations. One arc has no length and one has no road."""
    waves = [1.5 + np.sin(DAY / 9000 + rng.uniform(0, 6)) for _ in range(9)]
    atfs = [np.column_stack([DAY, DAY + rng.uniform(60, 900) * wave]) for wave in waves]
    atfs[1], atfs[2] = np.column_stack([DAY, DAY]), np.empty((0, 2))
    points, offsets = flatten(atfs)
    return Travel(offsets=offsets, points=points, distances=np.ones((3, 3)))


def arcs(travel):
    return np.split(travel.points, travel.offsets[1:-1])


def test_each_arc_is_bounded_from_above_within_its_share():
    travel = rush_hours(np.random.default_rng(0))
    small = shrink(Problem(travel, [Vehicle("van")], []), 0.05).travel
    assert len(small.points) < len(travel.points) / 3
    assert small.distances is travel.distances
    for exact, rough in zip(arcs(travel), arcs(small), strict=True):
        if len(exact) == 0:
            assert len(rough) == 0
            continue
        times = np.union1d(DAY, rough[:, 0])
        excess = np.interp(times, *rough.T) - np.interp(times, *exact.T)
        assert -1e-8 <= excess.min() and excess.max() <= 0.05 * np.diff(exact).min() + 1e-8


def test_vehicles_keep_sharing_their_own_travel():
    own, constant = rush_hours(np.random.default_rng(1)), Travel(np.ones((3, 3)))
    fleet = [Vehicle("van"), Vehicle("bike", travel=own), Vehicle("trike", travel=own)]
    small = shrink(Problem(constant, fleet, []), 0.01)
    van, bike, trike = small.vehicles
    assert small.travel is constant and van.travel is None
    assert bike.travel is trike.travel and len(bike.travel.points) < len(own.points)


@pytest.mark.parametrize("error", [-0.1, np.nan, np.inf])
def test_a_bad_error_is_refused(error):
    with pytest.raises(InputError, match="shrink"):
        shrink(Problem(Travel(np.ones((1, 1))), [], []), error)
