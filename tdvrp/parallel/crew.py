"""The worker processes of this program. Ray and its actors start once, and serve run after run.

A process has only one Ray, so all solvers share one crew. It stays for as long as any `holds` it,
and works for one run at a time.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager
from contextvars import copy_context
from typing import TYPE_CHECKING, NamedTuple

from tdvrp.cores import usable_cores
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.startup import is_running

if TYPE_CHECKING:
    from tdvrp.parallel.ray.idle import IdleActors
    from tdvrp.search.observer import Observer
    from tdvrp.search.solo import Task
    from tdvrp.search.state.candidate import Candidate

_BRIEF_ITERATIONS = 50_000  # one worker does these in less time than Ray takes to start


class Staffing(NamedTuple):
    """Who is to search. Without `workers`, one for each CPU of the cluster or of this machine."""

    workers: int | None = None
    address: str | None = None

    @property
    def is_alone(self) -> bool:
        """Whether that is one worker, which stays in this process."""
        return self.address is None and (self.workers or usable_cores()) == 1

    def for_work(self, iterations: int) -> "Staffing":
        """Who is to do so many iterations: unless the user has said, one worker if they are few."""
        return Staffing(1) if self == Staffing() and iterations < _BRIEF_ITERATIONS else self


class _Ray:
    """A Ray that a thread of its own keeps, since its processes die with their starting thread."""

    def __init__(self, cpus: int, address: str | None, stop: threading.Event) -> None:
        self.cpus, self.address = cpus, address
        self.ready: Future[None] = Future()
        self._ending, self._stop = threading.Event(), stop
        self._thread = threading.Thread(target=copy_context().run, args=[self._keep], daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._ending.set()
        self._thread.join()

    def _keep(self) -> None:
        from tdvrp.parallel.runtime import ray_runtime

        try:
            with ray_runtime(self.cpus, self.address, self._stop):
                self.ready.set_result(None)
                self._ending.wait()
        except BaseException as error:
            if not self.ready.done():
                self.ready.set_exception(error)


class _Crew:
    def __init__(self) -> None:
        self.working, self.changing = threading.Lock(), threading.RLock()
        self.holders = 0
        self.ray: _Ray | None = None
        self.idle: IdleActors | None = None

    def start(self, staffing: Staffing, stop: threading.Event) -> "_Ray | None":
        """Begin to start the Ray that a run needs, unless the program runs one of its own."""
        cpus = staffing.workers or (1 if staffing.address else usable_cores())
        with self.changing:
            if ray := self.ray:
                has_failed = ray.ready.done() and ray.ready.exception()
                is_small = ray.address is None and ray.cpus < cpus
                if has_failed or is_small or ray.address != staffing.address:
                    self.dismiss()
            if self.ray is None and not is_running():
                self.ray = _Ray(cpus, staffing.address, stop)
            return self.ray

    def dismiss(self) -> None:
        idle, ray, self.idle, self.ray = self.idle, self.ray, None, None
        if idle:
            idle.close()
        if ray:
            ray.close()


_crew = _Crew()


@contextmanager
def held() -> Iterator[None]:
    """Keep the workers that runs start until the end of the block, or of the last such block."""
    with _crew.changing:
        _crew.holders += 1
    try:
        yield
    finally:
        with _crew.changing:
            _crew.holders -= 1
            if not _crew.holders:
                _crew.dismiss()


def start_ahead(staffing: Staffing, stop: threading.Event) -> None:
    """Within `held`, let Ray start in the background for a run that is to come."""
    if not staffing.is_alone and not _crew.working.locked():
        _crew.start(staffing, stop)


@contextmanager
def engaged(staffing: Staffing, observer: "Observer") -> Iterator[tuple[int, "IdleActors"]]:
    """Wait for Ray, and yield the number of workers and the actors left from other runs."""
    from tdvrp.parallel.runtime import cluster_cpus, ray_runtime

    observer.announce("starting")
    with held(), _crew.working:
        if ray := _crew.start(staffing, observer.stop):
            ray.ready.result()
        with ray_runtime(staffing.workers or 1, staffing.address, observer.stop):
            from tdvrp.parallel.ray.idle import IdleActors

            _crew.idle = idle = _crew.idle or IdleActors()
            cpus = cluster_cpus() if staffing.address else min(cluster_cpus(), usable_cores())
            if ray:
                yield staffing.workers or cpus, idle
            else:  # the program's own Ray may end at any time, and has other uses for its CPUs
                with closing(idle):
                    yield staffing.workers or cpus, idle


def compile_cooperation() -> None:
    """Compile the kernels of workers and coordinator here, so that they find them in the cache."""
    import tdvrp.parallel.worker.worker  # noqa: F401
    from tdvrp.kernels.compiler.link import link_all

    link_all()


def run_together(
    task: "Task", observer: "Observer", options: Parallel, staffing: Staffing
) -> "Candidate":
    """As `run_solo`, on several workers."""
    from tdvrp.parallel.schemes.cooperation import scheme_of

    compile_cooperation()
    if not isinstance(options.scheme, str):
        scheme_of(options)  # a fault in a user's own shows before Ray starts
    with engaged(staffing, observer) as (count, idle):
        from tdvrp.parallel.ray.supervisor import Supervisor

        is_open = not staffing.workers and staffing.address is not None
        grows = is_open and task.limits.iterations is None
        return Supervisor(task, observer, options, idle, grows).run(count)
