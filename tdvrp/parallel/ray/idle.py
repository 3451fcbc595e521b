"""Actors between two runs. A new one takes seconds to load its kernels, and these have them."""

from collections.abc import Iterable
from threading import Event
from typing import Any

import ray
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from tdvrp.errors import InputError
from tdvrp.parallel.ray.coordinator import Coordinator
from tdvrp.parallel.ray.remote_workers import WorkerActor, values_of
from tdvrp.parallel.ray.startup import worker_options
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.parts import compile_search

PLACEMENT_SECONDS = 60.0
_RESTING_SECONDS = 3.0  # for the last job of the run before to end


class IdleActors:
    """Hands out the actors that it has been given back, and new ones where those run out."""

    def __init__(self) -> None:
        self._workers: list[tuple[Any, Any]] = []
        self._coordinators: list[tuple[Any, Any]] = []

    def worker(self) -> Any:
        """A worker, whose second thread hears `hurry` during a job."""
        options = worker_options(1) | {"max_concurrency": 2}
        return _rested(self._workers) or ray.remote(WorkerActor).options(**options).remote()

    def coordinator(self) -> Any:
        """A coordinator on the caller's node, whose loss ends the run anyway."""
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        options = worker_options(0) | {"scheduling_strategy": here}
        return _rested(self._coordinators) or ray.remote(Coordinator).options(**options).remote()

    def hire(self, count: int, give_up: Event) -> None:
        """Start so many workers and a coordinator, and wait until their kernels are loaded."""
        *workers, coordinator = [*(self.worker() for _ in range(count)), self.coordinator()]
        self._workers += [(actor, actor.__ray_call__.remote(_load)) for actor in workers]
        self._coordinators.append((coordinator, coordinator.__ray_call__.remote(_load)))
        loading = [call for _, call in (*self._workers, *self._coordinators)]
        while loading and not give_up.is_set():
            loading = ray.wait(loading, num_returns=len(loading), timeout=0.05)[1]

    def take_back(self, workers: Iterable[Any], coordinator: Any = None) -> None:
        """Let the actors of a run forget it."""
        self._workers += [(actor, actor.rest.remote()) for actor in workers]
        self._coordinators += [(coordinator, coordinator.rest.remote())] if coordinator else []

    def close(self) -> None:
        """End them all."""
        for actors in (self._workers, self._coordinators):
            while actors and ray.is_initialized():
                ray.kill(actors.pop()[0])


def nodes_of(workers: list[Any]) -> list[str | None]:
    """Wait until each worker has a CPU, and return its node; None for one that has died."""
    calls = [actor.node.remote() for actor in workers]
    placed = ray.wait(calls, num_returns=len(calls), timeout=PLACEMENT_SECONDS)[0]
    if len(placed) < len(calls):
        raise InputError(
            f"workers={len(calls)}: after {PLACEMENT_SECONDS:.0f} s, "
            f"Ray has a free CPU for only {len(placed)}"
        )
    return values_of(calls)


def _load(actor: object) -> bool:
    compile_search(resolve(Operators, "operators", "default"))
    return True


def _rested(actors: list[tuple[Any, Any]]) -> Any:
    """The first of these that is alive and has come to rest. Those before it are ended."""
    while actors:
        actor, resting = actors.pop(0)
        if ray.wait([resting], timeout=_RESTING_SECONDS)[0] and values_of([resting])[0]:
            return actor
        ray.kill(actor)
    return None
