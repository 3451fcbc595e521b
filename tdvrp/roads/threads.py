"""Running kernels on all cores. They release the interpreter's lock, so threads suffice."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from tdvrp.cores import usable_cores

Task = TypeVar("Task")
Result = TypeVar("Result")


def in_threads(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
    """Yield the results in order. An interruption waits only for the tasks that have begun."""
    pool = ThreadPoolExecutor(usable_cores())
    try:
        yield from pool.map(work, tasks)
    finally:
        pool.shutdown(cancel_futures=True)


def batches(start: int, end: int, most: int = 2048) -> list[slice]:
    """Cut a range into parts of at most `most`, and into enough to keep all cores busy."""
    size = max(1, min(most, (end - start) // (4 * usable_cores())))
    return [slice(first, min(first + size, end)) for first in range(start, end, size)]
