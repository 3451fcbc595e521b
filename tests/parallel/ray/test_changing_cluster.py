"""A cluster on loopback whose nodes come and go. Its head has much memory and no CPU."""

import os
import signal
import threading
import time
from contextlib import closing
from dataclasses import replace

import pytest
import ray

from tdvrp.errors import InputError
from tdvrp.parallel.ray import joining
from tdvrp.parallel.ray.batch import Batch, Needs
from tdvrp.parallel.runtime import loopback_cluster, ray_runtime
from tdvrp.search.budget import Limits
from tests.support.faults import Troubled, inside
from tests.support.towns import actions_in, task_of, town

SMALL = Needs(1, 1000)


@pytest.fixture(scope="module")
def cluster():
    """Joined while it has no CPU yet."""
    with loopback_cluster(0) as running, pytest.MonkeyPatch.context() as patch:
        growing = threading.Thread(target=add_node, args=[running])
        patch.setattr(
            joining,
            "warn",
            lambda text, *_, **__: "0 of 1" in str(text) and growing.start(),
        )
        with ray_runtime(1, running.address):
            patch.undo()
            growing.join()
            yield running


def add_node(cluster):
    return cluster.add_node(num_cpus=1, memory=1 << 28, node_ip_address="127.0.0.1")


def outcomes(batch):
    ended = {}
    while len(batch):
        ended |= dict(batch.finished(0.1))
    return ended


def wait_for(path):
    while not path.exists():
        time.sleep(0.05)


def test_a_task_too_large_for_every_working_node_gets_the_largest(cluster):
    with closing(Batch()) as batch:
        batch.start("large", Needs(1, 1 << 29), lambda stop: "ran")
        assert outcomes(batch) == {"large": "ran"}


def test_a_task_that_is_killed_for_memory_is_tried_twice(cluster, tmp_path, monkeypatch):
    def killed(stop):
        (tmp_path / str(os.getpid())).touch()
        os._exit(1)

    def get(call, get=ray.get):
        try:
            return get(call)
        except ray.exceptions.WorkerCrashedError:
            raise ray.exceptions.OutOfMemoryError("killed") from None

    monkeypatch.setattr(ray, "get", get)
    with closing(Batch()) as batch:
        batch.start("hungry", SMALL, killed)
        error = outcomes(batch)["hungry"]
    assert type(error) is InputError and "out of memory" in str(error)
    assert len(list(tmp_path.iterdir())) == 2


def test_tasks_stop_when_told_and_not_when_the_signals_actor_dies(cluster, tmp_path, monkeypatch):
    class Noted:
        def wait(self):
            (tmp_path / f"signal-{os.getpid()}").touch()
            threading.Event().wait()

    def signals(count):
        while len(paths := list(tmp_path.glob("signal-*"))) < count:
            time.sleep(0.05)
        return [int(path.name.split("-")[1]) for path in paths]

    monkeypatch.setattr("tdvrp.parallel.ray.batch._StopSignal", Noted)
    with closing(Batch()) as batch:
        os.kill(signals(1)[0], signal.SIGKILL)
        signals(2)
        batch.start("first", SMALL, lambda stop: stop.wait(0.5))
        assert outcomes(batch) == {"first": False}
        batch.start("second", SMALL, lambda stop: stop.wait(120))
        batch.stop()
        assert outcomes(batch) == {"second": True}


def test_a_task_waits_while_the_only_working_node_restarts(cluster, tmp_path):
    def slow_at_first(stop):
        if not (tmp_path / "begun").exists():
            (tmp_path / "begun").touch()
            stop.wait(120)
        return "done"

    with closing(Batch()) as batch:
        batch.start("task", SMALL, slow_at_first)
        wait_for(tmp_path / "begun")
        cluster.remove_node(next(iter(cluster.worker_nodes)))
        while joining.cluster_cpus():
            assert list(batch.finished(0.1)) == []
        assert list(batch.finished(0.1)) == []
        add_node(cluster)
        assert outcomes(batch) == {"task": "done"}


def test_a_run_uses_a_node_that_joins_late(cluster):
    def work_done(me):
        return me._worker._search.walk.work if hasattr(me, "_worker") else 0

    def script(run):
        run.supervisor.grows = True
        add_node(cluster)
        while 1 not in run.actors.workers or not inside(run.actors.workers[1].actor, work_done):
            yield
        run.observer.stop.set()

    run = Troubled(replace(task_of(town(), None), limits=Limits(900)), script)
    assert actions_in(run.run(workers=1).tours) == list(range(120)) and not run.said
