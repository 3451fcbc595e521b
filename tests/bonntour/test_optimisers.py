"""The operators within a tour, against all permutations and against moving single stops."""

from dataclasses import replace
from itertools import permutations
from math import inf

import numpy as np
import pytest

import tdvrp
from tdvrp.errors import InputError
from tdvrp.model.packing.instance import pack
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.search.config.options import Operators
from tdvrp.search.search import Search
from tdvrp.search.state.candidate import Itinerary, current_of, load, price_actions
from tests.support.random_problems import random_problem
from tests.support.random_travel import HOUR, TRAVEL_FEATURES

OPTIMISERS = ["lin_kernighan", "dynamic_program", "k_opt"]


def search_with(problem, name, **parameters):
    search = Search(pack(problem), Operators(mix={name: parameters}), seed=0)
    search.begin()
    return search


def cost_after(search, name, actions, iterations):
    load(search.walk, [Itinerary(0, np.array(actions, np.int32))])
    search.mix.run(name, iterations)
    return current_of(search.walk).tours[0].cost


def one_tour(times):
    items = [Item(f"i{place}", delivery=place) for place in range(1, len(times))]
    return Problem(Travel(times=times), [Vehicle("van", shift=(0, 1e7))], items)


def relocations(actions):
    for origin, action in enumerate(actions):
        rest = actions[:origin] + actions[origin + 1 :]
        yield from ([*rest[:k], action, *rest[k:]] for k in range(len(actions)))


@pytest.mark.parametrize("name", OPTIMISERS)
def test_swaps_two_blocks_where_no_single_stop_can_move(name):
    """One-way streets lead through 1-2-3 and 4-5-6, and it is cheaper to drive the latter first."""
    times = np.full((7, 7), 6000.0)
    times[[1, 2, 4, 5], [2, 3, 5, 6]] = 60.0
    times[[0, 3, 6], [1, 4, 0]] = 600.0
    times[[0, 6, 3], [4, 1, 0]] = 300.0
    search, tour = search_with(one_tour(times), name), list(range(6))
    moved = [price_actions(search.walk.trial, 0, each) for each in relocations(tour)]
    assert min(moved) == pytest.approx(34)
    assert cost_after(search, name, tour, 20) == pytest.approx(19)


@pytest.mark.parametrize("name", OPTIMISERS)
def test_a_step_on_a_long_tour_is_short(name):
    points = np.random.default_rng(0).uniform(0, 1000, (1001, 2))
    search = search_with(one_tour(np.linalg.norm(points[:, None] - points, axis=2)), name)
    walk = search.walk
    before = cost_after(search, name, range(1000), 0)
    for _ in range(20):
        ticks = walk.solution.scratch.ticks
        search.mix.run(name, 1e-9)
        assert walk.solution.scratch.ticks - ticks < 1_000_000
    assert walk.solution.cost < 0.98 * before


def feasible_orders(search):
    actions = search.walk.actions.tolist()
    costs = {each: price_actions(search.walk.trial, 0, each) for each in permutations(actions)}
    return {order: cost for order, cost in costs.items() if cost < inf}


def small_problem(seed):
    """One tour of five or six stops, whose cost depends on its duration and length alone."""
    rng = np.random.default_rng(seed)
    travel = sorted(TRAVEL_FEATURES - {"tolls", "step_distances"})
    optional = [*travel, "several_windows", "fixed_start", "pickups_only", "max_duration", "pairs"]
    features = {each for each in optional if rng.random() < 0.3} | {"windows", "capacity"}
    problem = random_problem(seed, 4 if "pairs" in features else 6, features | {"service"})
    items = [replace(item, max_late=HOUR * rng.integers(3)) for item in problem.items]
    return replace(problem, items=items)


def test_the_dynamic_program_finds_the_best_permutation():
    improved = 0
    for seed in range(120):
        search = search_with(small_problem(seed), "dynamic_program")
        costs = feasible_orders(search) if len(search.walk.actions) <= 6 else {}
        ranked = sorted(costs, key=costs.get)
        for order in ranked[1:3] + ranked[-1:]:
            least = costs[ranked[0]]
            assert cost_after(search, "dynamic_program", order, 1e-9) == pytest.approx(least), seed
            improved += costs[order] > least + 1e-3
    assert improved > 80


def test_the_dynamic_program_prefers_a_late_start_to_an_early_arrival():
    """Both a-b-c and b-a-c wait at d. The first is quicker, but only the second can start late."""
    times = np.full((5, 5), 6000.0)
    times[[0, 1, 2, 3, 4], [1, 2, 3, 4, 0]] = 60.0
    times[[0, 2, 1], [2, 1, 3]] = 90.0
    problem = one_tour(times)
    a, b, c, d = problem.items
    b, d = replace(b, delivery_window=[(0, 600)]), replace(d, delivery_window=[(3000, 3600)])
    search = search_with(replace(problem, items=[a, b, c, d]), "dynamic_program")
    assert price_actions(search.walk.trial, 0, [0, 1, 2, 3]) == pytest.approx(43)
    assert cost_after(search, "dynamic_program", [0, 1, 2, 3], 1e-9) == pytest.approx(42.5)


def test_k_opt_nearly_always_reaches_the_best_permutation():
    reached = []
    for seed in range(40):
        times = np.random.default_rng(seed).uniform(60, 600, (7, 7))
        search = search_with(one_tour(times), "k_opt")
        least = min(feasible_orders(search).values())
        reached.append(cost_after(search, "k_opt", range(6), 10) < least + 1e-6)
    assert sum(reached) >= 38


def test_too_many_sequences_are_refused():
    with pytest.raises(InputError, match="sequences=30: expected 2 to 12"):
        mix = {"dynamic_program": {"sequences": 30}}
        tdvrp.solve(one_tour(np.ones((3, 3))), iterations=1, workers=1, operators={"mix": mix})
