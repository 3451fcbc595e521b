"""Prices from the tour trees, against the checker on random tours."""

import random
from itertools import permutations
from math import inf

import pytest

from tdvrp.bonntour.trees import forest
from tdvrp.bonntour.trees.pricing import plant_trees, time_change
from tdvrp.checker.tours import tour_of
from tdvrp.kernels.insertion.place import insert
from tdvrp.kernels.repair.removal import withdraw
from tdvrp.kernels.solution.estimates import estimate
from tdvrp.kernels.solution.journal import undo
from tdvrp.model.plan import Route, Step
from tests.support.firm_days import firm_day
from tests.support.random_problems import random_problem
from tests.support.walks import Trial

ITEMS = 14
MIXES = [
    "explicit service",
    "explicit steps windows service parking",
    "profiled windows service pairs overtime distances",
    "explicit windows several_windows service fixed_start",
    "profiled windows several_windows pairs max_duration",
    "explicit steps windows anywhere mixed_fleet own_travel missing_roads min_paid",
    "windows several_windows service cost_by_vehicle balance",
]


def planted(features, seed):
    trial = Trial(random_problem(seed, ITEMS, features.split()))
    plant_trees(trial.walk)
    trial.fill()
    return trial


def checked_cost(trial, vehicle, actions):
    """The checker's cost of a tour at its best start; infinite if it breaks a rule."""
    problem, steps = trial.translator.problem, []
    for action in actions:
        collects = action < ITEMS and problem.items[action].pickup is not None
        steps.append(Step("pickup" if collects else "delivery", action % ITEMS))
    tour, faults = tour_of(problem, Route(vehicle, steps))
    return inf if faults else tour.cost


def driven(trial):
    solution = trial.walk.solution
    return [solution.tours[k] for k in solution.order[: solution.used]]


def actions_of(tour):
    return tour.visits["action"][1 : tour.size - 1].tolist()


def tree_cost(trial, vehicle, parts):
    """The price of a change whose parts are (tour or None, first, last), and its actions."""
    change = trial.walk.trial
    change.vehicle, change.count, actions = vehicle, len(parts), []
    for k, (tour, first, last) in enumerate(parts):
        change.parts[k] = (tour.index if tour else -1, first, last)
        step = 1 if first <= last else -1
        places = range(first, last + step, step)
        actions += [int(tour.visits["action"][p]) for p in places] if tour else [first]
    return estimate(change), actions


def piece(tour, first, last):
    return [(tour, first, last)] if first <= last else []


@pytest.mark.parametrize("features", MIXES)
def test_the_price_of_a_removal_and_of_an_insertion_is_the_checkers(features):
    """Each item leaves its tour and is offered to all, so the trees are updated again and again."""
    rng, compared = random.Random(0), 0
    for seed in range(4):
        trial = planted(features, seed)
        for item in range(ITEMS):
            partner = int(trial.instance.actions["partner"][item])
            for tour in driven(trial) if withdraw(trial.walk, item) and driven(trial) else ():
                vehicle = tour.vehicle
                if (cost := checked_cost(trial, vehicle.index, actions_of(tour))) < inf:
                    assert tour.estimate == pytest.approx(cost, abs=1e-4)
                for _ in range(3):
                    first, second = sorted(rng.randrange(tour.size - 1) for _ in "ab")
                    parts = [*piece(tour, 1, first), (None, item, item)]
                    parts += piece(tour, first + 1, second)
                    parts += [(None, partner, partner)] * (partner >= 0)
                    parts += piece(tour, second + 1, tour.size - 2)
                    cost, actions = tree_cost(trial, vehicle, parts)
                    expected = checked_cost(trial, vehicle.index, actions)
                    assert cost == pytest.approx(expected, abs=1e-4)
                    compared += cost < inf
            undo(trial.walk.solution)
    assert compared > 40


@pytest.mark.parametrize("features", [MIXES[0], MIXES[1], MIXES[5]])
def test_the_price_of_a_swapped_or_reversed_stretch_is_the_checkers(features):
    rng, compared = random.Random(1), 0
    for seed in range(6):
        trial = planted(features + " max_stops", seed)
        for _ in range(40 * (len(driven(trial)) > 1)):
            tour, other = rng.sample(driven(trial), 2)
            first, last = sorted(rng.randrange(1, tour.size - 1) for _ in "ab")
            taken = other, rng.randrange(1, other.size - 1), rng.randrange(1, other.size - 1)
            parts = [*piece(tour, 1, first - 1), taken, *piece(tour, last + 1, tour.size - 2)]
            cost, actions = tree_cost(trial, tour.vehicle, parts)
            if (expected := checked_cost(trial, tour.vehicle.index, actions)) < inf:
                assert cost == pytest.approx(expected, abs=1e-4)
                compared += 1
    assert compared > 20


@pytest.mark.parametrize("features", MIXES[:3])
def test_an_item_goes_in_at_the_price_of_its_offer(features):
    trial = planted(features, 0)
    walk, compared = trial.walk, 0
    for item in range(ITEMS):
        if withdraw(walk, item):
            before = sum(checked_cost(trial, t.vehicle.index, actions_of(t)) for t in driven(trial))
            if insert(walk, item, inf):
                tours, offers = driven(trial), walk.shortlist.offers[: walk.shortlist.count]
                after = sum(checked_cost(trial, t.vehicle.index, actions_of(t)) for t in tours)
                assert after - before == pytest.approx(offers["cost"][0], abs=1e-4)
                assert offers["rank"].tolist() == sorted(offers["rank"])
                compared += 1
        undo(walk.solution)
    assert compared > 8


@pytest.mark.parametrize("features", ["breaks windows", "releases explicit", "reloads capacity"])
@pytest.mark.parametrize("operator", ["strings", "sequences", "segment_swap"])
def test_a_search_with_trees_keeps_its_books_under_any_rules(features, operator):
    trial = planted(f"{features} profiled".replace("explicit profiled", "explicit"), 1)
    trial.run(operator, 60)
    trial.verify()


@pytest.mark.parametrize("rows", [1 << 18, 20_000, 50])
def test_long_tours_stay_exact_while_their_trees_fill_up(monkeypatch, rows):
    """A tree that is full starts afresh. One that is too small leaves the tour to its estimate."""
    monkeypatch.setattr(forest, "_TREE_ROWS", rows)
    trial = Trial(firm_day(0, "", 80))
    plant_trees(trial.walk)
    trial.fill()
    solution, errors = trial.walk.solution, []
    for item in range(0, 80, 4):
        trial.run("strings", 5)
        tour = solution.tours[solution.places["tour"][item]]
        assert withdraw(trial.walk, item)
        if tour.size > 20:
            errors.append(abs(tour.estimate - trial.translator.price(0, actions_of(tour))))
        undo(solution)
    trial.verify()
    assert len(errors) > 10 and (max(errors) < 1e-6) == (rows > 50)


def test_a_tour_that_needs_a_missing_road_has_no_price():
    """A removal can leave two stops next to each other between which there is no road."""
    found = 0
    for seed in range(4):
        trial = planted("profiled missing_roads service", seed)
        change, vehicle = trial.walk.trial, trial.instance.vehicles[0]
        for actions in permutations(range(ITEMS), 2):
            if tree_cost(trial, vehicle, [(None, each, each) for each in actions])[0] == inf:
                assert time_change(vars(trial.walk.solution)["_forest"], change) == inf
                found += 1
    assert found > 0
