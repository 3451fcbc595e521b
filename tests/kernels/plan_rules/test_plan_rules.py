"""Priorities and groups: every operator keeps them, and the search finds the best plans."""

from dataclasses import replace

import numpy as np
import pytest

import tdvrp
from tdvrp import InputError, Item, Problem, Travel, Vehicle
from tdvrp.model.objective import shortfall
from tdvrp.operators.catalogue import built_in, names
from tdvrp.search.config.options import Dissolving
from tdvrp.search.stages.dissolving import Branch
from tdvrp.search.state.candidate import Candidate, current_of
from tests.support.brute_force.optimum import optimum, rank
from tests.support.random_problems import random_features, random_problem
from tests.support.small_problems import MINUTE, road, route
from tests.support.walks import Trial

RULES = ["priority", "all_or_none", "one_of", "same_vehicle", "in_order"]
BASE = ["capacity", "windows", "pairs", "optional", "mixed_fleet"]


def solve(problem, iterations=2000, **options):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **options)


def served(plan):
    return sorted([stop.item for stop in tour.stops[1:-1]] for tour in plan.tours)


def load(name, kg, place=1, **fields):
    return Item(name, delivery=place, size={"kg": kg}, **fields)


def without_rules(problem):
    items = [replace(item, group=None, priority=0) for item in problem.items]
    return replace(problem, items=items, groups={})


def ray(items, places, **van):
    """Places on a line, one minute apart."""
    gaps = np.abs(np.subtract.outer(np.arange(places), np.arange(places)))
    return Problem(Travel(gaps * MINUTE), [Vehicle("van", **van)], items)


@pytest.mark.parametrize("name", names())
def test_no_operator_breaks_a_rule(name):
    for seed in range(6):
        problem = random_problem(seed, 14, BASE + RULES)
        trial = Trial(problem, seed=seed)
        if getattr(built_in(name), "applies", lambda _: True)(trial.instance):
            trial.run("strings", steps=30)
            trial.walk.temperature = 20 * trial.walk.scale
            for _ in range(3):
                trial.run(name, steps=20)
                candidate = current_of(trial.walk)
                plan = trial.translator.plan(candidate)  # which the checker must accept
                ignored = ~trial.instance.wanted & trial.instance.plan_rules.counts
                missing = candidate.missing + (ignored & trial.instance.required).sum()
                assert missing == sum(shortfall(problem, plan))


@pytest.mark.parametrize("seed", range(40))
def test_a_tiny_problem_is_solved_to_optimality(seed):
    features = random_features(seed) - {"locks"} | {RULES[seed % 5], RULES[seed // 5 % 5]}
    problem = random_problem(seed, 3 + seed % 2, features)
    found, best = rank(problem, solve(problem).plan), rank(problem, optimum(problem))
    assert found[:-1] == best[:-1]
    assert found.cost == pytest.approx(best.cost, abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_the_search_counts_what_is_left_out_as_the_checker_does(seed):
    problem = random_problem(seed, 20, [*BASE, *RULES, "unreachable"])
    result = solve(problem, 100, trace=10**6)
    last = result.statistics.trajectory[-1]  # read from the walk itself
    assert last.best == pytest.approx(result.plan.cost, abs=1e-2)
    assert last.unserved == sum(shortfall(problem, result.plan))


@pytest.mark.parametrize("seed", range(10))
def test_an_initial_plan_that_breaks_the_rules_is_mended(seed):
    problem = random_problem(seed, 20, BASE + RULES)
    earlier = solve(without_rules(problem), 100).plan
    assert not tdvrp.check(problem, solve(problem, 0, initial=earlier).plan).violations


@pytest.mark.parametrize(
    ("kind", "tours", "kept"),
    [
        ("all_or_none", ["d0 d3"], [[3]]),
        ("one_of", ["d2 d1", "d0 d3"], [[0, 3]]),
        ("same_vehicle", ["d0 d2", "d1 d3"], [[0, 2], [3]]),
        ("in_order", ["d0 d2 d3 d1"], [[0, 3, 1]]),
    ],
)
def test_loading_drops_what_breaks_a_group(kind, tours, kept):
    items = [*(Item(name, delivery=1, group="g") for name in "abc"), Item("d", delivery=2)]
    trial = Trial(road(items, count=2, problem={"groups": {"g": kind}}), list(map(route, tours)))
    assert [actions for _, actions in trial.tours] == kept


@pytest.mark.parametrize("operators", ["default", "paper"])
def test_an_urgent_item_pushes_out_a_whole_tour_of_others(operators):
    small = [load(str(k), 1, 1 + k % 4, priority=k) for k in range(120)]
    fleet = {"count": 2, "capacity": {"kg": 60}}
    earlier = solve(road(small, **fleet), 0).plan
    problem = road([*small, load("urgent", 60, priority=500)], **fleet)
    plan = solve(problem, 6000, initial=earlier, operators=operators).plan
    assert sorted(int(entry.item) for entry in plan.unserved) == list(range(60))


def test_construction_serves_four_hundred_priorities_from_the_top():
    priorities = np.random.default_rng(0).permutation(400).tolist()
    items = [load(str(each), 1, 1 + each % 50, priority=each) for each in priorities]
    plan = solve(ray(items, 51, count=5, capacity={"kg": 30}), 0).plan
    assert sorted(int(entry.item) for entry in plan.unserved) == list(range(250))


def test_lower_priorities_are_set_aside_while_higher_ones_are_out_and_then_come_back():
    large = [load(f"large{k}", 6, 1, priority=1) for k in range(3)]
    small = [load(f"small{k}", 1, 2 + k % 3) for k in range(8)]
    trial = Trial(road(large + small, count=2, capacity={"kg": 10}))
    trial.fill()
    solution, branch = trial.walk.solution, Branch(trial.walk, Dissolving())
    assert branch.goes_on(0.0) and branch.goes_on(0.1)
    trial.run("strings", steps=100)
    assert solution.missing_by_level.tolist() == [8, 1]
    branch.close()
    assert solution.missing_by_level.tolist() == [0, 1]


def test_candidates_rank_by_priority_before_number_and_cost():
    problem = road([load("a", 2, 4, priority=1), load("b", 1), load("c", 1)], capacity={"kg": 2})
    urgent, others = (current_of(Trial(problem, [route(text)]).walk) for text in ("d0", "d1 d2"))
    assert urgent.missing > others.missing and urgent.cost > others.cost
    assert urgent.rank < others.rank < Candidate([], np.inf, 4).rank


def test_whole_groups_enter_and_leave():
    """The group that is served at first takes the room of a larger one."""
    heavy = [load(f"h{k}", 10, 1 + k, group="heavy") for k in range(4)]
    light = [load(f"l{k}", 4, 1 + k % 4, group="light") for k in range(10)]
    fleet = {"count": 2, "capacity": {"kg": 20}}
    earlier = solve(road(heavy, problem={"groups": {"heavy": "all_or_none"}}, **fleet), 0).plan
    groups = dict.fromkeys(["heavy", "light"], "all_or_none")
    plan = solve(road(heavy + light, problem={"groups": groups}, **fleet), initial=earlier).plan
    assert [entry.item for entry in plan.unserved] == [item.id for item in heavy]


@pytest.mark.parametrize(("penalty", "cost"), [(30.0, 80), (25.0, 75)])
def test_an_optional_group_is_served_if_it_pays_as_a_whole(penalty, cost):
    items = [Item(str(k), delivery=k, penalty=penalty, group="g") for k in (1, 2, 4)]
    problem = road(items, problem={"groups": {"g": "all_or_none"}})
    assert solve(problem, 0).plan.cost == pytest.approx(cost)


def test_two_hundred_parcels_swap_their_homes_for_lockers_on_the_way():
    homes = [Item(f"home{k}", delivery=201 + k, group=str(k)) for k in range(200)]
    lockers = [Item(f"locker{k}", delivery=1 + k, group=str(k)) for k in range(200)]
    groups = dict.fromkeys(map(str, range(200)), "one_of")
    earlier = solve(replace(ray(homes, 401), groups=groups), 0).plan
    plan = solve(replace(ray(homes + lockers, 401), groups=groups), 5000, initial=earlier).plan
    assert earlier.cost >= 800 and plan.cost == pytest.approx(400)


@pytest.mark.parametrize("kind", ["same_vehicle", "in_order"])
def test_groups_move_between_tours(kind):
    """Near and far groups alternate in the first plan, and are best sorted into a tour each."""
    items = [
        load(f"{group}-{k}", 1, 1 + k + 90 * (group % 2), group=str(group))
        for group in range(8)
        for k in range(5)
    ]
    problem = ray(items, 100, count=2, capacity={"kg": 20})
    problem = replace(problem, groups=dict.fromkeys(map(str, range(8)), kind))
    halves = [route(" ".join(f"d{k}" for k in range(first, first + 20))) for first in (0, 20)]
    trial = Trial(problem, halves)
    plan = solve(problem, 4000, initial=trial.translator.plan(current_of(trial.walk))).plan
    assert plan.cost == pytest.approx(2 * 5 + 2 * 95)


def test_a_locked_stop_decides_for_its_group():
    items = [
        load("a", 1, 4, group="g"),
        load("b", 5, 1, group="g", penalty=0.0),
        load("c", 5, priority=9),
    ]
    van = {"first_stops": [("delivery", "a")], "capacity": {"kg": 6}}
    together, either = ({"groups": {"g": kind}} for kind in ("all_or_none", "one_of"))
    assert served(solve(road(items, problem=together, **van)).plan) == [["a", "b"]]
    assert served(solve(road(items, problem=either, **van)).plan) == [["a", "c"]]
    with pytest.raises(InputError, match="locked stops"):
        solve(road(items, problem=together, **van | {"capacity": {"kg": 5}}))
