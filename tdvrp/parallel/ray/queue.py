"""Independent jobs on the actors of a run, with their outcomes in the order of the jobs."""

from collections import deque
from collections.abc import Callable
from threading import Event
from typing import Any

import ray

from tdvrp.parallel.needs import ATTEMPTS
from tdvrp.parallel.ray import silence
from tdvrp.parallel.ray.idle import PLACEMENT_SECONDS, IdleActors, nodes_of
from tdvrp.parallel.ray.remote_workers import cause_of

_POLL_SECONDS = 0.1


class JobQueue:
    """Give it at most `count` jobs ahead, and `close` it. Each worker first does the job `warm_up`.

    A job whose worker dies is started once more, on a new one.
    """

    def __init__(self, count: int, idle: IdleActors, stop: Event, *warm_up: Any) -> None:
        self.count, self._idle, self._stop = count, idle, stop
        self._free = [idle.worker() for _ in range(count)]
        self._running: deque[tuple[Any, Any, tuple[Any, ...]]] = deque()
        try:
            nodes_of(self._free)
            for _ in range(count):
                self.give(*warm_up)
            for _ in range(count):
                self.take()
        except BaseException:
            self.close()
            raise

    def give(self, work: Callable[[Event, Any], Any], job: object) -> None:
        """Have a worker call `work(stop, job)`."""
        actor = self._free.pop()
        self._running.append((actor, actor.call.remote(work, job), (work, job)))

    def take(self) -> Any:
        """Wait for the outcome of the oldest job."""
        for attempts_left in reversed(range(ATTEMPTS)):
            actor, call, job = self._running[0]
            try:
                outcome = self._await(call)
                break
            except ray.exceptions.RayTaskError as error:
                raise cause_of(error) from None
            except ray.exceptions.RayError:
                actor = self._idle.worker()
                self._running[0] = actor, actor.call.remote(*job), job
                if not attempts_left:
                    raise RuntimeError(
                        f"a worker died {ATTEMPTS} times on one part: "
                        "it may be short of memory, or an operator crashes it"
                    ) from None
                if not ray.wait([actor.node.remote()], timeout=PLACEMENT_SECONDS)[0]:
                    raise RuntimeError("a worker died, and Ray has no CPU for another") from None
        self._free.append(self._running.popleft()[0])
        return outcome

    def close(self) -> None:
        """Hand back the workers that are free, and end the others."""
        self._idle.take_back(self._free)
        for actor, *_ in self._running:
            ray.kill(actor)

    def _await(self, call: Any) -> Any:
        while not ray.wait([call], timeout=_POLL_SECONDS)[0]:
            silence.listen()
            for actor, *_ in self._running if self._stop.is_set() else ():
                actor.hurry.remote()
        return ray.get(call)
