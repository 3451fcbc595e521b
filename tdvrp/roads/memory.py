"""Memory while a map is prepared: refusing what will not fit, and sparing the collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from tdvrp.cores import usable_memory
from tdvrp.errors import InputError

_GIB = 2**30


def require_memory(needed: float, what: str, advice: str = "") -> None:
    """Raise an InputError if `what` takes more bytes than are free."""
    if needed > (free := usable_memory()):
        raise InputError(
            f"{what} would take about {needed / _GIB:,.1f} GiB, but {free / _GIB:,.1f} GiB of "
            f"memory are free{advice}"
        )


@contextmanager
def refusing_shortage(what: str) -> Iterator[None]:
    """Turn a lack of memory that no estimate has foreseen into an InputError."""
    free = usable_memory()
    try:
        yield
    except MemoryError as error:
        cause = f" ({error})" if str(error) else ""
        raise InputError(
            f"{what} takes more than the {free / _GIB:,.1f} GiB of memory that are free{cause}"
        ) from None


@contextmanager
def without_collections() -> Iterator[None]:
    """Pause Python's search for cycles, which would go through a map's objects again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
