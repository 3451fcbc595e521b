"""Small problems, solved in parts as if they were large."""

from dataclasses import replace
from math import inf

import pytest

import tdvrp
from tdvrp.formats.problem_file.travel import building
from tdvrp.model.travel.subsets import stored
from tdvrp.search import observer
from tests.large.problems import on_coordinates
from tests.support.random_problems import mixed_features, random_features

pytestmark = pytest.mark.usefixtures("small_parts")


def solve(problem, iterations, **keywords):
    return tdvrp.solve(problem, iterations=iterations, workers=1, **keywords).plan


def dense(problem):
    return replace(problem, travel=stored(problem.travel))


@pytest.mark.parametrize("seed", range(30))
def test_every_rule_holds_in_parts_and_the_cost_is_that_on_a_stored_table(seed):
    problem = on_coordinates(seed, 60, (mixed_features if seed % 2 else random_features)(seed))
    plan = solve(problem, 300, seed=seed)
    checked = tdvrp.check(dense(problem), plan)
    assert not checked.violations and checked.cost == pytest.approx(plan.cost)


@pytest.mark.parametrize("features", [{"capacity"}, {"capacity", "windows", "service"}])
def test_parts_come_near_a_search_of_the_whole(features):
    problems = [on_coordinates(seed, 120, features) for seed in range(3)]
    parts = [solve(problem, 6000) for problem in problems]
    whole = [solve(dense(problem), 6000) for problem in problems]
    assert sum(len(p.unserved) for p in parts) <= sum(len(p.unserved) for p in whole)
    assert sum(plan.cost for plan in parts) < 1.05 * sum(plan.cost for plan in whole)


def test_a_run_repeats_and_an_initial_plan_is_never_made_worse():
    problem = on_coordinates(0, 80, {"capacity", "windows"})
    plan = solve(problem, 3000)
    assert plan == solve(problem, 3000)
    assert solve(problem, 10, initial=plan).cost <= plan.cost < solve(problem, 10).cost


def test_checkpoints_are_whole_plans_that_improve(monkeypatch):
    for name in ("_SAVE_SECONDS", "_SAVE_SPACING"):
        monkeypatch.setattr(observer, name, 0.0)
    monkeypatch.setattr(observer, "_FIRST_SAVE_SECONDS", -inf)
    problem, saved = on_coordinates(0, 80, {"capacity", "windows"}), []
    plan = solve(problem, 3000, checkpoint=saved.append)
    ranks = [(len(each.unserved), each.cost) for each in (*saved, plan)]
    assert len(saved) > 1 and ranks == sorted(ranks, reverse=True)
    for each in saved:
        checked = tdvrp.check(dense(problem), each)
        assert not checked.violations and checked.cost == pytest.approx(each.cost)


def test_an_impossible_item_has_the_reason_that_it_has_on_a_stored_table():
    problem = on_coordinates(0, 80, {"capacity"})
    first, *rest = problem.items
    heavy = replace(first, size=dict.fromkeys(first.size, 1e6))
    problem = replace(problem, items=(heavy, *rest))
    parts, whole = (
        [entry for entry in solve(each, 300).unserved if entry.item == heavy.id]
        for each in (problem, dense(problem))
    )
    assert [entry.kind for entry in parts] == ["impossible"] and parts == whole


def test_watching_changes_nothing_and_shows_the_whole_plan():
    problem, bests = on_coordinates(0, 80, {"capacity", "windows"}), []
    watching = {"trace": 500, "on_best": lambda state, plan: bests.append((state, plan()))}
    result = tdvrp.solve(problem, iterations=3000, workers=1, **watching)
    assert result.plan == solve(problem, 3000)
    assert [state.best for state, _ in bests] == pytest.approx([plan.cost for _, plan in bests])
    trajectory = result.statistics.trajectory
    assert len(trajectory) > 3 and trajectory[-1].best == pytest.approx(result.plan.cost)
    assert all(each.best <= each.current < 1.5 * each.best for each in trajectory)


@pytest.mark.parametrize("profile", ["{00:00: 1.2}", "{00:00: 1, 08:10: 2}"])
def test_a_problem_file_costs_the_same_with_travel_on_demand(tmp_path, monkeypatch, profile):
    rows = [f"o{k},{50 + k % 7 / 100},{8 + k % 11 / 100},1" for k in range(40)]
    (tmp_path / "orders.csv").write_text("\n".join(["id,lat,lon,size", *rows]))
    (tmp_path / "day.yaml").write_text(
        f"travel: {{speed_kmh: 30, profile: {profile}}}\n"
        "vehicles: [{id: van, count: 9, start: {lat: 50, lon: 8}, capacity: 6, cost_per_km: 1,"
        " shift: 08:00-16:00}]\nitems: orders.csv"
    )
    usual = tdvrp.read(tmp_path / "day.yaml")
    monkeypatch.setattr(building, "ALWAYS_STORED", 1)
    computed = tdvrp.read(tmp_path / "day.yaml")
    assert computed.travel.is_computed and not usual.travel.is_computed
    plan = solve(computed, 100)
    tdvrp.write_results(computed, plan, tmp_path / "out")
    assert not plan.unserved and not tdvrp.check(usual, plan).violations
