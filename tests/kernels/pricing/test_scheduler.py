"""The quick and the optimal scheduler against the checker, on tours of a realistic length."""

import random
from math import inf

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.kernels.pricing.price import price_tour, price_tour_optimally
from tdvrp.search.state.candidate import current_of, price_actions
from tdvrp.search.state.timetables import as_priced
from tests.support.brute_force.optimum import best_route
from tests.support.firm_days import firm_day, week
from tests.support.walks import Trial

EXACT = [
    "lunch",
    "soft",
    "late",
    "windows",
    "km wages",
    "tolls",
    "two_breaks min_paid loading",
    "lunch soft km trips",
    "lunch windows wages tolls",
    "lunch soft pairs",
    "late balance max_driving",
]
HEURISTIC = [
    "after_driving soft",
    "after_work",
    "pairs rides lunch",
    "rides trips",
    "max_wait lunch",
]


def searched(problem, seed=0):
    trial = Trial(problem, seed=seed)
    trial.fill()
    trial.walk.temperature = trial.walk.scale
    trial.run("strings", steps=150)
    return trial


def longest_tour(trial):
    tour = max(current_of(trial.walk).tours, key=lambda tour: len(tour.actions))
    assert len(tour.actions) >= 15
    return tour


@pytest.mark.parametrize("features", EXACT)
def test_a_returned_tour_has_its_optimal_schedule_and_the_walk_is_near_it(features):
    excess = []
    for seed in range(3):
        problem = firm_day(seed, features)
        trial = searched(problem, seed)
        trial.verify()
        tour = longest_tour(trial)
        route = trial.translator.route(tour)
        least, _ = best_route(problem, route.vehicle, route.steps)
        assert evaluate(problem, [route]).tours[0].cost == pytest.approx(least, abs=1e-3)
        excess.append(tour.cost / least - 1)
    assert min(excess) > -1e-6 and np.mean(excess) < 0.005


@pytest.mark.parametrize("features", EXACT + HEURISTIC)
def test_the_quick_scheduler_seldom_misses_a_tour_that_can_be_driven(features):
    trial, rng, verdicts = searched(firm_day(7, features)), random.Random(0), []
    trial.verify()
    change, tours = trial.walk.trial, current_of(trial.walk).tours
    for _ in range(150):
        tour = rng.choice(tours)
        actions = tour.actions.tolist()
        first = rng.randrange(len(actions))
        actions.insert(max(first + rng.randint(-4, 4), 0), actions.pop(first))
        if price_actions(change, tour.vehicle, actions) < inf:
            quick = price_tour(change.draft)
            assert price_tour_optimally(change.draft) <= quick + 1e-9
            verdicts.append(quick < inf)
    assert len(verdicts) > 30 and np.mean(verdicts) > 0.95


def test_a_price_does_not_depend_on_where_the_breaks_were_before():
    trial = searched(firm_day(1, "two_breaks soft km"))
    for tour in current_of(trial.walk).tours:
        cost = price_actions(trial.walk.trial, tour.vehicle, tour.actions)
        assert cost == pytest.approx(tour.cost, rel=1e-9)


def test_the_work_for_a_tour_grows_in_line_with_its_days():
    ticks = {}
    for days in (4, 14):
        trial = Trial(week(days, 17 * days))
        scratch, before = trial.walk.solution.scratch, trial.walk.solution.scratch.ticks
        assert price_actions(trial.walk.trial, 0, np.arange(17 * days)) < inf
        ticks[days] = scratch.ticks - before
        route = as_priced(trial.translator.problem, trial.walk.trial.draft)
        assert sum(step.action == "break" for step in route.steps) >= days - 1
        assert not evaluate(trial.translator.problem, [route]).violations
    assert ticks[14] / 14 < 1.25 * ticks[4] / 4


def test_a_week_serves_all_orders_that_fit():
    trial = searched(week(5, 200))
    trial.verify()
    assert trial.walk.solution.missing == 0
