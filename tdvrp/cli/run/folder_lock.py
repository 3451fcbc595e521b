"""Keeps two runs from writing into one folder at the same time.

The lock lies in the cache folder, so that a run that fails early leaves nothing among the results.
The operating system releases it when a process dies.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tdvrp.errors import InputError
from tdvrp.files import cache_folder


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Raise an InputError if another run is within such a block for the same folder."""
    from filelock import FileLock, Timeout

    name = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:16]
    lock = FileLock(cache_folder() / "folders" / f"{name}.lock", thread_local=False)
    with suppress(OSError):  # a cache that is full is no reason to refuse a run
        try:
            lock.acquire(blocking=False)
        except Timeout:
            message = f"out={folder}: another run is writing there; give another folder"
            raise InputError(message) from None
    try:
        yield
    finally:
        lock.release()
