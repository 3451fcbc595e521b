"""One solver for many calls, from several threads."""

import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import psutil
import pytest

import tdvrp
from tdvrp.parallel import crew
from tdvrp.parallel.ray.startup import is_running
from tests.support.towns import town

DAY = {
    "travel": {"minutes": {"depot": {"a": 10}, "a": {"depot": 10}}},
    "vehicles": [{"id": "van", "start": "depot", "shift": "08:00-12:00"}],
    "items": [{"id": "parcel", "delivery": "a", "delivery_window": "08:00-08:11"}],
}


def test_each_thread_gets_its_own_plan_and_its_own_warnings():
    def work(seed):
        if seed % 2:
            return solver.solve(solver.read(DAY), iterations=20, on_time=0.95)
        return solver.solve(town(40), iterations=300, seed=seed)

    with tdvrp.Solver(workers=1) as solver, warnings.catch_warnings(action="error"):
        alone = list(map(work, range(6)))
        with ThreadPoolExecutor(6) as threads:
            together = list(threads.map(work, range(6)))
    assert [each.plan for each in together] == [each.plan for each in alone]
    assert [len(each.warnings) for each in together] == [0, 1] * 3
    assert together[1].plan.cost == 20 and "parcel" in together[1].warnings[0]


def test_the_warnings_of_reading_come_with_each_result():
    doubtful = DAY | {"items": [DAY["items"][0] | {"priority": 1, "penalty": 99}]}
    with tdvrp.Solver(workers=1) as solver, warnings.catch_warnings(action="error"):
        problem = solver.read(doubtful)
        result = solver.solve(problem, iterations=0)
        assert "priority" in result.warnings[0] and solver.check(problem, result.plan).warnings
    with pytest.warns(tdvrp.InputWarning, match="priority"):
        tdvrp.read(doubtful)


def test_workers_stay_from_run_to_run_and_end_with_the_solver():
    def actors():
        children = psutil.Process().children(recursive=True)
        return {each.pid for each in children if each.name().startswith("ray::Worker")}

    problem = town(40)
    with tdvrp.Solver(workers=2) as solver, ThreadPoolExecutor(2) as threads:
        first = threads.submit(solver.solve, problem, iterations=100).result().plan
        before = actors()
        again = threads.map(lambda _: solver.solve(problem, iterations=100).plan, range(2))
        assert list(again) == [first, first] and len(before) == 2 and actors() == before
        assert tdvrp.solve(problem, iterations=100, workers=2).plan == first and is_running()
    assert not is_running() and not actors()


def test_a_problem_file_names_a_rule_by_its_file_alone(tmp_path):
    (tmp_path / "fee.py").write_text(
        "def cost(tour, each: float):\n    return each * len(tour.items)\n"
    )
    ruled = DAY | {"rules": {"fee": {"file": "fee.py", "each": 2.5, "timed": False}}}
    problem = tdvrp.read(ruled, folder=tmp_path)
    assert tdvrp.solve(problem, iterations=0, workers=1).plan.cost == 22.5
    for rule, message in [("fee.py", "must not name a file"), ({"_target_": "a.b"}, "Python file")]:
        with pytest.raises(tdvrp.InputError, match=message):
            tdvrp.read(DAY | {"rules": {"fee": rule}})
    with pytest.raises(tdvrp.InputError, match="'fee' is no file"):
        tdvrp.write_problem(replace(problem, rules={"fee": len}), tmp_path / "day.yaml")


def test_under_a_time_limit_the_search_begins_alone_and_the_workers_take_over():
    stop, alone, together = Event(), [], []

    def hear(state):
        if state.cost is not None:
            (together if crew._crew.working.locked() else alone).append(state)
        if together:
            stop.set()

    result = tdvrp.solve(town(), time_limit=3600, workers=2, progress=hear, stop=stop)
    assert alone and together[0].iterations >= alone[-1].iterations
    assert together[0].seconds >= alone[-1].seconds and result.plan.cost <= alone[-1].cost + 1e-6


def test_workers_that_would_come_too_late_are_not_started(monkeypatch):
    monkeypatch.setattr(crew, "_Ray", lambda *_: pytest.fail("Ray is started"))
    assert tdvrp.solve(town(), time_limit=0.05, workers=2).plan.tours
