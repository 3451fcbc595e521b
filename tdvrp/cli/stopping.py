"""Ctrl-C and SIGTERM, and work that can be walked away from when they come."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Self, TypeVar

Value = TypeVar("Value")

INTERRUPTED = 130
"""The exit code after a signal that came before there was a result."""

_BACKGROUND = "tdvrp-background"
_ECHO_SECONDS = 1.0  # a wrapper such as `uv run` may pass on a signal that has also come directly


class Signals:
    """Within the block, a first signal sets `stop`, and a later one `insisted`."""

    def __init__(self) -> None:
        self.stop = threading.Event()
        self.insisted = False
        self._first: float | None = None

    def __enter__(self) -> Self:
        numbers = (signal.SIGINT, signal.SIGTERM)
        on_main = threading.current_thread() is threading.main_thread()
        self._before = {each: signal.signal(each, self._hear) for each in numbers if on_main}
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._before.items():
            signal.signal(number, handler)

    def _hear(self, *_: object) -> None:
        if self._first is None:
            self._first = time.monotonic()
            self.stop.set()
        elif time.monotonic() > self._first + _ECHO_SECONDS:
            self.insisted = True


def in_background(work: Callable[[], Value]) -> Future[Value]:
    """Run `work` on a thread that does not keep the process alive, as a pool's would."""
    future: Future[Value] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name=_BACKGROUND, daemon=True).start()
    return future


def leave_if_busy(code: int) -> None:
    """End the process now if work was abandoned: an orderly exit could crash under a compiler."""
    if any(thread.name == _BACKGROUND for thread in threading.enumerate()):
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError):
                stream.flush()
        os._exit(code)
