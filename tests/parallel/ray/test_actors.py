"""Faults on a cluster of two nodes, with one CPU each, on loopback."""

import pytest
import ray

import tdvrp
from tdvrp.errors import OperatorError
from tdvrp.parallel.runtime import loopback_cluster, ray_runtime
from tests.support.faults import Troubled, inside, kill
from tests.support.towns import actions_in, task_of, town


@pytest.fixture(scope="module")
def cluster():
    with loopback_cluster(1, 1) as running:
        yield running


def test_an_error_on_a_cluster_reaches_the_caller(cluster, tmp_path):
    (tmp_path / "mine.py").write_text("def step(plan):\n    raise KeyError('oops')\n")
    operators = {"mix": {"mine": {"file": str(tmp_path / "mine.py")}}}
    with pytest.raises(OperatorError, match="oops"):
        tdvrp.solve(town(), time_limit=60, address=cluster.address, operators=operators)
    assert not ray.is_initialized()


def test_a_run_outlasts_a_worker_a_node_and_its_coordinator(cluster):
    def node_of(_):
        return ray.get_runtime_context().get_node_id()

    def script(run):
        yield from run.more_work()
        nodes = ray.get([handle.actor.node.remote() for handle in run.actors.workers.values()])
        assert len(set(nodes)) == 2
        assert inside(run.actors.coordinator, node_of) == node_of(None)
        on_head = nodes.index(cluster.head_node.node_id)
        kill(run.actors.workers[on_head].actor)
        while not run.said:
            yield
        cluster.remove_node(next(iter(cluster.worker_nodes)), allow_graceful=False)
        while not any(f"worker {2 - on_head} died" in message for message in run.said):
            yield
        yield from run.more_work()
        kill(run.actors.coordinator)
        while not any("the coordinator died" in message for message in run.said):
            yield
        yield from run.more_work()
        run.observer.stop.set()

    with ray_runtime(2, cluster.address):
        run = Troubled(task_of(town(), 10**9), script)
        assert actions_in(run.run().tours) == list(range(120))
    assert sum("the coordinator died" in message for message in run.said) == 1
