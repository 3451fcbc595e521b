"""Child processes for one kind of work, and the queue of those who wait for them."""

import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from tdvrp.service.child import Child, Supervision
from tdvrp.service.refusals import RefusalError
from tdvrp.service.settings import Settings


class Pool:
    """Starts children as they are needed, replaces those that die, and serves callers in order.

    Nobody is served until it `opens`, so that kernels and maps are prepared only once.
    """

    def __init__(self, settings: Settings, niceness: int) -> None:
        self._settings, self._niceness = settings, niceness
        self._free_cores = 0
        self._children: list[Child] = []
        self._idle: list[Child] = []
        self._waiting: deque[object] = deque()
        self._changed = threading.Condition()
        self._is_closed = False

    def warm_up(self) -> None:
        """Start a child, and let it load the kernels and the map."""
        with self._changed:
            child = self._take(None)
        child.run("context:warm_up", (), Supervision(is_timed=False))
        with self._changed:
            self._idle.append(child)

    def opens(self) -> None:
        """Begin to serve."""
        with self._changed:
            self._free_cores = self._settings.cores
            self._changed.notify_all()

    def close(self) -> None:
        """End all children, and refuse those who wait."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        for child in self._children:
            child.kill()

    def run(
        self, task: str, *arguments: Any, watch: Supervision | None = None, topic: object = None
    ) -> Any:
        """Run a task on one core, in a child that has the `topic` loaded if one is idle."""
        with self.child(1, topic) as child:
            return child.run(task, arguments, watch or Supervision())

    @contextmanager
    def child(self, cores: int, topic: object = None) -> Iterator[Child]:
        """Wait until so many cores are free, and yield a child."""
        with self._changed:
            self._wait_for(cores)
            child = self._take(topic)
            self._free_cores -= cores
        try:
            yield child
        finally:
            with self._changed:
                self._free_cores += cores
                self._idle.append(child)
                self._changed.notify_all()

    def _wait_for(self, cores: int) -> None:
        if len(self._waiting) >= (limit := self._settings.max_queue):
            raise RefusalError(
                429, f"{limit} requests like it are waiting already, which is the limit"
            )
        self._waiting.append(ticket := object())
        while not self._is_closed and (self._waiting[0] is not ticket or self._free_cores < cores):
            self._changed.wait()
        self._waiting.remove(ticket)
        self._changed.notify_all()

    def _take(self, topic: object) -> Child:
        if self._is_closed:
            raise RefusalError(503, "the server is shutting down")
        for dead in [child for child in self._idle if not child.process.is_alive()]:
            self._idle.remove(dead)
            self._children.remove(dead)
        if self._idle:
            child = max(reversed(self._idle), key=lambda child: child.topic == topic)
            self._idle.remove(child)
        else:
            self._children.append(child := Child(self._settings, self._niceness))
        child.topic = topic
        return child
