"""Where the jobs of parts run: in this process, or side by side on Ray.

Outcomes are handed back in the order in which the jobs were given, whichever ends first. So a run
under a limit on iterations can be repeated.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from threading import Event
from typing import Any, Protocol

from tdvrp.cores import usable_cores
from tdvrp.search.config.options import Operators
from tdvrp.search.parts import compile_search

_POLL_SECONDS = 0.1

Work = Callable[[Event, Any], Any]
"""Does a job, unless the event tells it to stop, and returns the outcome."""


class Workers(Protocol):
    """They work on `count` jobs at a time."""

    count: int

    def give(self, work: Work, job: object) -> None:
        """Add a job."""

    def take(self) -> Any:
        """Wait for the outcome of the oldest job."""


class OneWorker:
    """This process. It does a job once its outcome is asked for."""

    count = 1

    def __init__(self, stop: Event) -> None:
        self._stop = stop
        self._jobs: deque[tuple[Work, object]] = deque()

    def give(self, work: Work, job: object) -> None:
        self._jobs.append((work, job))

    def take(self) -> Any:
        work, job = self._jobs.popleft()
        return work(self._stop, job)


class RayWorkers:
    """Each job is a task. One whose process dies is started once more."""

    def __init__(self, count: int, options: Operators, stop: Event) -> None:
        from tdvrp.parallel.ray.batch import Batch, Needs

        self.count, self._stop, self._needs = count, stop, Needs(cpus=1, bytes=0)
        self._batch: Batch[int] = Batch()
        self._given = self._taken = 0
        self._ended: dict[int, Any] = {}
        for _ in range(count):
            self.give(_warm_up, options)
        for _ in range(count):
            self.take()

    def give(self, work: Work, job: object) -> None:
        self._batch.start(self._given, self._needs, work, job)
        self._given += 1

    def take(self) -> Any:
        while self._taken not in self._ended:
            if self._stop.is_set():
                self._batch.stop()
            self._ended.update(self._batch.finished(_POLL_SECONDS))
        outcome = self._ended.pop(self._taken)
        self._taken += 1
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def close(self) -> None:
        self._batch.close()


@contextmanager
def hired(
    count: int | None, address: str | None, options: Operators, stop: Event
) -> Iterator[Workers]:
    """Workers whose kernels are loaded: by default one for each CPU of the cluster or machine."""
    if address is None and (count or usable_cores()) == 1:
        yield OneWorker(stop)
        return
    from tdvrp.parallel.ray.startup import is_running
    from tdvrp.parallel.runtime import cluster_cpus, ray_runtime

    with ray_runtime(count or (1 if address or is_running() else usable_cores()), address, stop):
        count = count or (cluster_cpus() if address else min(cluster_cpus(), usable_cores()))
        with closing(RayWorkers(count, options, stop)) as workers:
            yield workers


def _warm_up(stop: Event, options: Operators) -> None:
    import tdvrp.large.light.job  # noqa: F401

    compile_search(options)
