"""Where the jobs of parts run: in this process, side by side, or each on all workers together.

Outcomes are handed back in the order in which the jobs were given, whichever ends first. So a run
under a limit on iterations can be repeated.
"""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from threading import Event
from typing import Any, Protocol

from tdvrp.large.job import PartJob, work_together
from tdvrp.parallel.crew import Staffing, engaged
from tdvrp.parallel.options import Parallel, spelt_out
from tdvrp.search.config.options import Operators
from tdvrp.search.observer import Observer
from tdvrp.search.parts import compile_search
from tdvrp.search.solo import Task
from tdvrp.search.state.candidate import Candidate

Work = Callable[[Event, Any], Any]
"""Does a job, unless the event tells it to stop, and returns the outcome."""


class PartWorkers(Protocol):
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


class Cooperating(OneWorker):
    """All workers anneal one part after the other, in a `search` under the user's scheme."""

    def __init__(self, stop: Event, search: Callable[[Task, Observer], Candidate]) -> None:
        super().__init__(stop)
        self._search = search

    def take(self) -> Any:
        work, job = self._jobs.popleft()
        if isinstance(job, PartJob) and job.stage.hot > job.stage.cold:
            return work_together(self._stop, job, self._search)
        return work(self._stop, job)


@contextmanager
def hired(
    staffing: Staffing, parallel: Parallel, options: Operators, observer: Observer
) -> Iterator[PartWorkers]:
    """Workers whose kernels are loaded. Under a scheme that divides a plan, each takes a part."""
    if staffing.is_alone:
        yield OneWorker(observer.stop)
        return
    with engaged(staffing, observer) as (count, idle):
        from tdvrp.parallel.ray.queue import JobQueue
        from tdvrp.parallel.ray.supervisor import Supervisor

        if spelt_out(parallel).scheme not in ("auto", "shared"):
            yield Cooperating(
                observer.stop, lambda task, own: Supervisor(task, own, parallel, idle).run(count)
            )
            return
        with closing(JobQueue(count, idle, observer.stop, _warm_up, options)) as workers:
            yield workers


def _warm_up(stop: Event, options: Operators) -> None:
    import tdvrp.large.light.job  # noqa: F401

    compile_search(options)
