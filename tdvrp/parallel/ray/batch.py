"""Independent tasks side by side on Ray, within its CPUs and memory."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import ray
from ray.util.placement_group import PlacementGroup
from ray.util.scheduling_strategies import (
    NodeAffinitySchedulingStrategy,
    PlacementGroupSchedulingStrategy,
)

from tdvrp.errors import InputError
from tdvrp.parallel.runtime import cluster_cpus, worker_options

Key = TypeVar("Key")


@dataclass(frozen=True)
class Needs:
    """With several `cpus`, a task computes through that many actors of its own."""

    cpus: int
    bytes: int


@dataclass(frozen=True)
class _Started(Generic[Key]):
    key: Key
    needs: Needs
    group: PlacementGroup | None


class Batch(Generic[Key]):
    """Use it inside `ray_runtime`, and `close` it.

    A task gets all its CPUs at once or none, so that no two wait for each other's.
    """

    def __init__(self) -> None:
        self._started: dict[Any, _Started[Key]] = {}
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        self._fuse = ray.remote(_Fuse).options(num_cpus=0, scheduling_strategy=here).remote()
        self._going = self._fuse.hold.remote()  # type: ignore[attr-defined]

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
            and sum(each.bytes for each in wanted) <= ray.cluster_resources().get("memory", 0)
        )

    def start(self, key: Key, needs: Needs, function: Callable[..., Any], *arguments: Any) -> None:
        """Call `function(stop, *arguments)` on some node. `stop` is a `threading.Event`."""
        memory = min(needs.bytes, _largest_memory())
        group = None
        options = worker_options() | {"memory": memory}
        if needs.cpus > 1:
            bundles = [{"CPU": 1.0, "memory": memory}] + [{"CPU": 1.0}] * (needs.cpus - 1)
            group = ray.util.placement_group(bundles)
            inside = PlacementGroupSchedulingStrategy(group, 0, True)
            options = worker_options(cpus=0) | {"scheduling_strategy": inside}
        task = _stoppable.options(**options).remote([self._going], function, *arguments)
        self._started[task] = _Started(key, needs, group)

    def finished(self, timeout: float) -> Iterator[tuple[Key, Any]]:
        """The tasks that end within `timeout`, each with its value or its exception."""
        if not self._started:
            return
        for task in ray.wait(list(self._started), timeout=timeout)[0]:
            try:
                outcome = ray.get(task)
            except ray.exceptions.RayTaskError as error:
                outcome = error.cause
                outcome.add_note(str(error))
            except ray.exceptions.RayError as error:
                outcome = error
            yield self._release(task), outcome
        cpus = cluster_cpus()
        for task in [task for task, each in self._started.items() if each.needs.cpus > cpus]:
            yield self._release(task), InputError(f"the cluster has too few CPUs left ({cpus})")

    def stop(self) -> None:
        """Set every task's `stop`."""
        ray.kill(self._fuse)  # type: ignore[arg-type]

    def close(self) -> None:
        self.stop()
        for task in list(self._started):
            self._release(task)

    def _release(self, task: Any) -> Key:
        """Without `ray.cancel`, which aborts this process if the task ends at that moment."""
        started = self._started.pop(task)
        if started.group is not None:
            ray.util.remove_placement_group(started.group)
        return started.key


class _Fuse:
    def hold(self) -> None:
        """Never returns: its failure, once the actor is killed, is news that reaches every node."""
        threading.Event().wait()


@ray.remote(max_retries=1)  # once more if its process or node dies, and never after an exception
def _stoppable(going: list[Any], function: Callable[..., Any], *arguments: Any) -> Any:
    stop = threading.Event()
    going[0].future().add_done_callback(lambda _: stop.set())
    return function(stop, *arguments)


def _largest_memory() -> int:
    return int(max(node["Resources"].get("memory", 0) for node in ray.nodes() if node["Alive"]))
