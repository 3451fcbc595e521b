"""Warnings that a caller can collect for one call, while other threads make calls of their own.

Python's `warnings.catch_warnings` changes the whole process, so it would mix those up.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from tdvrp.errors import InputWarning

_collector: ContextVar[tuple[list[str], bool] | None] = ContextVar("collector", default=None)


def warn(message: str, category: type[Warning] = InputWarning) -> None:
    """Tell the user of a likely slip in the input, or with `RuntimeWarning` of trouble in a run."""
    messages, is_shown = _collector.get() or ([], True)
    messages.append(message)
    if is_shown:
        warnings.warn(message, category, stacklevel=2)


@contextmanager
def collected(show: bool = False) -> Iterator[list[str]]:
    """Yield a list that gets this thread's warnings. With `show`, Python's `warnings` does too."""
    messages: list[str] = []
    token = _collector.set((messages, show))
    try:
        yield messages
    finally:
        _collector.reset(token)
