"""Workers as Ray actors, and how a coordinator deals with slow and dead ones."""

import queue
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from math import inf
from threading import Event, Lock
from time import monotonic, sleep
from typing import Any, NamedTuple

import ray

from tdvrp.parallel.worker.jobs import Job, Outcome, Start
from tdvrp.parallel.worker.worker import Worker
from tdvrp.search.budget import Limits
from tdvrp.search.search import compile_search
from tdvrp.search.solo import Task

_GRACE_SECONDS, _GRACE_SHARE = 0.03, 0.25  # after a round's end, for outcomes on their way
_SLOWEST_START = 1.2  # times the quickest
_POLL_SECONDS = 0.05


class WorkerActor:
    """It is of use once `prepare` has returned."""

    def __init__(self) -> None:
        self._hurry, self._busy = Event(), Lock()

    def hurry(self) -> None:
        """See `Worker.hurry`."""
        self._hurry.set()

    def node(self) -> str:
        """Where it runs."""
        return ray.get_runtime_context().get_node_id()

    def prepare(self, task: Task, number: int) -> str:
        """Returns its node. The instance's arrays stay in that node's object store."""
        compile_search(task.options)
        self._worker = Worker(task.instance, task.options, task.seed, number)
        self._worker.hurry = self._hurry
        return self.node()

    def do(self, job: Job, allowance: Limits) -> Outcome:
        """See `Worker.do`."""
        with self._busy:
            return self._worker.do(job, allowance)

    def call(self, work: Callable[[Event, Any], Any], job: object) -> Any:
        """Do a job that needs no `prepare`. It is told to stop by `hurry`."""
        with self._busy:
            return work(self._hurry, job)

    def rest(self) -> bool:
        """Forget the run, once its last job has ended."""
        with self._busy:
            vars(self).pop("_worker", None)
            self._hurry.clear()
        return True


class WorkerHandle(NamedTuple):
    """A worker's actor, and its call of `prepare` unless that is known to be over."""

    actor: Any
    preparing: Any = None
    node: str = ""  # if it is known


def cause_of(error: ray.exceptions.RayTaskError) -> BaseException:
    """The exception as the remote code raised it, with its traceback there as a note."""
    cause = error.cause
    cause.add_note(str(error))
    return cause


def values_of(calls: Sequence[Any]) -> list[Any]:
    """Wait for the values of these calls. A dead actor gives None."""
    values = []
    for call in calls:
        try:
            values.append(ray.get(call))
        except ray.exceptions.RayTaskError as error:
            raise cause_of(error) from None
        except ray.exceptions.RayError:
            values.append(None)
    return values


class RemoteWorkers:
    """Under a limit on iterations it waits for every job, and hands a dead worker's to another.

    Under a time limit alone, a round ends on time, and who is late sits out until it answers.
    `check` is called during every wait, and may raise.
    """

    def __init__(
        self, handles: Mapping[int, WorkerHandle], repeats: bool, check: Callable[[], None]
    ) -> None:
        self.lost: list[int] = []
        self.waiting_seconds = 0.0
        self._size, self.repeats, self._check = len(handles), repeats, check
        self._actors = {number: handle.actor for number, handle in handles.items()}
        self._nodes = {number: handle.node for number, handle in handles.items()}
        self._idle = {number for number, handle in handles.items() if handle.preparing is None}
        self._calls = {handle.preparing: n for n, handle in handles.items() if n not in self._idle}
        self._added: queue.SimpleQueue[tuple[int, WorkerHandle]] = queue.SimpleQueue()

    def add(self, number: int, handle: WorkerHandle) -> None:
        """Take on a new worker, perhaps for a lost one. Any thread may call this."""
        self._added.put((number, handle))

    def available(self) -> int:
        """See `Workers`."""
        self._receive(0.0)
        while not self._idle:
            self._receive(_POLL_SECONDS)
        return self._size if self.repeats else len(self._idle)

    def machines(self) -> list[int]:
        """See `Workers`."""
        machines = list(Counter(self._nodes[number] for number in self._in_order()).values())
        # Which worker gets which node is chance, and a team that takes turns needs all its members.
        return [] if self.repeats and machines != [self._size] else machines

    def run(self, jobs: Sequence[Job], allowance: Limits) -> list[Outcome | None]:
        """See `Workers`."""
        outcomes: list[Outcome | None] = [None] * len(jobs)
        running: dict[Any, int] = {}
        waiting, began, deadline = list(range(len(jobs))), monotonic(), inf
        while (waiting or running) and monotonic() < deadline:
            for number in self._in_order()[: len(waiting)]:
                place = waiting.pop(0)
                running[self._call(number, jobs[place], allowance)] = place
            for call, outcome in self._receive(min(deadline - monotonic(), _POLL_SECONDS)):
                if call not in running:
                    continue
                place = running.pop(call)
                outcomes[place] = outcome
                if self.repeats and outcome is None:
                    waiting.append(place)
                elif not self.repeats and outcome and deadline == inf:
                    deadline = _deadline(jobs[place], began, allowance)
        return outcomes

    def _in_order(self) -> list[int]:
        if self.repeats:
            return sorted(self._idle)
        return sorted(self._idle, key=lambda number: (self._nodes[number], number))

    def _call(self, number: int, job: Job, allowance: Limits) -> Any:
        call = self._actors[number].do.remote(job, allowance)
        self._idle.discard(number)
        self._calls[call] = number
        return call

    def _receive(self, seconds: float) -> list[tuple[Any, Any]]:
        """The calls that end within this time, each with its value; None if its worker died."""
        self._check()
        while not self._added.empty():
            number, handle = self._added.get()
            self._actors[number], self._calls[handle.preparing] = handle.actor, number
        calls, began = list(self._calls), monotonic()
        if seconds > 0 and not calls:
            sleep(seconds)
        ended = ray.wait(calls, timeout=max(seconds, 0.0))[0] if calls else []
        self.waiting_seconds += monotonic() - began
        if ended and len(calls) > 2:
            ended = ray.wait(calls, num_returns=len(calls), timeout=0)[0]
        return [(call, self._value(call)) for call in ended]

    def _value(self, call: Any) -> Any:
        number = self._calls.pop(call)
        try:
            value = ray.get(call)
        except ray.exceptions.RayTaskError as error:
            raise cause_of(error) from None
        except ray.exceptions.RayError:
            self.lost.append(number)
            return None
        if isinstance(value, str):  # from `prepare`
            self._nodes[number] = value
        self._idle.add(number)
        return value


def _deadline(job: Job, began: float, allowance: Limits) -> float:
    """For the other outcomes of a round, now that the first is in."""
    lasted = monotonic() - began
    if isinstance(job, Start):
        return began + _GRACE_SECONDS + _SLOWEST_START * lasted
    return began + _GRACE_SECONDS + max(lasted, (1 + _GRACE_SHARE) * (allowance.seconds or 0.0))
