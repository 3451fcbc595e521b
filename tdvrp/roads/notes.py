"""Telling the caller what is being done with a map, and how long it will still take."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Progress = Callable[[str], None]

_REPORT_SECONDS = 3.0
_LEAST_SHARE = 0.03  # from which the rest is estimated
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)


class Note(str):
    """A progress text that users should still see afterwards, such as how many rows matched."""


@contextmanager
def reporting_to(progress: Progress | None) -> Iterator[None]:
    """Hand what this thread tells within the block to `progress`."""
    token = _progress.set(progress)
    try:
        yield
    finally:
        _progress.reset(token)


def tell(text: str) -> None:
    """Pass a text to the caller, if it listens."""
    if progress := _progress.get():
        progress(text)


def reporter(task: str) -> Callable[[float], None]:
    """Announce a task, and return a function that takes the share of it that is done.

    The pace counts from its first call, since the time before may have gone into compiling.
    """
    tell(task)
    first: tuple[float, float] | None = None
    last = time.monotonic()

    def advance(share: float) -> None:
        nonlocal first, last
        now = time.monotonic()
        start, done = first = first or (now, share)
        if share - done >= _LEAST_SHARE and now > last + _REPORT_SECONDS:
            last, left = now, (now - start) * max(1 - share, 0) / (share - done)
            rest = f"{left:.0f} s" if left < 100 else f"{left / 60:.0f} min"
            tell(f"{task}: {share:.0%}, about {rest} left")

    return advance
