"""Annealing that leaves items out for a while."""

from dataclasses import replace

import numpy as np
import pytest

from tdvrp.model.packing.instance import pack
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.search import Search
from tests.support.plain_problems import plain_problem


def dissolved(tours_first, **excursions):
    problem, random = plain_problem(0, 60), np.random.default_rng(0)
    opens = random.uniform(1500, 5000, 60).tolist()
    pairs = zip(problem.items, opens, strict=True)
    items = [replace(item, delivery_window=[(time, time + 600)]) for item, time in pairs]
    given = {"preset": "default", "excursions": excursions}
    instance = pack(replace(problem, items=items, tours_first=tours_first))
    search, budget = Search(instance, resolve(Operators, "operators", given), 0), Budget(None, 6000)
    list(search.construct(budget))
    list(search.dissolve(budget, 0.3))
    return search, budget


@pytest.mark.parametrize(
    ("tours_first", "iterations"), [(True, 50), (True, 30_000), (True, 0), (False, 30_000)]
)
def test_a_walk_leaves_items_out_only_if_it_may_and_ends_with_all(tours_first, iterations):
    search, budget = dissolved(tours_first, iterations=iterations)
    solution, before = search.walk.solution, search.best
    limit = solution.tour_limit
    missing = [solution.missing for _ in search.anneal(budget, 1.0, 6.0, 0.1)]
    assert any(missing) == (tours_first and iterations > 0)
    assert (solution.missing, search.walk.pressure, solution.tour_limit) == (0, 0.0, limit)
    assert (search.walk.penalties == search.instance.penalties).all()
    assert search.best.rank < before.rank


def test_a_plan_of_many_tours_ends_its_excursions_early():
    search, budget = dissolved(True, tours=2)
    walk = search.walk
    turns = [(walk.step.progress, walk.pressure) for _ in search.anneal(budget, 1.0, 6.0, 0.1)]
    last = max(progress for progress, pressure in turns if pressure)
    assert last == pytest.approx(2 / walk.solution.used, abs=0.05)
    assert last < 0.6 < turns[-1][0]
