"""Priorities and groups hold however workers divide a plan."""

from dataclasses import replace

import numpy as np
import pytest

from tdvrp.model.packing.instance import pack
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.worker import log_memory
from tdvrp.search.state.translation import Translator
from tests.support.simulated_workers import simulate
from tests.support.towns import actions_in, master_of, parts_of, task_of, town

KINDS = ["all_or_none", "one_of", "same_vehicle", "in_order"]
SCHEMES = ["shared", "decomposition", "pool", "population", "paper"]


@pytest.fixture(autouse=True)
def own_shared_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(log_memory, "FOLDER", tmp_path)


def grouped_town():
    """Eight groups of three items. Their penalties are so low that they come and go."""
    problem = town(80, capacity=6)
    items = [
        replace(item, group=f"group {k % 8}", penalty=6.0 + k % 8) if k < 24 else item
        for k, item in enumerate(problem.items)
    ]
    return replace(problem, items=items, groups={f"group {k}": KINDS[k % 4] for k in range(8)})


def test_no_group_is_in_two_parts():
    master = master_of(grouped_town())
    group, tours, counts = master.instance.plan_rules.group, master.best.tours, set()
    for seed in range(20):
        master.move(tours[seed % 4 :])
        parts = parts_of(master, 4, np.random.default_rng(seed))
        assert sorted(np.concatenate([part.items for part in parts])) == list(range(80))
        assert sum(len(set(group[part.items]) - {-1}) for part in parts) == 8
        counts.add(len(parts))
    assert max(counts) > 2


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(2))
def test_a_scheme_keeps_the_groups(scheme, seed):
    problem = grouped_town()
    best = simulate(task_of(problem, 1000, seed), 3, Parallel(scheme), sharing=True).best
    plan = Translator(problem, pack(problem)).plan(best)
    assert not plan.violations and plan.cost == pytest.approx(best.cost)
    assert 0 < len(plan.unserved) < 24


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_large_item_of_high_priority_outranks_many_small_ones(scheme):
    """Six vans hold the six large items, or else all sixty small ones."""
    problem = town(66, capacity=10)
    items = [
        replace(item, priority=1, size={"boxes": 10}) if k < 6 else item
        for k, item in enumerate(problem.items)
    ]
    problem = replace(problem, items=items, vehicles=[replace(problem.vehicles[0], count=6)])
    best = simulate(task_of(problem, 500), 3, Parallel(scheme, team_tours=3), sharing=True).best
    assert actions_in(best.tours) == list(range(6)) and best.missing == 60
