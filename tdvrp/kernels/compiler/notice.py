"""Tell whoever wants to know that a kernel is not in the cache, so that there will be a wait."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: list[Callable[[], None]] = []


@contextmanager
def on_compiling(listener: Callable[[], None]) -> Iterator[None]:
    """Call the listener when, within this block, any thread is first about to compile."""
    _listeners.append(listener)
    try:
        yield
    finally:
        if listener in _listeners:
            _listeners.remove(listener)


def announce() -> None:
    """Tell the listeners that have not been told."""
    told, _listeners[:] = _listeners[:], []
    for listener in told:
        listener()
