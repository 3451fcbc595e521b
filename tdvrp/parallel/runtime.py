"""The one way in which tdvrp gets a running Ray. Import `ray` only inside `ray_runtime`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import Event
from time import sleep

from tdvrp.cores import usable_cores
from tdvrp.errors import InputError
from tdvrp.parallel.ray import joining, silence
from tdvrp.parallel.ray.joining import cluster_cpus
from tdvrp.parallel.ray.startup import is_running, joined_cluster, loopback_cluster, worker_options
from tdvrp.parallel.ray.startup import local_ray as _local

__all__ = [
    "await_cluster",
    "cluster_cpus",
    "loopback_cluster",
    "ray_runtime",
    "usable_cores",
    "worker_options",
]


@contextmanager
def ray_runtime(
    workers: int, address: str | None = None, stop: Event | None = None
) -> Iterator[None]:
    """Run the block with a Ray that has `workers` CPUs.

    A Ray that this process already runs or belongs to is used, and left running. Otherwise this
    joins the cluster at `address`, or starts a Ray on loopback and ends all its processes after.
    Setting `stop` ends the wait for a cluster that has too few CPUs so far.
    """
    with ExitStack() as stack:
        if is_running():
            joining.require_cpus(workers, "the Ray that is already running", stop)
        elif address is None:
            stack.enter_context(_local(workers))
        else:
            stack.enter_context(joined_cluster(address))
            joining.require_cpus(workers, f"the cluster at {address}", stop)
            joining.require_same_tdvrp(address)
            stack.enter_context(silence.watched())
        yield


def await_cluster(address: str, cpus: int) -> None:
    """Return once a cluster that is starting has so many CPUs. The caller bounds the wait."""
    while True:
        with suppress(InputError), joined_cluster(address):
            while cluster_cpus() < cpus:
                sleep(0.5)
            return
        sleep(1.0)
