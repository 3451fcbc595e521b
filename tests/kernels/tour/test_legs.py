"""What a tour remembers of its legs, against the arcs themselves."""

import random
from math import inf

import pytest

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.tour.legs import drive, drive_back
from tdvrp.kernels.tour.scratch import EARLIEST
from tdvrp.kernels.tour.state import Tour, put
from tdvrp.kernels.travel.arcs import arrival, latest_departure
from tests.support.random_problems import random_problem
from tests.support.walks import Trial


@linked
def remembered(tour: Tour, origin: int, target: int, time: float, back: bool) -> float:
    put(tour, 0, origin)
    put(tour, 1, target)
    return drive_back(tour, 0, time) if back else drive(tour, 0, EARLIEST, time)


@linked
def looked_up(tour: Tour, time: float, back: bool) -> float:
    network, here, there = tour.vehicle.network, tour.visits[0].location, tour.visits[1].location
    if back and arrival(network, here, there, time) < inf:
        return latest_departure(network, here, there, time)
    return inf if back else arrival(network, here, there, time)


@pytest.mark.parametrize("features", ["", "steps", "steps parking mixed_fleet missing_roads"])
@pytest.mark.parametrize("back", [False, True])
def test_an_answer_does_not_depend_on_the_questions_before_it(features, back):
    """Few legs and small moves in time, so that lines are used again, also on their very ends."""
    reused = 0
    for seed in range(4):
        trial, rng = (
            Trial(random_problem(seed, 3, ["explicit", *features.split()])),
            random.Random(0),
        )
        tour, lines = trial.walk.trial.draft, trial.walk.solution.scratch.lines
        knots = trial.instance.vehicles[0].network.points["arrival" if back else "departure"]
        origin, target, time = 0, 1, knots[0]
        for _ in range(1000):
            if rng.random() < 0.2:
                origin, target = rng.randrange(3), rng.randrange(3)
            if rng.random() < 0.2:
                tour.vehicle = rng.choice(trial.instance.vehicles)
            time = rng.choice([rng.choice(knots), time + rng.choice([1e-7, 1e-5, 5.0, -5.0])])
            before = lines.tobytes()
            remembered(tour, origin, target, time - 1.0 if rng.random() < 0.5 else time, back)
            changed, before = lines.tobytes() != before, lines.tobytes()
            if (expected := looked_up(tour, time, back)) < inf or not back:
                found = remembered(tour, origin, target, time, back)
                assert found == pytest.approx(expected, abs=1e-7, rel=0)
                reused += changed and lines.tobytes() == before
    assert reused > 200
