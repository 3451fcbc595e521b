"""Trips as the vertices of the minimum mean cycle."""

import pytest

from tdvrp.model.problem import Item, Reload
from tests.support.random_problems import random_problem
from tests.support.small_problems import road, route
from tests.support.walks import Trial


def test_two_trips_of_one_tour_trade_items():
    """Both trips are full and go to the far end. No other tour could take part."""
    items = [Item(f"i{k}", delivery=place, size={"kg": 1}) for k, place in enumerate((1, 4, 1, 4))]
    problem = road(items, count=1, capacity={"kg": 2}, reload=Reload(0))
    trial = Trial(problem, [route("d0 d1 r d2 d3")])
    assert trial.cost == pytest.approx(160)
    trial.run("mean_cycle", steps=100, all_tours=True)
    assert trial.cost == pytest.approx(100)
    trial.verify()


@pytest.mark.parametrize("features", ["", "pairs pickups_only", "windows explicit optional"])
def test_cycles_through_trips_lose_no_item_and_gain(features):
    gain = 0.0
    for seed in range(8):
        trial = Trial(random_problem(seed, 18, f"reloads capacity {features}".split()), seed=seed)
        trial.fill()
        cost, missing = trial.cost, trial.walk.solution.missing
        trial.walk.threshold = 0.0
        trial.run("mean_cycle", steps=60, all_tours=True)
        trial.verify()
        assert trial.walk.solution.missing <= missing
        gain += cost - trial.cost
    assert gain > 0
