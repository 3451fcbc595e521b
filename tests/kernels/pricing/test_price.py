"""The evaluator against the checker's brute force, on random tours with every feature."""

import random
from dataclasses import replace
from math import inf

import numpy as np
import pytest

from tdvrp.checker.evaluation import evaluate
from tdvrp.kernels.solution.changes import price
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.model.plan import Route
from tdvrp.model.problem import ANYWHERE, Item, Location, Reload, Step
from tdvrp.search.state.candidate import Candidate, price_actions
from tests.support.brute_force.optimum import best_route
from tests.support.random_problems import (
    FEATURES,
    NEW_FEATURES,
    mixed_features,
    random_features,
    random_problem,
    random_steps,
)
from tests.support.small_problems import MINUTE, road
from tests.support.walks import Trial

WHOLE_PLAN = {"locks", "unreachable", "tours_first"}
PLAN_RULES = {"docks", "ids", "priority", "all_or_none", "one_of", "same_vehicle", "in_order"}


def random_tour(problem, rng):
    vehicle = rng.randrange(len(problem.vehicles))
    steps = random_steps(problem, rng, rng.sample(range(len(problem.items)), rng.randint(1, 4)))
    if problem.vehicles[vehicle].reload and len(steps) > 1 and rng.random() < 0.5:
        steps.insert(rng.randrange(1, len(steps)), Step("reload"))
    return Route(vehicle, steps)


def true_cost(problem, route):
    found = best_route(problem, route.vehicle, route.steps)
    return inf if found is None or evaluate(problem, [found[1]]).violations else found[0]


@pytest.mark.parametrize("feature", sorted(FEATURES - WHOLE_PLAN))
def test_the_exact_price_is_the_least_over_all_starts_and_breaks(feature):
    feasible = 0
    for seed in range(4):
        seed += 10 * sorted(FEATURES).index(feature)
        problem = random_problem(seed, 5, (random_features(seed) | {feature}) - WHOLE_PLAN)
        trial, rng = Trial(problem), random.Random(seed)
        for _ in range(10):
            route = random_tour(problem, rng)
            (tour,) = trial.translator.itineraries([route])
            cost = price_actions(trial.walk.trial, tour.vehicle, tour.actions)
            assert cost == pytest.approx(true_cost(problem, route), abs=1e-3)
            if cost < inf:
                feasible += 1
                plan = trial.translator.plan(Candidate([tour], cost, 0))
                assert plan.tours[0].cost == pytest.approx(cost, abs=1e-3)
    assert feasible


@pytest.mark.parametrize("feature", sorted(NEW_FEATURES - PLAN_RULES))
def test_under_a_firms_rule_the_price_is_the_checkers_and_seldom_above_brute_force(feature):
    """Brute force tries only some places for breaks on the way, so a price may be below it."""
    verdicts = []
    for seed in range(4):
        seed += 10 * sorted(NEW_FEATURES).index(feature)
        features = (mixed_features(seed) | {feature}) - WHOLE_PLAN - PLAN_RULES
        problem = random_problem(seed, 5, features)
        trial, rng = Trial(problem), random.Random(seed)
        for _ in range(6):
            route = random_tour(problem, rng)
            (tour,) = trial.translator.itineraries([route])
            cost = price_actions(trial.walk.trial, tour.vehicle, tour.actions)
            if cost < inf:
                plan = trial.translator.plan(Candidate([tour], cost, 0))
                assert plan.tours[0].cost == pytest.approx(cost, abs=1e-3)
            if (least := true_cost(problem, route)) < inf:
                verdicts.append(cost <= least + 1e-3)
    assert verdicts and verdicts.count(False) <= 1


@pytest.mark.parametrize("term", ["break_windows", "break_loads", "breaks_always"])
def test_the_price_is_exact_under_the_terms_of_a_break_with_a_window(term):
    costs = []
    for seed in range(12):
        features = {term, "breaks", "windows", "service", "capacity", "pairs", "profiled"}
        problem = random_problem(seed, 5, features)
        rests = [replace(rest, after=0.0) for rest in problem.vehicles[0].breaks]
        problem = replace(problem, vehicles=[replace(problem.vehicles[0], breaks=rests)])
        trial, rng = Trial(problem), random.Random(seed)
        for route in (random_tour(problem, rng) for _ in range(6)):
            (tour,) = trial.translator.itineraries([route])
            costs.append(price_actions(trial.walk.trial, tour.vehicle, tour.actions))
            assert costs[-1] == pytest.approx(true_cost(problem, route), abs=1e-3)
    assert 15 < costs.count(inf) < len(costs) - 15


@pytest.mark.parametrize(
    ("features", "promise"),
    [
        ("capacity distances", "exact"),
        ("capacity windows service max_duration overtime fixed_start", "bound"),
        ("capacity windows service explicit steps", None),
        ("windows several_windows profiled breaks", None),
    ],
)
def test_an_estimate_rules_out_no_feasible_tail_exchange(features, promise):
    verdicts = set()
    for seed in range(6):
        trial = Trial(random_problem(seed, 20, [*features.split(), "unlimited_fleet"]))
        trial.fill()
        solution, change, rng = trial.walk.solution, trial.walk.trial, random.Random(seed)
        tours = [solution.tours[k] for k in solution.order[: solution.used]]
        for _ in range(60 if len(tours) > 1 else 0):
            one, other = rng.sample(tours, 2)
            cut, join = rng.randint(1, one.size - 2), rng.randint(1, other.size - 2)
            change.vehicle, change.count = one.vehicle, 2
            change.parts[:2] = [(one.index, 1, cut), (other.index, join, other.size - 2)]
            guess, cost = estimate(change), price(change)
            assert guess < inf or cost == inf
            if cost < inf and promise == "exact":
                assert guess == pytest.approx(cost, abs=1e-4)
            assert promise != "bound" or guess <= cost + 1e-4
            verdicts.add((guess < inf, cost < inf))
    assert {(True, True), (False, False)} <= verdicts


def test_a_full_buffer_is_reported_and_grown():
    problem = random_problem(3, 12, ["explicit", "breaks", "tolls", "service"])
    trial = Trial(problem)
    trial.fill()
    vehicle, actions = max(trial.tours, key=lambda tour: len(tour[1]))
    change, scratch = trial.walk.trial, trial.walk.solution.scratch
    cost = price_actions(change, vehicle, actions)
    scratch.known_prices["key"] = 0
    scratch.allocate(2, len(scratch.arc.x))
    assert price(change) == inf and scratch.overflowed
    assert price_actions(change, vehicle, actions) == cost < inf


def test_a_tour_that_starts_anywhere_does_not_park_at_its_first_stop():
    places = [Location(str(k), parking=5 * MINUTE) for k in range(5)]
    items = [Item("a", pickup=1, delivery=2)]
    trial = Trial(road(items, start=ANYWHERE, problem={"locations": places}))
    assert price_actions(trial.walk.trial, 0, np.array([0, 1])) == pytest.approx(15.0)


def test_what_a_reload_unloads_does_not_clash_with_the_next_trips_stock():
    items = [Item("a", pickup=1, category="fuel"), Item("b", delivery=1, category="fuel")]
    trial = Trial(road(items, reload=Reload(0), problem={"incompatible": [("fuel", "fuel")]}))
    reload = trial.instance.vehicles[0].reload
    assert price_actions(trial.walk.trial, 0, np.array([0, reload, 1])) == pytest.approx(40.0)
    assert price_actions(trial.walk.trial, 0, np.array([0, 1])) == inf
