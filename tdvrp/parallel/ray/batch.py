"""Independent tasks side by side on Ray, within its CPUs and memory."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from time import monotonic
from typing import Any, Generic

import ray
from ray.util.placement_group import PlacementGroup
from ray.util.scheduling_strategies import (
    NodeAffinitySchedulingStrategy,
    PlacementGroupSchedulingStrategy,
)

from tdvrp.errors import InputError
from tdvrp.parallel.needs import ATTEMPTS, BatchTask, Key, Needs
from tdvrp.parallel.ray import joining, silence
from tdvrp.parallel.ray.joining import cluster_cpus
from tdvrp.parallel.ray.startup import worker_options


@dataclass
class _Task(BatchTask[Key]):
    reserved_bytes: int = 0
    group: PlacementGroup | None = None


class Batch(Generic[Key]):
    """Use it inside `ray_runtime`, and `close` it.

    A task gets all its CPUs at once or none, so that no two wait for each other's. One whose
    process or node dies is started once more, and one that raises an error is not.
    """

    def __init__(self) -> None:
        self._started: dict[Any, _Task[Key]] = {}
        self._too_small_since: float | None = None
        self._is_stopped = False
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        signal: Any = ray.remote(num_cpus=0, max_restarts=-1, max_task_retries=-1)(_StopSignal)
        self._signal: Any = signal.options(scheduling_strategy=here).remote()
        self._stopping = self._signal.wait.remote()

    def __len__(self) -> int:
        return len(self._started)

    def share(self, value: object) -> Any:
        """An argument for many tasks, of which each node then holds one copy."""
        return ray.put(value)

    def has_room(self, needs: Needs) -> bool:
        """Whether the task could run now. One task alone is always tried."""
        wanted = [needs, *(task.needs for task in self._started.values())]
        return len(wanted) == 1 or (
            sum(each.cpus for each in wanted) <= cluster_cpus()
            and sum(each.bytes for each in wanted) <= sum(_memory_of_working_nodes())
        )

    def start(self, key: Key, needs: Needs, function: Callable[..., Any], *arguments: Any) -> None:
        """Call `function(stop, *arguments)` on some node. `stop` is a `threading.Event`."""
        self._attempt(_Task(key, needs, (function, *arguments)))

    def finished(self, timeout: float) -> Iterator[tuple[Key, Any]]:
        """The tasks that end within `timeout`, each with its value or its exception."""
        if not self._started:
            return
        silence.listen()
        for call in ray.wait(list(self._started), timeout=timeout)[0]:
            task = self._release(call)
            try:
                outcome = ray.get(call)
            except ray.exceptions.RayTaskError as error:
                outcome = error.cause
                outcome.add_note(str(error))
            except ray.exceptions.RayError as error:
                if task.attempts < ATTEMPTS and not self._is_stopped:
                    self._attempt(task)
                    continue
                outcome = _explained(error)
            yield task.key, outcome
        yield from self._without_a_node()

    def stop(self) -> None:
        """Set every task's `stop`."""
        self._is_stopped = True
        ray.kill(self._signal, no_restart=True)

    def close(self) -> None:
        self.stop()
        for call in list(self._started):
            self._release(call)

    def _attempt(self, task: _Task[Key]) -> None:
        """Its need of memory is an estimate, so one that no node meets gets the largest node."""
        memory = min(task.needs.bytes, max(_memory_of_working_nodes(), default=0))
        task.attempts, task.reserved_bytes = task.attempts + 1, memory
        options = worker_options() | {"memory": memory}
        if task.needs.cpus > 1:
            bundles = [{"CPU": 1.0, "memory": memory}] + [{"CPU": 1.0}] * (task.needs.cpus - 1)
            task.group = ray.util.placement_group(bundles)
            inside = PlacementGroupSchedulingStrategy(task.group, 0, True)
            options = worker_options(cpus=0) | {"scheduling_strategy": inside}
        self._started[_stoppable.options(**options).remote([self._stopping], *task.call)] = task

    def _without_a_node(self) -> Iterator[tuple[Key, InputError]]:
        """Give up tasks that the cluster is too small for, once it has had time to grow again."""
        cpus, memory = cluster_cpus(), max(_memory_of_working_nodes(), default=0)
        unfit = [
            call
            for call, task in self._started.items()
            if task.needs.cpus > cpus or task.reserved_bytes > memory
        ]
        self._too_small_since = (self._too_small_since or monotonic()) if unfit else None
        if self._too_small_since and monotonic() >= self._too_small_since + joining.JOINING_SECONDS:
            for task in map(self._release, unfit):
                few = task.needs.cpus > cpus
                lack = f"too few CPUs left ({cpus})" if few else "no node left with enough memory"
                yield task.key, InputError(f"the cluster has {lack}")

    def _release(self, call: Any) -> _Task[Key]:
        """Without `ray.cancel`, which aborts this process if the task ends at that moment."""
        task = self._started.pop(call)
        if task.group is not None:
            ray.util.remove_placement_group(task.group)
        return task


class _StopSignal:
    """Ray restarts it and its `wait` after any death but a deliberate kill."""

    def wait(self) -> None:
        """Never returns. Its failure, once the actor is killed, is news that reaches every node."""
        threading.Event().wait()


@ray.remote(max_retries=0)
def _stoppable(stopping: list[Any], function: Callable[..., Any], *arguments: Any) -> Any:
    stop = threading.Event()
    stopping[0].future().add_done_callback(lambda _: stop.set())
    return function(stop, *arguments)


def _explained(error: Exception) -> Exception:
    if isinstance(error, ray.exceptions.OutOfMemoryError):
        return InputError(f"its node ran out of memory, in each of {ATTEMPTS} attempts")
    return error


def _memory_of_working_nodes() -> list[int]:
    """A head without CPUs runs no task, however large it is."""
    alive = (node["Resources"] for node in ray.nodes() if node["Alive"])
    return [int(each.get("memory", 0)) for each in alive if each.get("CPU", 0) >= 1]
