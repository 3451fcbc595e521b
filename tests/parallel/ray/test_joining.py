"""Joining a cluster of two nodes, with one CPU each, on loopback."""

import os
import time
from contextlib import closing

import pytest

from tdvrp.errors import InputError
from tdvrp.parallel.ray import joining
from tdvrp.parallel.runtime import loopback_cluster, ray_runtime, worker_options
from tests.support.commands import command, read_json
from tests.support.days import write_town


@pytest.fixture(scope="module")
def cluster():
    with loopback_cluster(1, 1) as running:
        yield running


def outcomes(batch):
    ended = {}
    while len(batch):
        ended |= dict(batch.finished(0.1))
    return ended


def test_too_few_cpus_are_refused(cluster, monkeypatch):
    monkeypatch.setattr(joining, "JOINING_SECONDS", 0)
    refusal = pytest.raises(InputError, match=r"workers=3: .* too few CPUs \(2\)")
    with refusal, pytest.warns(RuntimeWarning, match="2 of 3"), ray_runtime(3, cluster.address):
        pass


def test_another_version_of_tdvrp_is_refused(cluster, monkeypatch):
    here = os.getpid()
    monkeypatch.setattr(joining, "version", lambda _: "1.0" if os.getpid() == here else "2.0")
    refusal = pytest.raises(InputError, match=r"has tdvrp 2\.0, but this machine has tdvrp 1\.0")
    with refusal, ray_runtime(2, cluster.address):
        pass


def test_another_version_of_ray_is_refused(cluster, monkeypatch):
    monkeypatch.setattr("ray.__version__", "2.0.0")
    refusal = pytest.raises(InputError, match=r"Version mismatch.*2\.0\.0")
    with refusal, ray_runtime(2, cluster.address):
        pass


def test_a_wrong_token_is_refused(cluster, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "not-the-token")
    with pytest.raises(InputError, match="token"), ray_runtime(2, cluster.address):
        pass


def test_a_batch_shares_out_the_cpus_and_survives_its_tasks(cluster, monkeypatch):
    monkeypatch.setattr(joining, "JOINING_SECONDS", 0)

    def with_actors(stop, count):
        import ray

        @ray.remote
        class Worker:
            def threads(self):
                return os.environ["NUMBA_NUM_THREADS"]

        workers = [Worker.options(**worker_options()).remote() for _ in range(count)]
        return ray.get([worker.threads.remote() for worker in workers], timeout=120)

    def refusing(stop):
        raise InputError("no good")

    with ray_runtime(2, cluster.address):
        from tdvrp.parallel.ray.batch import Batch, Needs

        with closing(Batch()) as batch:
            batch.start("first", Needs(2, 1000), with_actors, 2)
            assert not batch.has_room(Needs(1, 1000))
            batch.start("second", Needs(2, 1000), with_actors, 2)
            batch.start("refusing", Needs(1, 1 << 60), refusing)
            batch.start("crashing", Needs(1, 1000), lambda stop: os._exit(1))
            batch.start("too large", Needs(3, 1000), lambda stop: None)
            ended = outcomes(batch)
            assert ended["first"] == ended["second"] == ["1", "1"]
            assert (type(ended["refusing"]), str(ended["refusing"])) == (InputError, "no good")
            assert type(ended["crashing"]).__name__ == "WorkerCrashedError"
            assert "too few CPUs" in str(ended["too large"])

            batch.start("waiting", Needs(1, 1000), lambda stop: stop.wait(120))
            assert batch.has_room(Needs(1, 1000))
            assert not batch.has_room(Needs(1, 1 << 60))
            time.sleep(0.5)
            assert list(batch.finished(0)) == []
            batch.stop()
            assert outcomes(batch) == {"waiting": True}


@pytest.mark.parametrize("form", [[], ["-m", "workers=1,2"]], ids=["run", "sweep"])
def test_the_command_joins_the_cluster(cluster, tmp_path, form):
    """The paths are relative to a folder in which the nodes do not run."""
    write_town(tmp_path / "town.yaml")
    keys = ["town.yaml", "iterations=50", "out=plans", f"address={cluster.address}"]
    with command(tmp_path, "solve", *form, *keys) as process:
        assert process.wait() == 0, process.said
    plans = [read_json(path) for path in tmp_path.glob("plans/**/solution.json")]
    assert [plan["unserved"] for plan in plans] == [[]] * (2 if form else 1)
