"""The actors of one run: start them, replace those that die, and end them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from time import monotonic
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from tdvrp.errors import InputError
from tdvrp.parallel.options import Parallel
from tdvrp.parallel.ray.coordinator import Coordinator
from tdvrp.parallel.ray.remote_workers import WorkerActor, WorkerHandle, cause_of
from tdvrp.parallel.ray.startup import worker_options
from tdvrp.search.solo import Task

PLACEMENT_SECONDS = 60.0
_MOST_DEATHS, _WITHIN_SECONDS = 3, 120.0  # of one worker, or of the coordinator


class Actors:
    """Use it inside `ray_runtime`, and `close` it. `say` hears of each death."""

    def __init__(self, task: Task, options: Parallel, say: Callable[[str], None]) -> None:
        self.workers: dict[int, WorkerHandle] = {}
        self.coordinator: Any = None
        self._task, self._options, self._say = task, options, say
        self._shared: Any = None
        self._deaths: dict[str, list[float]] = defaultdict(list)

    def start(self, count: int) -> None:
        """Return once all are ready. On each other node, one worker compiles before the rest."""
        self.workers = {number: WorkerHandle(_worker()) for number in range(count)}
        self.coordinator = _coordinator()
        self._shared = ray.put(self._task)
        nodes = self._place()
        for number, node in nodes.items():
            self.workers[number] = self.workers[number]._replace(node=node)
        here = ray.get_runtime_context().get_node_id()
        compilers = {node: number for number, node in nodes.items() if node != here}.values()
        first = [number for number in nodes if nodes[number] == here or number in compilers]
        later = [number for number in self.workers if number not in first]
        calls = [self._prepare(self.workers[number].actor, number) for number in first]
        if compilers:
            _values(calls)
        calls += [self._prepare(self.workers[number].actor, number) for number in later]
        _values([*calls, self.coordinator.prepare.remote(self._shared, self._options)])

    def replace_worker(self, number: int) -> None:
        """Start a successor for one that has died."""
        self._note_death(f"worker {number + 1}", self.workers[number].actor)
        self.add_worker(number)

    def add_worker(self, number: int) -> None:
        """It joins the rounds once it has a CPU and is ready."""
        actor = _worker()
        self.workers[number] = WorkerHandle(actor, self._prepare(actor, number))
        self.coordinator.add.remote(number, self.workers[number])

    def replace_coordinator(self) -> Any:
        """Returns the call that ends when its successor is ready."""
        self._note_death("the coordinator", self.coordinator)
        self.coordinator = _coordinator()
        return self.coordinator.prepare.remote(self._shared, self._options)

    def hurry(self) -> None:
        """Tell workers that are still constructing to finish their plans at once."""
        for handle in self.workers.values():
            handle.actor.hurry.remote()

    def close(self) -> None:
        """End all actors."""
        workers = [handle.actor for handle in self.workers.values()]
        for actor in filter(None, [self.coordinator, *workers]):
            ray.kill(actor)

    def _prepare(self, actor: Any, number: int) -> Any:
        return actor.prepare.remote(self._shared, number)

    def _place(self) -> dict[int, str]:
        calls = {number: handle.actor.node.remote() for number, handle in self.workers.items()}
        placed = ray.wait(list(calls.values()), num_returns=len(calls), timeout=PLACEMENT_SECONDS)[
            0
        ]
        if len(placed) < len(calls):
            raise InputError(
                f"workers={len(calls)}: after {PLACEMENT_SECONDS:.0f} s, "
                f"Ray has a free CPU for only {len(placed)}"
            )
        nodes = zip(calls, _values(list(calls.values())), strict=True)
        return {number: node for number, node in nodes if node}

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


def _worker() -> Any:
    """Its second thread hears `hurry` during a job."""
    return ray.remote(WorkerActor).options(**worker_options(1), max_concurrency=2).remote()


def _coordinator() -> Any:
    """On the caller's node, whose loss ends the run anyway. Ray ignores a soft wish for it."""
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    return ray.remote(Coordinator).options(**worker_options(0), scheduling_strategy=here).remote()


def _values(calls: Sequence[Any]) -> list[Any]:
    """Their values. A dead actor gives None, and is replaced once the run is under way."""
    values = []
    for call in calls:
        try:
            values.append(ray.get(call))
        except ray.exceptions.RayTaskError as error:
            raise cause_of(error) from None
        except ray.exceptions.RayError:
            values.append(None)
    return values
