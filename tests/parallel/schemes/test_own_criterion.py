"""What a user's criterion sees on workers that each have a part of the plan."""

from dataclasses import replace

import pytest

from tdvrp.parallel.options import Parallel
from tdvrp.search.config.options import Acceptance
from tests.support.simulated_workers import simulate
from tests.support.towns import task_of, town


def test_a_criterion_sees_the_costs_of_the_whole_plan():
    seen = []

    def descent(step):
        seen.append((step.current, step.best))
        return 0.0

    task = task_of(town(), 600)
    task = replace(task, options=replace(task.options, acceptance=Acceptance(descent)))
    cost = simulate(task, 2, Parallel("decomposition", recombinations=0)).best.cost
    assert all(cost <= best * (1 + 1e-9) <= now * (1 + 2e-9) < 1.5 * cost for now, best in seen)
    assert seen[-1][0] == pytest.approx(cost, rel=0.01)
