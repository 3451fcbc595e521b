"""The constant-time scans against the exact price of every position."""

from itertools import combinations_with_replacement
from math import inf

import numpy as np
import pytest

from tdvrp.kernels.insertion.place import insert
from tdvrp.kernels.solution.journal import undo
from tdvrp.kernels.solution.settling import settle
from tdvrp.search.state.candidate import Itinerary, current_of, load, price_actions
from tests.support.firm_days import firm_day
from tests.support.random_problems import random_problem
from tests.support.walks import Trial


def cheapest_growth(trial, item):
    """By trying every place in every tour."""
    partner, least = int(trial.instance.actions["partner"][item]), inf
    for tour in current_of(trial.walk).tours:
        actions = tour.actions.tolist()
        for first, second in combinations_with_replacement(range(len(actions) + 1), 2):
            if partner >= 0 or first == second:
                delivery = [partner] * (partner >= 0)
                changed = [*actions[:first], item, *actions[first:second], *delivery]
                cost = price_actions(trial.walk.trial, tour.vehicle, changed + actions[second:])
                least = min(least, cost - tour.cost)
    return least


def without_shortcuts(problem):
    """Rounded constant times break the triangle inequality, on which the ranks rely."""
    times = problem.travel.times
    for via in range(0 if times is None else len(times)):
        times[:] = np.minimum(times, times[:, via, None] + times[via])
    return problem


def withdrawals(features):
    """Trials from which one item has been taken, and that may open no tour for it."""
    for seed in range(8):
        trial = Trial(without_shortcuts(random_problem(seed, 12, features.split())))
        trial.fill()
        walk, tours = trial.walk, current_of(trial.walk).tours
        walk.shortlist.blink = walk.shortlist.detour_weight = 0.0
        walk.thorough = 1.0
        for item in range(12):
            gone = (item, item + 12)
            load(
                walk, [Itinerary(t.vehicle, [a for a in t.actions if a not in gone]) for t in tours]
            )
            walk.solution.tour_limit = walk.solution.used
            yield trial, item


@pytest.mark.parametrize(
    "features",
    [
        "capacity distances",
        "capacity dimensions windows service",
        "windows service max_duration overtime mixed_fleet skills",
        "capacity windows service pickups_only fixed_start",
        "capacity pairs pickups_only incompatible",
        "capacity windows service pairs fixed_start",
    ],
)
def test_under_constant_times_insertion_finds_the_cheapest_place(features):
    compared = 0
    for trial, item in withdrawals(features):
        least = cheapest_growth(trial, item)
        assert insert(trial.walk, item, inf) == (least < inf)
        if least < inf:
            compared += 1
            assert settle(trial.walk.solution) == pytest.approx(least, abs=1e-3)
        undo(trial.walk.solution)
    assert compared > 20


@pytest.mark.parametrize(
    "features",
    [
        "capacity windows service explicit steps",
        "capacity windows service profiled pairs",
        "capacity windows several_windows service explicit parking missing_roads",
        "capacity windows service releases",
        "capacity windows pairs lifo deliveries_first",
    ],
)
def test_insertion_finds_a_place_whenever_there_is_one(features):
    verdicts = set()
    for trial, item in withdrawals(features):
        before, possible = trial.tours, cheapest_growth(trial, item) < inf
        assert insert(trial.walk, item, inf) == possible
        assert settle(trial.walk.solution) < inf
        undo(trial.walk.solution)
        assert trial.tours == before
        verdicts.add(possible)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    "features",
    [
        "lunch",
        "soft",
        "late",
        "windows",
        "km wages",
        "tolls",
        "trips",
        "lunch soft km trips",
        "lunch soft pairs",
        "two_breaks windows tolls",
        "loading min_paid territories",
        "balance max_stops max_driving",
        "after_driving",
        "after_work",
        "pairs rides",
    ],
)
def test_on_a_firms_day_insertion_finds_a_place_that_is_about_the_cheapest(features):
    """Tours have some thirty stops. The unit of regret is the cost of a leg to a near friend."""
    trial = Trial(firm_day(0, features, 40 if "pairs" in features else 60))
    trial.fill()
    trial.run("strings", steps=200)
    walk, tours, count = trial.walk, current_of(trial.walk).tours, trial.instance.item_count
    walk.shortlist.blink = walk.shortlist.detour_weight = 0.0
    walk.thorough, regrets = 1.0, []
    for item in range(0, count, 3):
        gone = (item, item + count)
        load(walk, [Itinerary(t.vehicle, [a for a in t.actions if a not in gone]) for t in tours])
        walk.solution.tour_limit = walk.solution.used
        if (least := cheapest_growth(trial, item)) < inf:
            growth = settle(walk.solution) if insert(walk, item, inf) else inf
            regrets.append((growth - least) / walk.scale)
            undo(walk.solution)
    assert len(regrets) >= 12
    # Estimates do not know that a tour may choose to be late, in order to wait less.
    is_soft = "soft" in features or "late" in features
    assert np.mean(np.array(regrets) < 0.25) >= (0.6 if is_soft else 0.8)
    assert np.median(regrets) < 0.1
