"""Whole searches on one worker."""

import threading
from dataclasses import replace

import numpy as np
import pytest

import tdvrp
from tdvrp import InputError, Item, Problem, Travel, Vehicle
from tdvrp.model.packing.instance import pack
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.recombination.partitioning import recombine
from tdvrp.search.search import Search
from tests.support.brute_force.optimum import optimum, rank
from tests.support.random_problems import random_problem
from tests.support.small_problems import during, road

CITY = ["capacity", "windows", "service", "explicit", "unlimited_fleet"]


def solve(problem, iterations=2000, **options):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **options)


def total_cost(problem, iterations):
    return sum(solve(problem, iterations, seed=seed).plan.cost for seed in range(4))


def sequences(plan):
    return [[stop.item for stop in tour.stops[1:-1]] for tour in plan.tours]


@pytest.mark.parametrize("seed", range(48))
def test_a_tiny_problem_is_solved_to_optimality(seed):
    problem = random_problem(seed, 2 + seed % 3)
    assert rank(problem, solve(problem).plan) == pytest.approx(
        rank(problem, optimum(problem)), abs=1e-3
    )


@pytest.mark.parametrize("seed", range(24))
def test_the_checker_agrees_with_the_search_on_mixed_features(seed):
    problem = random_problem(seed, 25)
    result = solve(problem, 300, trace=10**6)
    assert not tdvrp.check(problem, result.plan).violations
    excess = result.statistics.trajectory[-1].best - result.plan.cost  # of the walk's own schedules
    assert -1e-2 <= excess <= 0.05 * result.plan.cost + 1e-2


def test_iterations_are_used_in_full_and_repeat_with_the_seed():
    problem = random_problem(1, 60, CITY)
    first, again, other = (solve(problem, 300, seed=seed) for seed in (5, 5, 6))
    assert first.plan == again.plan != other.plan
    assert first.plan == solve(problem, 300, seed=5, time_limit=1e6).plan
    assert 300 <= first.statistics.iterations
    assert sum(usage.work for usage in first.statistics.operators.values()) >= 300


def test_the_walk_improves_on_construction_and_a_warm_start_loses_nothing():
    problem = random_problem(2, 60, CITY)
    assert total_cost(problem, 1500) < total_cost(problem, 0)
    walked = solve(problem, 1500).plan
    assert solve(problem, 20, initial=walked, seed=3).plan.cost <= walked.cost + 1e-6


def test_a_warm_start_keeps_what_still_fits():
    items = [Item(name, delivery=place) for place, name in enumerate("abcd", 1)]
    earlier = solve(road(items, count=2)).plan
    (order,) = sequences(earlier)
    items[2] = replace(items[2], delivery_window=[during("7:00-7:30")])
    plan = solve(road(items, count=2), 0, initial=earlier).plan
    assert sequences(plan) == [[name for name in order if name != "c"]]


def test_dissolving_finds_a_packing_that_no_cheap_step_leads_to():
    """Twelve triples fill twelve vans to 98%; each lies spread over the whole town."""
    rng = np.random.default_rng(0)
    pairs = rng.integers(26, 38, (12, 2))
    sizes = np.column_stack([pairs, 100 - pairs.sum(axis=1)]).ravel()
    points = rng.uniform(0, 600, (len(sizes) + 1, 2))
    travel = Travel(np.linalg.norm(points[:, None] - points, axis=2))
    items = [Item(str(k), delivery=k + 1, size={"kg": int(kg)}) for k, kg in enumerate(sizes)]
    vans = Vehicle("van", count=None, capacity={"kg": 102})
    problem = Problem(travel, [vans], items, tours_first=True)
    assert len(solve(problem, 0).plan.tours) > 12
    assert len(solve(problem, 20_000).plan.tours) == 12


def test_twins_are_built_into_one_tour_and_split_where_they_do_not_fit():
    items = [Item(str(k), delivery=1 + k % 2 * 3, size={"kg": 1}) for k in range(6)]
    roomy = solve(road(items, count=3, capacity={"kg": 3}), 0).plan
    assert sorted(map(sorted, sequences(roomy))) == [["0", "2", "4"], ["1", "3", "5"]]
    assert not solve(road(items, count=3, capacity={"kg": 2})).plan.unserved


def test_optional_items_that_pay_only_together_are_served():
    items = [Item(str(k), delivery=4, penalty=15.0) for k in range(6)]
    assert solve(road(items)).plan.cost == pytest.approx(80.0)
    assert solve(road(items[:5])).plan.cost == pytest.approx(75.0)


def test_a_stop_request_ends_the_run_with_a_whole_plan():
    stop, problem = threading.Event(), random_problem(2, 60, CITY)

    def hear(state):
        if state.phase == "searching":
            stop.set()

    result = solve(problem, 10**9, stop=stop, progress=hear)
    assert result.statistics.iterations < 10**9
    assert len(result.plan.unserved) == len(solve(problem).plan.unserved)


def test_patience_ends_a_run_that_finds_nothing_better():
    options = {"stopping": {"patience": 500}}
    assert (
        solve(road([Item("a", delivery=1)]), 10**6, operators=options).statistics.iterations < 10**5
    )


@pytest.mark.parametrize("criterion", ["threshold", "descent"])
def test_other_acceptance_criteria_steer_the_walk(criterion):
    problem = random_problem(2, 60, CITY)
    result = solve(problem, operators={"acceptance": {"criterion": criterion}})
    assert result.statistics.operators["strings"].improvements > 0
    assert (
        result.statistics.operators["strings"].gain
        != solve(problem).statistics.operators["strings"].gain
    )


def test_a_shrunk_matrix_gives_a_plan_that_is_timed_on_the_exact_one():
    problem = random_problem(4, 30, CITY)
    assert not tdvrp.check(problem, solve(problem, shrink=0.05).plan).violations


def test_matrices_may_be_lists_or_integers():
    travel = Travel([[0, 600], [300, 0]], distances=np.array([[0, 2], [1, 0]], np.int32))
    problem = Problem(travel, [Vehicle("van", cost_per_km=1)], [Item("a", delivery=1)])
    assert solve(problem).plan.cost == pytest.approx(18.0)


def test_locked_stops_that_cannot_be_driven_are_refused():
    items = [Item("a", delivery=4, delivery_window=[during("8:00-8:10")])]
    with pytest.raises(InputError, match=r"van.*locked stops"):
        solve(road(items, first_stops=[("delivery", "a")]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"operators": "papr"}, "did you mean 'paper'"),
        ({"operators": {"acceptanse": {}}}, "did you mean 'acceptance'"),
        ({"operators": {"acceptance": {"hot": "warm"}}}, "operators.acceptance.hot"),
        ({"operators": {"mix": {"string": {}}}}, "did you mean 'strings'"),
        ({"operators": {"mix": {"strings": {"remove": 3}}}}, "did you mean 'removed'"),
        ({"operators": {"mix": {"strings": {"weight": 0}}}}, "no operator"),
        ({"effort": "huge"}, "effort"),
        ({"time_limit": float("nan")}, "time_limit"),
    ],
)
def test_bad_options_are_refused_by_name(options, message):
    with pytest.raises(InputError, match=message):
        solve(road([Item("a", delivery=1)]), **options)


def test_of_two_limits_the_first_reached_ends_the_budget():
    assert Budget(1e9, 100).used(50) == 0.5
    assert Budget(0.0, 100).used(0) >= 1.0
    assert Budget(1e9, 0).used(0) >= 1.0


def test_cycles_recombine_tours_and_stay_repeatable(monkeypatch):
    pools = []

    def spy(instance, part, pool, seconds):
        pools.append(len(pool))
        return recombine(instance, part, pool, seconds)

    monkeypatch.setattr("tdvrp.search.stages.coolings.recombine", spy)
    problem, options = random_problem(2, 60, CITY), {"cycles": {"iterations_per_item": 10}}
    plan = solve(problem, 3000, operators=options).plan
    assert len(pools) > 1 and pools[-1] > 2 * len(plan.tours)
    assert plan == solve(problem, 3000, operators=options).plan


def test_a_batch_takes_a_step_however_little_work_is_left():
    search = Search(pack(road([Item("a", delivery=1)])), resolve(Operators, "operators", {}), 0)
    search.begin()
    search.walk.work = 3900.0
    search.mix.step(1e-14)
    assert search.walk.work > 3900.0


def test_a_path_is_no_initial_plan():
    with pytest.raises(InputError, match="read_plan"):
        solve(road([Item("a", delivery=1)]), initial="solution.json")
