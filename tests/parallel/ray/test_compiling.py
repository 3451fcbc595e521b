"""Kernels compile once a node."""

from contextlib import closing

import ray

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.actors import Actors
from tdvrp.parallel.runtime import loopback_cluster, ray_runtime
from tests.support.towns import task_of, town


class Watched(Actors):
    """Notes for each worker its node, and the nodes on which a worker was ready before it began."""

    def __init__(self):
        super().__init__(task_of(town(), 100), Parallel(), print)
        self.began = []

    def _prepare(self, actor, number):
        ready = {node for node, _, call in self.began if ray.wait([call], timeout=0)[0]}
        self.began.append((self.workers[number].node, ready, super()._prepare(actor, number)))
        return self.began[-1][2]


def test_on_another_node_one_worker_is_ready_before_the_next_begins():
    with loopback_cluster(1, 2) as cluster, ray_runtime(3, cluster.address):
        with closing(Watched()) as team:
            team.start(3)
        away = [node in ready for node, ready, _ in team.began if node != cluster.head_node.node_id]
    assert away == [False, True]
