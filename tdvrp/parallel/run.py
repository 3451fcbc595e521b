"""A run of several workers, on Ray."""

from tdvrp.cores import usable_cores
from tdvrp.kernels.compiler.link import link_all
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.startup import is_running
from tdvrp.parallel.runtime import cluster_cpus, ray_runtime
from tdvrp.parallel.schemes.cooperation import scheme_of
from tdvrp.search.observer import Observer
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate


def compile_cooperation() -> None:
    """Compile the kernels of workers and coordinator here, so that they find them in the cache."""
    import tdvrp.parallel.worker.worker  # noqa: F401

    link_all()


def run_parallel(
    task: Task, observer: Observer, options: Parallel, workers: int | None, address: str | None
) -> Candidate:
    """Like `run_solo`. Without `workers`, it uses the cluster's CPUs, or else this machine's."""
    compile_cooperation()
    if not isinstance(options.scheme, str):
        scheme_of(options)  # a fault in a user's own shows before Ray starts
    observer.announce("starting")
    least = workers or (1 if address or is_running() else usable_cores())
    with ray_runtime(least, address, observer.stop):
        from tdvrp.parallel.ray.supervisor import Supervisor

        grows = not workers and address is not None and task.iterations is None
        workers = workers or (cluster_cpus() if address else min(cluster_cpus(), usable_cores()))
        return Supervisor(task, observer, options, grows).run(workers)
