"""The paper's walk, and its preset."""

import subprocess
import sys
from functools import partial

import pytest

import tdvrp
from tdvrp.model.problem import Item
from tests.support.random_problems import random_problem
from tests.support.small_problems import road, route
from tests.support.walks import Trial


def test_post_optimisation_swaps_items_between_full_tours():
    """Both vans go to the far end, and neither has room for anything from the other."""
    items = [Item(f"i{k}", delivery=place, size={"kg": 1}) for k, place in enumerate((1, 4, 1, 4))]
    problem = road(items, count=2, capacity={"kg": 2})
    trial = Trial(problem, [route("d0 d1"), route("d2 d3")])
    trial.run("sequences", steps=300, swaps=0)
    assert trial.cost == pytest.approx(160)
    trial.run("sequences", steps=300)
    assert trial.cost == pytest.approx(100)


@pytest.mark.parametrize("regret", [0.0, 1.0])
def test_it_takes_up_unserved_items_and_optimises_every_changed_tour(regret):
    for seed in range(12):
        trial = Trial(random_problem(seed, 14), seed=seed)
        before = trial.walk.solution.unserved_count
        trial.run("sequences", steps=60, regret=regret, large=0, unmoved=1.0)
        trial.verify()
        assert trial.walk.solution.unserved_count < before


def test_the_preset_comes_near_the_default():
    problem = random_problem(2, 40, {"capacity", "windows", "service", "explicit", "fixed_cost"})
    solve = partial(tdvrp.solve, problem, iterations=20_000, workers=1)
    paper, default = (  # one run's cost varies by 2% either way
        [solve(operators=name, seed=seed) for seed in range(6)] for name in ("paper", "default")
    )
    assert {"sequences", "segment_swap", "matching", "mean_cycle"} <= set(
        paper[0].statistics.operators
    )
    assert not any(run.plan.unserved for run in paper + default)
    assert sum(run.plan.cost for run in paper) <= 1.05 * sum(run.plan.cost for run in default)


def test_the_default_preset_compiles_neither_this_walk_nor_outside_operators():
    code = (
        "import sys, tdvrp.api, tdvrp.parallel.schemes.cooperation, tdvrp.search.parts as parts;"
        "from tdvrp.search.config.presets import resolve;"
        "parts.operators_of(resolve(parts.Operators, 'operators', 'default'));"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "tdvrp.operators.strings" in loaded
    assert not {"tdvrp.bonntour", "tdvrp.operators.plugins.view"} & set(loaded)


def test_the_statistics_show_the_three_tour_optimisers():
    problem = random_problem(2, 30, {"service", "explicit"})
    operators = {"mix": {"sequences": {"large": 0}}}
    usage = tdvrp.solve(
        problem, iterations=500, workers=1, operators=operators
    ).statistics.operators
    inner = [usage[f"sequences/{name}"] for name in ("lin_kernighan", "dynamic_program", "k_opt")]
    assert inner[0].calls == inner[1].calls == inner[2].calls > 0
    assert sum(each.gain for each in inner) > 0
    assert 0 < sum(each.work for each in inner) < usage["sequences"].work
