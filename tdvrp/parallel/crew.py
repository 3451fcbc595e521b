"""The worker processes of this program. Ray and its actors start once, and serve run after run.

A process has only one Ray, so all solvers share one crew. It stays for as long as any `holds` it,
and works for one run at a time.
"""

import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import closing, contextmanager, nullcontext
from contextvars import copy_context
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from tdvrp.cores import usable_cores
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.startup import is_running
from tdvrp.search.budget import Budget, Limits

if TYPE_CHECKING:
    from tdvrp.parallel.ray.idle import IdleActors
    from tdvrp.search.observer import Observer
    from tdvrp.search.solo import Task
    from tdvrp.search.state.candidate import Candidate

_BRIEF_ITERATIONS = 50_000  # one worker does these in less time than Ray takes to start
_BRIEF_SECONDS = 4.0
_LEAST_GAIN = 1.2  # over going on alone, in the time of one worker, for workers that come late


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

    def may_come_late(self, limits: Limits, scheme: object) -> bool:
        """Whether a search may begin alone, and go on with these workers once they have started.

        That is not for a run that is to repeat, to play a given scheme, or to use a cluster.
        """
        is_free = limits.iterations is None and scheme == "auto"
        return is_free and limits.seconds is not None and self.address is None

    def for_time(self, limits: Limits, scheme: object) -> "Staffing":
        """Who is to search within these limits: one worker, if the others would come too late."""
        is_brief = self.may_come_late(limits, scheme) and (limits.seconds or 0) < _BRIEF_SECONDS
        return Staffing(1) if is_brief and _crew.ray is None and not is_running() else self


class _Ray:
    """A Ray that a thread of its own keeps, since its processes die with their starting thread."""

    def __init__(self, cpus: int, address: str | None, stop: threading.Event) -> None:
        self.cpus, self.address = cpus, address
        self.ready: Future[IdleActors] = Future()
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
                from tdvrp.parallel.ray.idle import IdleActors

                idle = IdleActors()
                if self.address is None:
                    idle.hire(self.cpus, self._ending)
                self.ready.set_result(idle)
                self._ending.wait()
        except BaseException as error:
            if not self.ready.done():
                self.ready.set_exception(error)


class _Crew:
    def __init__(self) -> None:
        self.working, self.changing = threading.Lock(), threading.RLock()
        self.holders = 0
        self.ray: _Ray | None = None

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
        ray, self.ray = self.ray, None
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


def start_ahead(staffing: Staffing, stop: threading.Event) -> "Future[IdleActors] | None":
    """Within `held`, let Ray start in the background for a run to come. Returns how that ends."""
    ray = None if staffing.is_alone or _crew.working.locked() else _crew.start(staffing, stop)
    return ray.ready if ray else None


@contextmanager
def engaged(staffing: Staffing, observer: "Observer") -> Iterator[tuple[int, "IdleActors"]]:
    """Wait for Ray, and yield the number of workers and the actors left from other runs."""
    from tdvrp.parallel.runtime import cluster_cpus, ray_runtime

    observer.announce("starting")
    with held(), _crew.working:
        ray = _crew.start(staffing, observer.stop)
        kept = ray and ray.ready.result()
        with ray_runtime(staffing.workers or 1, staffing.address, observer.stop):
            from tdvrp.parallel.ray.idle import IdleActors

            cpus = cluster_cpus() if staffing.address else min(cluster_cpus(), usable_cores())
            # The program's own Ray may end at any time, and has other uses for its CPUs.
            with nullcontext(kept) if kept else closing(IdleActors()) as idle:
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
    if staffing.may_come_late(task.limits, options.scheme):
        start_ahead(staffing, observer.stop)
        if (ray := _crew.ray) and not ray.ready.done():
            best, left = _begin_alone(task, observer, ray)
            if left is None:
                return best
            task = replace(task, limits=Limits(left), initial=best.tours)
    with engaged(staffing, observer) as (count, idle):
        from tdvrp.parallel.ray.supervisor import Supervisor

        is_open = not staffing.workers and staffing.address is not None
        grows = is_open and task.limits.iterations is None
        return Supervisor(task, observer, options, idle, grows).run(count)


def _begin_alone(task: "Task", observer: "Observer", ray: _Ray) -> tuple["Candidate", float | None]:
    """Search here while Ray starts. Returns the best plan, and the seconds left for the workers."""
    from tdvrp.search.solo import run_solo

    left = None

    def is_relieved(budget: Budget) -> bool:
        nonlocal left
        if ray.ready.done() and ray.cpus * (1.0 - budget.time_used()) > _LEAST_GAIN:
            left = budget.seconds_left(0.0)
        return left is not None

    return run_solo(task, observer, is_relieved), left
