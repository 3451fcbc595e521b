import json
import random
from dataclasses import replace

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.break_placements import placements
from tdvrp.checker.timing.put_offs import with_put_offs
from tdvrp.checker.timing.schedule import judge
from tdvrp.checker.timing.timeline import timeline
from tdvrp.checker.timing.visits import Driver
from tdvrp.formats.detect import read_problem
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Step
from tdvrp.model.travel.matrices import Travel
from tests.support.random_problems import random_features, random_problem, random_steps
from tests.support.small_problems import at, during, road, route

TIMED = ["steps", "tolls", "wages", "overtime", "breaks", "deadline_costs", "several_windows"]


def compare_with_a_grid(seed, tolerance, rules=frozenset(), step=100.0):
    """Whether the route is feasible. No start on the grid may be better than the best."""
    rng = random.Random(seed)
    features = (random_features(seed) | set(rng.sample(TIMED, 3)) | rules) - {
        "fixed_start",
        "locks",
    }
    problem = replace(random_problem(seed, 3, features), tolerance=tolerance)
    driver = Driver(problem, problem.vehicles[0])
    steps = random_steps(problem, rng, range(rng.randint(1, 3)))
    visits = driver.visits(rng.choice([*placements(driver, steps)] or [steps]))
    best = best_schedule(driver, visits)
    for start in np.arange(*driver.vehicle.shift, step).tolist():
        other = judge(with_put_offs(timeline(driver, visits, start)))
        if not other.faults:
            assert not best.faults and best.cost <= other.cost + 1e-4, (seed, start)
    return not best.faults


@pytest.mark.parametrize("tolerance", [0, 1e-6])
def test_no_start_beats_the_best(tolerance):
    feasible = [compare_with_a_grid(seed, tolerance) for seed in range(150)]
    assert 75 < sum(feasible) < 150


@pytest.mark.parametrize(
    "rules",
    [
        "max_ride pairs",
        "max_driving loading",
        "balance late_per_minute",
        "after_driving unpaid_breaks min_paid",
        "after_work break_during breaks",
    ],
)
def test_no_start_beats_the_best_under_firms_rules(rules):
    features = {"explicit", *rules.split()}
    assert sum(compare_with_a_grid(seed, 1e-6, features, 450.0) for seed in range(30)) > 5


def test_a_stop_that_must_be_late_is_no_later_than_need_be_and_nobody_waits_for_nothing():
    items = [
        Item("a", delivery=1, delivery_window=[during("10:00-11:00")]),
        Item("b", delivery=2, delivery_window=[during("9:00-9:30")]),
    ]
    plan = evaluate(road(items), [route("d0 d1")])
    assert [stop.arrival for stop in plan.tours[0].stops[:3]] == [
        at("9:50"),
        at("10:00"),
        at("10:10"),
    ]
    assert len(plan.violations) == 1


@pytest.mark.parametrize(("tolerance", "cost"), [(0, 107), (1e-6, 8)])
def test_a_service_ends_as_the_reference_checker_rounds_it(tolerance, cost):
    """It interpolates 7 / 25 * 25, which is just above 7, and so just past the step."""
    points = np.array([(0, 7), (7, 8), (7, 107)], float)
    travel = Travel(offsets=np.array([0, 0, 1, 3, 3]), points=points)
    item = Item("a", delivery=1, delivery_window=[(0, 25)])
    settings = {"tolerance": tolerance, "hour": 60}
    problem = road([item], travel=travel, shift=(0, 200), problem=settings)
    assert evaluate(problem, [route("d0")]).cost == pytest.approx(cost)


@pytest.mark.parametrize("pattern", ["rifki/n=*/*", "blauth/n=10/*", "lera/*C1_2_[1-4]-S2"])
def test_stored_best_solutions_cost_what_the_reference_checker_says(public_data, pattern):
    instances = sorted(public_data.glob(f"{pattern}.vrp.json"))[:4]
    assert instances
    for path in instances:
        (stored,) = path.parent.glob(path.name.replace(".vrp.json", ".bks.*"))
        best = json.loads(stored.read_text())
        routes = [Route(0, [Step("delivery", v - 1) for v in stops]) for stops in best["routes"]]
        plan = evaluate(read_problem(path), routes)
        assert (plan.cost, plan.violations) == (pytest.approx(best["cost"], rel=1e-12), [])
