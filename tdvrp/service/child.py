"""A child process that runs one task at a time, and the server's handle on it.

The server sends a task's name and arguments, and perhaps later `_STOP`. The child sends any number
of notes, and then a result or a refusal. It ends as soon as the server is gone.
"""

import errno
import multiprocessing
import os
import pkgutil
import queue
import signal
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import psutil

from tdvrp.errors import InputError
from tdvrp.service.refusals import RefusalError
from tdvrp.service.settings import Settings
from tdvrp.warning import collected

_STOP = "stop"
_LOOK_SECONDS = 0.1
_GRACE_SECONDS = 120.0


@dataclass(frozen=True)
class Supervision:
    """`hears` gets a task's notes. Once `is_enough`, a search is asked for its best plan so far."""

    hears: Callable[[str, Any], None] = lambda kind, note: None
    is_enough: Callable[[], bool] = lambda: False
    is_timed: bool = True


class Child:
    """`niceness` lowers its share of the cores. `topic` is what it has loaded last."""

    def __init__(self, settings: Settings, niceness: int) -> None:
        self.settings = settings
        self.topic: object = None
        context = multiprocessing.get_context("spawn")
        self._pipe, other_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(other_end, settings, niceness))
        self.process.start()
        other_end.close()

    def run(self, task: str, arguments: tuple[Any, ...], watch: Supervision) -> Any:
        """Return what a function in `tasks`, such as `days:quote`, returns in the child."""
        try:
            self._pipe.send((task, arguments))
            kind, content = self._outcome(watch)
        except (EOFError, OSError):
            self.kill()
            code = self.process.exitcode or 0
            cause = (signal.strsignal(-code) if code < 0 else None) or f"exit code {code}"
            raise RefusalError(500, f"its process crashed or ran out of memory ({cause})") from None
        except BaseException:
            self.kill()
            raise
        if kind == "refusal":
            raise content
        return content

    def kill(self) -> None:
        """End the process at once."""
        self.process.kill()
        self.process.join()

    def _outcome(self, watch: Supervision) -> tuple[str, Any]:
        began, is_told, limits = time.monotonic(), False, self.settings
        while True:
            if self._pipe.poll(_LOOK_SECONDS):
                kind, content = self._pipe.recv()
                if kind in ("result", "refusal"):
                    return kind, content
                watch.hears(kind, content)
            overdue = time.monotonic() - began - limits.max_seconds if watch.is_timed else -1
            if not is_told and (overdue > 0 or watch.is_enough()):
                self._pipe.send(_STOP)
                is_told = True
            if overdue > _GRACE_SECONDS:
                raise RefusalError(
                    413, f"it took longer than the limit of {limits.max_seconds:g} s"
                )
            if self._memory() > limits.max_memory:
                limit = f"{limits.max_memory / 2**20:,.0f} MiB"
                raise RefusalError(413, f"it needs more memory than the limit of {limit}")

    def _memory(self) -> int:
        with suppress(psutil.Error):
            return int(psutil.Process(self.process.pid).memory_info().rss)
        return 0


def _serve(pipe: Connection, settings: Settings, niceness: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the server decides what Ctrl-C ends
    _give_way(niceness)
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    stop, sending = threading.Event(), threading.Lock()
    threading.Thread(target=_listen, args=(pipe, inbox, stop), daemon=True).start()
    from tdvrp.service.tasks.context import Context

    def tell(kind: str, content: Any) -> None:
        with sending:
            pipe.send((kind, content))

    context = Context(settings, tell, stop)
    while True:
        task, arguments = inbox.get()
        try:
            with collected():  # a task passes on the warnings that its client needs
                result = pkgutil.resolve_name(f"tdvrp.service.tasks.{task}")(context, *arguments)
            tell("result", result)
        except Exception as error:
            refusal = _refusal(error)
            tell(
                "refusal",
                RefusalError(refusal.status, context.public(refusal.message), refusal.code),
            )


def _give_way(niceness: int) -> None:
    """When memory runs out, Linux is to end a child before the server, and a job first of all."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text(str(500 + 25 * niceness))
    if hasattr(os, "nice"):
        os.nice(niceness)


def _listen(pipe: Connection, inbox: "queue.SimpleQueue[Any]", stop: threading.Event) -> None:
    with suppress(EOFError, OSError):
        while message := pipe.recv():
            if message == _STOP:
                stop.set()
            else:
                stop.clear()
                inbox.put(message)
    os._exit(0)


def _refusal(error: Exception) -> RefusalError:
    if isinstance(error, RefusalError):
        return error
    if isinstance(error, InputError):
        return RefusalError(400, str(error))
    if isinstance(error, MemoryError):
        return RefusalError(413, "it needs more memory than the server has")
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return RefusalError(507, "the server's disk is full")
    with suppress(OSError):
        traceback.print_exception(error)
    return RefusalError(
        500, f"tdvrp failed with a {type(error).__name__}; the server's log has more"
    )
