"""Running kernels on all cores. They release the interpreter's lock, so threads suffice."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Task = TypeVar("Task")
Result = TypeVar("Result")


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """The results in order. An interruption waits only for the tasks that have begun."""
    pool = ThreadPoolExecutor(cores())
    try:
        yield from pool.map(work, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


def batches(start: int, end: int, most: int = 2048) -> list[slice]:
    """A range in parts of at most `most`, and in enough of them to keep all cores busy."""
    size = max(1, min(most, (end - start) // (4 * cores())))
    return [slice(first, min(first + size, end)) for first in range(start, end, size)]
