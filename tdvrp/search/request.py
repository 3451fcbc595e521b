"""What a caller asks of a run, whether the problem is solved whole or in parts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from threading import Event

from tdvrp.model.plan import Plan, Route
from tdvrp.search.config.options import Operators
from tdvrp.search.statistics import Progress, Snapshot


@dataclass(frozen=True)
class Request:
    """The checked arguments of `api.solve`. At least one limit is set."""

    options: Operators
    seed: int
    time_limit: float | None
    iterations: int | None
    workers: int | None
    address: str | None
    initial: Sequence[Route]
    progress: Callable[[Progress], None] | None
    checkpoint: Callable[[Plan], None] | None
    stop: Event
    shrink: float
    trace: int
    on_trace: Callable[[Snapshot], None] | None
    on_best: Callable[[Snapshot, Callable[[], Plan]], None] | None
