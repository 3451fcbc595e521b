"""Docks that are busy all morning, in parts that are searched at once and in stored plans."""

from dataclasses import replace

import numpy as np
import pytest

import tdvrp
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.large import docks, rounds, workers
from tdvrp.model.problem import Break, Location, Reload
from tdvrp.parallel.schemes.masks import join
from tdvrp.parallel.worker.jobs import Annealing, Improve
from tdvrp.parallel.worker.worker import Worker
from tdvrp.run import choice
from tdvrp.search.budget import Limits
from tdvrp.search.state.candidate import Candidate
from tdvrp.search.state.translation import Translator
from tests.support.towns import HOUR, STRINGS, master_of, parts_of, town


def busy_town(items=60, **van):
    """Ten trips or more, each of which takes one of two docks for 25 minutes."""
    problem = town(items, capacity=6, loading=1500, reload=Reload(0, 1500), **van)
    places = [Location(f"p{k}", docks=None if k else 2) for k in range(items + 1)]
    return replace(problem, locations=places)


def test_parts_that_book_the_same_time_are_mended(monkeypatch):
    monkeypatch.setattr(choice, "goes_in_parts", lambda problem: True)
    monkeypatch.setattr(workers.OneWorker, "count", 3)
    for name, value in {"PART_STOPS": 15, "_PART_TOURS": 1}.items():
        monkeypatch.setattr(rounds, name, value)
    doubting, doubted = docks.doubting_clashes, []

    def noting(plan, tours):
        doubted.extend(np.isnan(tour.cost) for tour in doubting(plan, tours))
        return doubting(plan, tours)

    monkeypatch.setattr(docks, "doubting_clashes", noting)
    problem = busy_town(depart="at_shift_start")
    plan = tdvrp.solve(problem, iterations=1500, workers=1).plan
    assert any(doubted) and not plan.unserved and not tdvrp.check(problem, plan).violations


@pytest.mark.parametrize("rule", ["docks", "hours"])
def test_the_parts_of_a_walk_keep_what_they_share(rule):
    problem = busy_town()
    if rule == "hours":
        problem = replace(town(60, capacity=4, max_total_duration=5 * HOUR), days=3)
    master = master_of(problem)
    worker, hot = Worker(master.instance, STRINGS, 0, 0), Annealing(master.walk.scale, 0, 0, 0)
    parts = parts_of(master, 3, np.random.default_rng(0))
    results = [worker.do(Improve(part, hot), Limits(None, 300)).current for part in parts]
    translator = Translator(problem, master.instance)
    for k in range(len(parts) if rule == "docks" else 1):  # any one result fits beside the others
        chosen = [each if j == k or rule == "hours" else None for j, each in enumerate(results)]
        assert not translator.plan(Candidate(join(parts, chosen), 0.0, 0)).violations
    master.move(join(parts, results))
    assert len(parts) > 1 and not translator.plan(master.best).unserved


@pytest.mark.parametrize("breaks", [(), [Break(1800, (11 * HOUR, 13 * HOUR))]])
def test_a_plans_own_table_is_valid_and_about_as_cheap(breaks, tmp_path):
    problem = busy_town(breaks=breaks)
    plan = tdvrp.solve(problem, iterations=500, workers=1).plan
    tdvrp.write_results(problem, plan, tmp_path)
    again = read_any_plan(problem, tmp_path / "stops.csv")
    assert not again.violations and again.cost <= plan.cost + 0.1
