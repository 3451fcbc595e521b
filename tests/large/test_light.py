"""Plain problems, which a light walk takes: on a copy of the plan, or from their coordinates."""

from contextlib import nullcontext
from dataclasses import replace
from threading import Event

import pytest

import tdvrp
from tdvrp.large.light.fitness import goes_lightly
from tdvrp.large.workers import OneWorker
from tdvrp.model.packing.instance import pack
from tdvrp.model.travel.subsets import stored
from tdvrp.run import choice, in_parts
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tests.support.plain_problems import plain_problem

HEAVY = {"preset": "default", "mix": {"strings": {"light": False}}}


@pytest.fixture(autouse=True)
def all_are_large(monkeypatch):
    monkeypatch.setattr(choice, "goes_in_parts", lambda problem: problem.travel.is_computed)


def solve(problem, iterations, **keywords):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **keywords).plan


def dense(problem):
    return replace(problem, travel=stored(problem.travel))


@pytest.mark.parametrize("terms", [{}, {"fixed_cost": 500}, {"count": 4, "capacity": 200}])
@pytest.mark.parametrize("seed", range(2))
def test_both_light_walks_come_near_the_ordinary_one(seed, terms):
    problem = plain_problem(seed, 120, **terms)
    assert pack(problem).plain
    usual = solve(dense(problem), 8000, operators=HEAVY)
    for plan in (solve(problem, 20_000), solve(dense(problem), 20_000)):
        assert not plan.unserved and plan.cost < 1.02 * usual.cost


@pytest.mark.parametrize("workers", [1, 3])
def test_a_run_repeats_and_improves_on_an_initial_plan(monkeypatch, workers):
    in_turns = OneWorker(Event())
    in_turns.count = workers
    monkeypatch.setattr(in_parts, "hired", lambda *_: nullcontext(in_turns))
    problem = plain_problem(0, 200)
    first = solve(problem, 0)
    plan = solve(problem, 5000, initial=first)
    assert plan == solve(problem, 5000, initial=first) and plan.cost < first.cost


@pytest.mark.parametrize(
    ("of_vehicle", "of_item"),
    [({"max_stops": 3}, {}), ({}, {"delivery_window": [(0, 900)]}), ({}, {"penalty": 1.0})],
)
def test_any_further_rule_keeps_the_light_walks_out(of_vehicle, of_item):
    options, plain = resolve(Operators, "operators", "default"), plain_problem(0, 30)
    problem = plain_problem(0, 30, **of_vehicle)
    problem = replace(problem, items=[replace(problem.items[0], **of_item), *problem.items[1:]])
    assert goes_lightly(plain, options)
    assert not goes_lightly(problem, options) and not pack(problem).plain


def test_watching_changes_no_light_walk():
    for problem in (plain_problem(0, 120), dense(plain_problem(0, 120))):
        assert solve(problem, 5000, trace=37) == solve(problem, 5000)
