"""Keeps two runs from writing into one folder at the same time.

The lock is a file in that folder, so it holds between users, and between machines whose shared
file system has locks. The operating system releases it when a process dies.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tdvrp.errors import InputError


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Raise an InputError if another run is within such a block for the same folder.

    The folders that this makes are removed again if the run leaves nothing in them.
    """
    from filelock import FileLock, Timeout

    made = [each for each in (folder, *folder.parents) if not each.exists()]
    path = folder.absolute() / ".lock"
    lock = FileLock(path, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        message = f"out={folder}: another run is writing there; give another folder"
        raise InputError(message) from None
    try:
        yield
    finally:
        with suppress(OSError):
            path.unlink()
        lock.release()
        with suppress(OSError):
            for each in made:
                each.rmdir()
