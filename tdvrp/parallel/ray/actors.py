"""The actors of one run: start them, replace those that die, and end them."""

from collections import defaultdict
from collections.abc import Callable
from time import monotonic
from typing import Any

import ray

from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.idle import IdleActors, nodes_of
from tdvrp.parallel.ray.remote_workers import WorkerHandle, values_of
from tdvrp.search.solo import Task

_MOST_DEATHS, _WITHIN_SECONDS = 3, 120.0  # of one worker, or of the coordinator


class Actors:
    """Use it inside `ray_runtime`, and `close` it. `say` hears of each death."""

    def __init__(
        self, task: Task, options: Parallel, idle: IdleActors, say: Callable[[str], None]
    ) -> None:
        self.workers: dict[int, WorkerHandle] = {}
        self.coordinator: Any = None
        self._task, self._options, self._idle, self._say = task, options, idle, say
        self._shared: Any = None
        self._deaths: dict[str, list[float]] = defaultdict(list)

    def start(self, count: int) -> None:
        """Return once all are ready. Workers on a node without kernels share the compiling."""
        self.workers = {number: WorkerHandle(self._idle.worker()) for number in range(count)}
        self.coordinator = self._idle.coordinator()
        self._shared = ray.put(self._task)
        placed = nodes_of([handle.actor for handle in self.workers.values()])
        for number, node in enumerate(placed):
            if node:
                self.workers[number] = self.workers[number]._replace(node=node)
        calls = [self._prepare(handle.actor, number) for number, handle in self.workers.items()]
        values_of([*calls, self.coordinator.prepare.remote(self._shared, self._options)])

    def replace_worker(self, number: int) -> None:
        """Start a successor for one that has died."""
        self._note_death(f"worker {number + 1}", self.workers[number].actor)
        self.add_worker(number)

    def add_worker(self, number: int) -> None:
        """It joins the rounds once it has a CPU and is ready."""
        actor = self._idle.worker()
        self.workers[number] = WorkerHandle(actor, self._prepare(actor, number))
        self.coordinator.add.remote(number, self.workers[number])

    def replace_coordinator(self) -> Any:
        """Returns the call that ends when its successor is ready."""
        self._note_death("the coordinator", self.coordinator)
        self.coordinator = self._idle.coordinator()
        return self.coordinator.prepare.remote(self._shared, self._options)

    def hurry(self) -> None:
        """Tell workers that are still constructing to finish their plans at once."""
        for handle in self.workers.values():
            handle.actor.hurry.remote()

    def close(self, are_sound: bool) -> None:
        """Hand the actors back for another run if they `are_sound`, and otherwise end them."""
        workers = [handle.actor for handle in self.workers.values()]
        if are_sound:
            return self._idle.take_back(workers, self.coordinator)
        for actor in filter(None, [self.coordinator, *workers]):
            ray.kill(actor)

    def _prepare(self, actor: Any, number: int) -> Any:
        return actor.prepare.remote(self._shared, number)

    def _note_death(self, name: str, actor: Any) -> None:
        ray.kill(actor)
        now = monotonic()
        deaths = [then for then in self._deaths[name] if now - then < _WITHIN_SECONDS]
        self._deaths[name] = [*deaths, now]
        if len(deaths) + 1 >= _MOST_DEATHS:
            raise RuntimeError(
                f"{name} died {_MOST_DEATHS} times in {now - deaths[0]:.0f} s: "
                "it may be short of memory, or an operator crashes it"
            )
        self._say(f"{name} died, or its node did; the run goes on from the best plan so far")
