import random
from math import inf

import numpy as np
import pytest

from tdvrp.model.travel import arcs
from tdvrp.model.travel.arc_rows import ArcRows
from tdvrp.model.travel.matrices import StepMatrix, Travel
from tdvrp.model.windows import ordered
from tests.support.random_travel import DAWN, TICK, random_travel


def travel_with(seed, *features):
    rng = random.Random(seed)
    points = [(rng.uniform(0, 60), rng.uniform(0, 60)) for _ in range(5)]
    return random_travel(rng, points, {*features, "zero_arcs", "missing_roads"})


def test_a_step_gives_its_lower_value_and_the_ends_keep_their_travel_time():
    points = np.array([(10, 15), (20, 20), (20, 30), (30, 45)], float)
    travel = Travel(offsets=np.array([0, 0, 4, 4, 4]), points=points)
    found = [arcs.arrival(travel, 0, 1, t) for t in (0, 12, 20, 22, 40)]
    assert found == [5, 16, 20, 33, 55]
    assert (arcs.arrival(travel, 1, 0, 3), arcs.arrival(travel, 1, 1, 3)) == (inf, 3)


def test_a_row_holds_from_its_time_and_the_first_also_before():
    matrix = StepMatrix(np.array([0, 0, 2, 2, 2]), np.array([(10, 1), (20, 2)], float))
    travel = Travel(times=np.ones((2, 2)), tolls=matrix)
    assert [arcs.toll(travel, 0, 1, t) for t in (0, 19.9, 20)] == [1, 1, 2]
    assert (arcs.toll(travel, 1, 0, 20), arcs.distance(travel, 0, 1, 0)) == (0, None)


@pytest.mark.parametrize("seed", range(20))
def test_a_profiled_arc_is_covered_exactly_by_its_speeds(seed):
    travel = travel_with(seed, "profiled")
    edges = np.array([-inf, *travel.boundaries[1:], inf])
    for place in np.flatnonzero(travel.times[0] < inf)[1:]:
        speeds = travel.speeds[0 if travel.classes is None else travel.classes[0, place]]
        for departure in np.linspace(DAWN - 40 * TICK, DAWN + 110 * TICK, 50):
            spent = np.diff(edges.clip(departure, arcs.arrival(travel, 0, place, departure)))
            assert spent @ speeds == pytest.approx(travel.times[0, place], abs=1e-6)


@pytest.mark.parametrize("form", ["constant", "profiled", "steps"])
@pytest.mark.parametrize("seed", range(8))
def test_rows_agree_with_single_arcs(seed, form):
    travel = travel_with(seed, form)
    rows = ArcRows(travel)
    for departure in DAWN + TICK * np.arange(-12, 100, 1.5):
        single = np.array([arcs.arrival(travel, 0, place, departure) for place in range(1, 5)])
        assert rows.arrivals(0, departure)[1:] == pytest.approx(single)
        assert (departure + rows.least_time(0, slice(1, None)) <= single + 1e-6).all()


def test_windows_are_sorted_and_merged():
    assert ordered([(7, 9), (1, 4), (2, 3), (4, 5)]) == [(1, 5), (7, 9)]
