"""The paper's method, on simulated workers."""

from dataclasses import replace

import pytest

import tdvrp
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.worker.jobs import Start
from tdvrp.parallel.worker.worker import Worker
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tests.support.simulated_workers import simulate
from tests.support.towns import task_of, town


@pytest.mark.parametrize("workers", [1, 2])
def test_it_has_candidates_and_both_branches_and_makes_no_excursions(workers, monkeypatch):
    jobs, do = [], Worker.do
    monkeypatch.setattr(Worker, "do", lambda *given: jobs.append(given[1]) or do(*given))
    task = task_of(replace(town(capacity=200), tours_first=True), 1000)
    task = replace(task, options=resolve(Operators, "operators", "bonntour"))
    run = simulate(task, workers, Parallel("paper"))
    walks = [job for job in jobs if not isinstance(job, Start)]
    dissolves = [job.annealing.pressure > 0 for job in walks]
    assert len(jobs) - len(walks) == 2 and run.best.missing == 0
    assert any(dissolves) and not all(dissolves[dissolves.index(True) :][:2])
    assert not any(job.roams for job in walks)
    inner = {f"sequences/{name}" for name in ("lin_kernighan", "dynamic_program", "k_opt")}
    outer = {"sequences", "segment_swap", "matching", "mean_cycle", "chain"}
    assert set(run.usage) == outer | inner


def test_one_worker_plays_the_scheme_and_is_watched_like_any_run():
    problem, bests = town(40), []
    keywords = {"iterations": 300, "workers": 1, "operators": "bonntour", "parallel": "paper"}
    result = tdvrp.solve(problem, trace=100, on_best=lambda *best: bests.append(best), **keywords)
    task = replace(task_of(problem, 300), options=resolve(Operators, "operators", "bonntour"))
    assert result.plan.cost == pytest.approx(simulate(task, 1, Parallel("paper")).best.cost)
    assert bests[-1][1]() == result.plan and len(result.statistics.trajectory) >= 3
