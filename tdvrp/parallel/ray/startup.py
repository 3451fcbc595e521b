"""Start a Ray on this machine or join a cluster, and leave nothing behind afterwards.

Ray is imported only inside the functions: its import takes a second, and reads the environment.
"""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, Any

from tdvrp.parallel.ray import address_space, internals, isolation, joining

if TYPE_CHECKING:
    from ray.cluster_utils import Cluster

_OWN_NODE = "tdvrp.local"  # labels a node whose workers have inherited their environment from us


def is_running() -> bool:
    """Return whether this process has started or joined a Ray, or is one of its workers."""
    return "ray" in sys.modules and bool(sys.modules["ray"].is_initialized())


def worker_options(cpus: int = 1) -> dict[str, Any]:
    """Return the options of an actor or task on one thread, or with `cpus=0` of one that waits.

    Add no scheduling strategy: a sweep's job must place its actors on the CPUs reserved for it.
    """
    import ray

    if all(_OWN_NODE in node["Labels"] for node in ray.nodes()):
        return {"num_cpus": cpus}  # without an environment, it can use a process started ahead
    return {"num_cpus": cpus, "runtime_env": {"env_vars": isolation.ONE_THREAD}}


@contextmanager
def loopback_cluster(*cpus: int) -> Iterator["Cluster"]:
    """Start a cluster for tests on this machine, with one node for each number of CPUs.

    Join it with `ray_runtime(workers, cluster.address)`, from here or from a child process: the
    local settings stay in the environment during the block. Give `add_node` the argument
    `node_ip_address="127.0.0.1"`.
    """
    with isolation.private_home() as variables, _starting(variables, beyond_loopback=False):
        from ray.cluster_utils import Cluster

        cluster = Cluster(shutdown_at_exit=False)
        try:
            with internals.lean_nodes():
                for count in cpus:
                    cluster.add_node(
                        num_cpus=count, node_ip_address="127.0.0.1", include_dashboard=False
                    )
            yield cluster
        finally:
            with _no_process_left(variables["HOME"]):
                cluster.shutdown()


@contextmanager
def local_ray(cpus: int) -> Iterator[None]:
    """Run the block with a new Ray that listens on loopback only."""
    address_space.require_room(cpus)
    with isolation.private_home() as variables, ExitStack() as session:
        try:
            with (
                _starting(variables, beyond_loopback=False),
                internals.own_process_groups(),
                internals.lean_nodes(),
            ):
                session.enter_context(internals.only_workers_print())
                _connect(
                    "local",
                    num_cpus=cpus,
                    num_gpus=0,
                    object_store_memory=address_space.object_store_bytes(),
                    include_dashboard=False,
                    labels={_OWN_NODE: "1"},
                    _node_ip_address="127.0.0.1",
                )
            yield
        finally:
            with _no_process_left(variables["HOME"]):
                _disconnect()


@contextmanager
def joined_cluster(address: str) -> Iterator[None]:
    """Be a driver of the cluster at `HOST:PORT`, or for `auto` of the one that Ray finds."""
    address_space.require_room(1)
    beyond_loopback = os.environ.get("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER") != "0"
    with ExitStack() as session:
        session.callback(_disconnect)
        with _starting({}, beyond_loopback), joining.explained(address):
            session.enter_context(internals.only_workers_print())
            head = internals.address_of_auto() if address == "auto" else address
            joining.require_answer(head, address)
            _connect(head)
        yield


@contextmanager
def _starting(variables: dict[str, str], beyond_loopback: bool) -> Iterator[None]:
    with (
        isolation.environment(variables),
        isolation.process_kept(),
        internals.switches(beyond_loopback),
    ):
        internals.forget_token()
        yield


def _connect(address: str, **options: Any) -> None:
    import ray

    logger = logging.getLogger("ray")
    level = logger.level
    try:
        ray.init(address=address, logging_level=logging.ERROR, **options)
    finally:
        logger.setLevel(level)


def _disconnect() -> None:
    if "ray" in sys.modules:
        sys.modules["ray"].shutdown(wait_for_processes=True)


@contextmanager
def _no_process_left(home: str) -> Iterator[None]:
    """End the workers and agents that outlive the nodes, started with `home`, that shut down."""
    import psutil

    children = []
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if child.name() == "raylet" and child.environ().get("HOME") == home:
                children += child.children(recursive=True)
    try:
        yield
    finally:
        for child in children:
            with suppress(psutil.Error):
                child.kill()
