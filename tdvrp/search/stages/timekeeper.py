"""How long the stages that build a plan may go on.

A plan that leaves out what fits is of no use, so these stages may run past the time limit. That
overtime is counted in ticks. It is therefore the same on a busy machine as on an idle one.
"""

from collections.abc import Callable, Iterator
from typing import Any

from tdvrp.kernels.walk.steps import Walk
from tdvrp.search.budget import Budget

BATCH_TICKS = 500_000
"""The work between two looks at the clock: a few milliseconds."""

OVERTIME_TICKS = 16_000_000
"""How far construction may run past the time limit: a tenth of a second or two."""


class Timekeeper:
    """Construction is `hurried` after this `share` of a time limit. `overtime` is in ticks."""

    def __init__(
        self, walk: Walk, budget: Budget, share: float = 1.0, overtime: int = OVERTIME_TICKS
    ) -> None:
        self.walk, self.budget, self.share, self._overtime = walk, budget, share, overtime
        self._ran_out: int | None = None  # the tick at which the time was seen to be over

    def hurried(self) -> bool:
        """Whether only the quickest way to a whole plan will do."""
        return self.overtime() > 0.0 or self.budget.time_used() >= self.share

    def overtime(self) -> float:
        """The share of the overtime that is gone."""
        ticks = self.walk.solution.scratch.ticks
        if self._ran_out is None and self.budget.time_used() >= 1.0:
            self._ran_out = ticks
        return 0.0 if self._ran_out is None else (ticks - self._ran_out) / self._overtime

    def batches(
        self, kernel: Callable[[Walk, Any], bool], state: Any, until: float
    ) -> Iterator[None]:
        """Run a kernel while it has work left, and less than `until` of the overtime is gone."""
        scratch, more = self.walk.solution.scratch, True
        while more and self.overtime() < until:
            self.walk.last_tick = scratch.ticks + BATCH_TICKS
            more = kernel(self.walk, state)
            if scratch.overflowed:
                scratch.grow()
            yield
