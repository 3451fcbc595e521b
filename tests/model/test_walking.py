"""The walk between parking place and door, in the search and in the checker."""

import random
from dataclasses import replace
from math import inf

import numpy as np
import pytest

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Location, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel
from tests.support.random_problems import random_problem


def street(*vehicles, **item):
    """Ten minutes from the depot, a truck stops 500 m short of the door, and a van 50 m."""
    locations = [Location("depot"), Location("door", walk_meters={"truck": 500, "van": 50})]
    items = [Item(name, delivery=1, delivery_service=60, **item) for name in "ab"]
    return Problem(Travel(times=600 * (1 - np.eye(2))), vehicles, items, locations)


def test_one_walk_there_and_back_serves_all_items_at_a_door():
    problem = street(Vehicle("truck", kind="truck", max_driving=1200, depart="at_shift_start"))
    plan = tdvrp.solve(problem, iterations=10, workers=1).plan
    assert [stop.start for stop in plan.tours[0].stops] == pytest.approx([0, 960, 1020, 2040])


def test_the_search_takes_the_vehicle_with_the_shorter_walk():
    truck, van = Vehicle("truck", kind="truck"), Vehicle("van", walk_kmh=3, fixed_cost=5)
    plan = tdvrp.solve(street(truck, van), iterations=50, workers=1).plan
    assert plan.cost == pytest.approx(5 + 20 + 2 + 2)


def test_a_door_beyond_the_longest_walk_is_out_of_reach():
    truck = Vehicle("truck", kind="truck", max_walk_meters=499)
    assert evaluate(street(truck), [Route(0, [Step("delivery", 0)])]).violations
    plan = tdvrp.solve(street(truck, Vehicle("van", fixed_cost=99)), iterations=50, workers=1).plan
    assert [tour.vehicle for tour in plan.tours] == ["van"] and not plan.unserved


@pytest.mark.parametrize("seed", range(24))
def test_search_and_checker_agree_under_any_rules(seed):
    problem, rng = random_problem(seed, 8), random.Random(seed)
    locations = [
        replace(at, walk_meters={"van": rng.choice([0, 40, 300])}) for at in problem.locations
    ]
    vehicles = [replace(each, max_walk_meters=rng.choice([100, inf])) for each in problem.vehicles]
    vehicles = [replace(each, first_stops=(), walk_kmh=rng.choice([3, 5])) for each in vehicles]
    problem = replace(problem, locations=locations, vehicles=vehicles)
    costs = []
    result = tdvrp.solve(
        problem, iterations=30, workers=1, on_best=lambda best, plan: costs.append(best.best)
    )
    assert not result.plan.violations
    if not any(each.breaks for each in vehicles):  # whose places the returned plan may improve
        assert result.plan.cost == pytest.approx(costs[-1], rel=2e-3)
