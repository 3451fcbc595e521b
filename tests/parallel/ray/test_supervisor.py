"""Runs and faults with real processes, in a Ray that the caller has started."""

import os
import signal
import threading
from dataclasses import replace

import pytest
import ray

import tdvrp
from tdvrp.errors import InputError, OperatorError
from tdvrp.kernels.shared.log_entries import AUTHOR
from tdvrp.kernels.shared.step_log import PLACE_BITS
from tdvrp.model.problem import Item
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray import actors, idle
from tdvrp.parallel.runtime import ray_runtime
from tdvrp.search.budget import Limits
from tdvrp.search.state.translation import Translator
from tests.support.faults import Troubled, inside, kill, pid_of
from tests.support.simulated_workers import simulate
from tests.support.towns import actions_in, task_of, town

STRINGS = {"mix": {"strings": {}}}


@pytest.fixture(scope="module", autouse=True)
def running_ray():
    with ray_runtime(2):
        yield
        assert ray.is_initialized()


def operator(folder, body):
    path = folder / "mine.py"
    path.write_text(f"import os\n\ndef step(plan):\n    {body}\n")
    return {"mix": {"strings": {}, "mine": {"file": str(path)}}}


def test_ray_finds_the_plan_of_the_simulation():
    problem, before = town(60, capacity=8), (dict(os.environ), signal.getsignal(signal.SIGTERM))
    result = tdvrp.solve(problem, iterations=1000, seed=3, workers=2, operators=STRINGS)
    task = task_of(problem, 1000, seed=3)
    expected = Translator(problem, task.instance).plan(simulate(task, 2, Parallel()).best)
    assert result.plan.tours == expected.tours
    assert result.statistics.iterations == 1000
    assert result.statistics.operators["strings"].work == 2000
    assert (dict(os.environ), signal.getsignal(signal.SIGTERM)) == before


def test_workers_under_a_time_limit_post_to_one_log():
    def authors_of_latest_round(me):
        log = me._worker._search.walk.log
        entries = log.index[log.index >> PLACE_BITS >> 26 == log.unread >> 26]
        return len(set(log.ring[entries % (1 << PLACE_BITS) + AUTHOR].tolist()))

    def script(run):
        yield from run.more_work()
        while inside(run.actors.workers[0].actor, authors_of_latest_round) < 2:
            yield
        run.observer.stop.set()

    run = Troubled(replace(task_of(town(), None), limits=Limits(900)), script)
    assert actions_in(run.run().tours) == list(range(120))


def test_a_run_outlasts_a_frozen_worker_a_dead_one_and_its_coordinator():
    def script(run):
        yield from run.more_work()
        first, second = (handle.actor for handle in run.actors.workers.values())
        shared = inside(first, lambda me: me._worker.instance.vehicles[0].network.least.flags.num)
        assert not shared & 0x400, "the travel times are writable, and so a copy"
        frozen = pid_of(second)
        os.kill(frozen, signal.SIGSTOP)
        try:
            yield from run.more_work()
        finally:
            os.kill(frozen, signal.SIGKILL)
        while not run.said:
            yield
        kill(first)
        while len(run.said) < 2:
            yield
        yield from run.more_work()
        kill(run.actors.coordinator)
        while len(run.said) < 3:
            yield
        yield from run.more_work()
        run.observer.stop.set()

    run = Troubled(replace(task_of(town(), None), limits=Limits(900)), script)
    assert actions_in(run.run().tours) == list(range(120))
    for name, message in zip(["worker 2", "worker 1", "the coordinator"], run.said, strict=True):
        assert f"{name} died" in message and "goes on from the best plan" in message
    assert run.observer.statistics.seconds < 900


def test_the_time_limit_ends_a_run_whose_workers_all_hang():
    def script(run):
        frozen.extend(pid_of(handle.actor) for handle in run.actors.workers.values())
        for pid in frozen:
            os.kill(pid, signal.SIGSTOP)
        yield from ()

    frozen = []
    try:
        best = Troubled(replace(task_of(town(), None), limits=Limits(5)), script).run()
    finally:
        for pid in frozen:
            if os.path.exists(f"/proc/{pid}"):
                os.kill(pid, signal.SIGKILL)
    assert actions_in(best.tours) == list(range(120))


def test_stopping_reaches_workers_that_are_still_constructing(monkeypatch):
    class Endless(idle.WorkerActor):
        def do(self, job, allowance):
            assert self._worker.hurry.wait(120)
            return super().do(job, allowance)

    monkeypatch.setattr(idle, "WorkerActor", Endless)
    (stop := threading.Event()).set()
    assert not tdvrp.solve(town(), time_limit=900, workers=2, stop=stop).plan.unserved


def test_an_operators_error_reaches_the_caller_and_the_plan_is_saved(tmp_path):
    operators, saved = operator(tmp_path, "raise KeyError('oops')"), []
    with pytest.raises(OperatorError, match=r"mine\.py.*oops") as caught:
        tdvrp.solve(
            town(), iterations=9999, workers=2, operators=operators, checkpoint=saved.append
        )
    assert type(caught.value) is OperatorError and saved


def test_an_operator_that_crashes_its_worker_is_not_tried_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(actors, "_MOST_DEATHS", 2)
    operators = operator(tmp_path, "os._exit(1)")
    with pytest.raises(RuntimeError, match="died 2 times"), pytest.warns(RuntimeWarning):
        tdvrp.solve(town(), iterations=9999, workers=2, operators=operators)


def test_locked_stops_that_cannot_be_kept_are_bad_input():
    problem = town(10)
    late = Item("late", delivery=1, delivery_window=[(0.0, 1.0)])
    van = replace(problem.vehicles[0], count=1, first_stops=[("delivery", "late")])
    with pytest.raises(InputError, match="vehicle van: no feasible tour"):
        tdvrp.solve(replace(problem, items=[late], vehicles=[van]), iterations=9, workers=2)


def test_cpus_that_others_hold_give_a_message(monkeypatch):
    monkeypatch.setattr(idle, "PLACEMENT_SECONDS", 1)
    held = ray.util.placement_group([{"CPU": 1}])
    assert held.wait(60)
    with pytest.raises(InputError, match=r"workers=2: .* a free CPU for only"):
        tdvrp.solve(town(), iterations=9, workers=2)
    ray.util.remove_placement_group(held)
