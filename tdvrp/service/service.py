"""The parts of a running service, wired together."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from filelock import FileLock, Timeout

from tdvrp.errors import InputError
from tdvrp.service.days import KeptDays
from tdvrp.service.jobs import Jobs
from tdvrp.service.messages import ResultFiles
from tdvrp.service.pool import Pool
from tdvrp.service.settings import Settings
from tdvrp.service.store import Store

_NICENESS = {"desks": 0, "days": 5, "vroom": 5, "pages": 5, "jobs": 15}
"""Each kind of work has its own processes, and waits for no other. Quotes get the cores first."""
_KEPT_WARM = ("vroom", "days", "desks")
_KEPT_RESULTS = {"days:results": 16, "jobs:results": 2}


@dataclass
class _Rendering:
    """Those who ask for the same results at once wait for one of them to make them."""

    lock: threading.Lock = field(default_factory=threading.Lock)
    results: ResultFiles | None = None


class Service:
    """`is_ready` once the kernels and the map are loaded."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.store = settings, Store(settings.database)
        self.pools = {kind: Pool(settings, niceness) for kind, niceness in _NICENESS.items()}
        self.jobs = Jobs(settings, self.store, self.pools["jobs"])
        self.days = KeptDays(self.store, self.pools["days"], self.pools["desks"])
        self.is_ready = False
        self._lock = threading.Lock()
        self._renderings = {
            task: lru_cache(size)(lambda *plan: _Rendering())
            for task, size in _KEPT_RESULTS.items()
        }

    @contextmanager
    def running(self) -> Iterator["Service"]:
        """Open the database, which no other server may have open, and end all children after."""
        database = self.settings.database
        database.parent.mkdir(parents=True, exist_ok=True)
        with ExitStack() as stack:
            try:
                stack.enter_context(FileLock(f"{database}.lock", timeout=0))
            except Timeout:
                raise InputError(f"{database}: another server is using it") from None
            self.store.open()
            for part in (self.store, *self.pools.values(), self.jobs):
                stack.callback(part.close)  # type: ignore[attr-defined]
            self.jobs.resume()
            yield self

    def warm_up(self) -> None:
        """Load what is slow to load, and then serve those who wait."""
        for kind in _KEPT_WARM:
            self.pools[kind].warm_up()
        self.open()

    def open(self) -> None:
        """Begin to serve. What is not loaded yet is loaded by the first request that needs it."""
        for pool in self.pools.values():
            pool.opens()
        self.is_ready = True

    def results(self, task: str, *plan: Any) -> ResultFiles:
        """Return the pages and tables of one version of a plan. Those of the last few are kept."""
        with self._lock:
            rendering = self._renderings[task](*plan)
        with rendering.lock:
            if rendering.results is None:
                rendering.results = self.pools["pages"].run(task, *plan)
            return rendering.results
