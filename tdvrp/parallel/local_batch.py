"""Independent tasks of one core each, side by side on this machine and without Ray.

A sweep of short jobs would spend a tenth of its time on starting and running Ray. This does what
`ray.batch.Batch` does, with a plain process for each core that takes one task after another.
"""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import Any, Generic

from tdvrp.cores import usable_memory
from tdvrp.errors import InputError
from tdvrp.parallel.needs import ATTEMPTS, BatchTask, Key, Needs
from tdvrp.parallel.ray.isolation import ONE_THREAD, environment


class LocalBatch(Generic[Key]):
    """`close` it after use. A task whose process dies is started once more."""

    def __init__(self, cores: int) -> None:
        self._cores, self._memory = cores, usable_memory()
        self._context = multiprocessing.get_context("spawn")
        self._stopping, self._stopper = self._context.Pipe(duplex=False)
        self._processes: dict[Any, Any] = {}
        self._started: dict[Any, BatchTask[Key]] = {}

    def __len__(self) -> int:
        return len(self._started)

    def share(self, value: object) -> Any:
        """An argument for many tasks. Here each of them gets a copy."""
        return value

    def has_room(self, needs: Needs) -> bool:
        """Whether the task could run now. One task alone is always tried."""
        wanted = needs.bytes + sum(task.needs.bytes for task in self._started.values())
        return not self._started or (len(self) < self._cores and wanted <= self._memory)

    def start(self, key: Key, needs: Needs, function: Callable[..., Any], *arguments: Any) -> None:
        """Call `function(stop, *arguments)` in another process. `stop` is a `threading.Event`."""
        self._attempt(BatchTask(key, needs, (function, *arguments)))

    def finished(self, timeout: float) -> Iterator[tuple[Key, Any]]:
        """The tasks that end within `timeout`, each with its value or its exception."""
        ready: list[Any] = wait(list(self._started), timeout) if self._started else []
        for pipe in ready:
            task = self._started.pop(pipe)
            try:
                outcome = pipe.recv()
            except (EOFError, OSError):
                code = self._end(pipe)
                if task.attempts < ATTEMPTS and not self._stopper.closed:
                    self._attempt(task)
                    continue
                outcome = _death(code)
            yield task.key, outcome

    def stop(self) -> None:
        """Set every task's `stop`."""
        self._stopper.close()

    def close(self) -> None:
        self.stop()
        for pipe in list(self._processes):
            self._end(pipe)
        self._stopping.close()

    def _attempt(self, task: BatchTask[Key]) -> None:
        idle = (pipe for pipe in self._processes if pipe not in self._started)
        pipe = next(idle, None) or self._new_process()
        task.attempts += 1
        self._started[pipe] = task
        with suppress(OSError):  # `finished` will find that the process has died
            pipe.send(task.call)

    def _new_process(self) -> Any:
        ours, theirs = self._context.Pipe()
        process = self._context.Process(target=_serve, args=(theirs, self._stopping), daemon=True)
        with environment(ONE_THREAD), theirs:
            process.start()
        self._processes[ours] = process
        return ours

    def _end(self, pipe: Any) -> int:
        """End a process, and give its exit code."""
        process = self._processes.pop(pipe)
        process.kill()
        process.join()
        pipe.close()
        return int(process.exitcode)


def _death(code: int) -> Exception:
    message = f"its process died in each of {ATTEMPTS} attempts"
    if code == -9:  # SIGKILL
        return InputError(f"{message}; it was killed, most likely for lack of memory")
    return RuntimeError(f"{message}, last with the exit code {code}")


def _serve(pipe: Connection, stopping: Connection) -> None:
    for number in (signal.SIGINT, signal.SIGTERM):  # the parent hears them too, and decides
        signal.signal(number, signal.SIG_IGN)
    stop = threading.Event()
    threading.Thread(target=_watch_parent, args=(stopping, stop), daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            function, *arguments = pipe.recv()
            try:
                outcome = function(stop, *arguments)
            except Exception as error:
                error.add_note(traceback.format_exc())
                outcome = error
            pipe.send(outcome)


def _watch_parent(stopping: Connection, stop: threading.Event) -> None:
    """The pipe closes when the parent asks for a stop, or dies. We do not outlive it."""
    wait([stopping])
    stop.set()
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
