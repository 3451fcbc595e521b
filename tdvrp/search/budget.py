"""When a search ends."""

from dataclasses import dataclass, field
from time import monotonic
from typing import NamedTuple


class Limits(NamedTuple):
    """What a run, or one job of it, may spend. None is no limit."""

    seconds: float | None = None
    iterations: int | None = None


@dataclass
class Budget:
    """Wall seconds from its creation, or iterations, or whichever of both ends first."""

    seconds: float | None = None
    iterations: int | None = None
    started: float = field(default_factory=lambda: monotonic())

    @property
    def elapsed(self) -> float:
        """The seconds since the budget began."""
        return monotonic() - self.started

    def time_used(self) -> float:
        """The share of the time that has passed; 0 without a time limit."""
        if self.seconds is None:
            return 0.0
        return self.elapsed / self.seconds if self.seconds > 0 else 1.0

    def used(self, work: float) -> float:
        """The share that is gone after `work` iterations; 1 or more at the end.

        Under both limits the clock has a say only once it runs out faster, late in the run, so that
        a generous time limit leaves a run repeatable.
        """
        if self.iterations is None:
            return self.time_used()
        done = work / self.iterations if self.iterations else 1.0
        return max(done, 2.0 * self.time_used() - 1.0)

    def seconds_left(self, work: float) -> float | None:
        """Return the seconds that remain; under `iterations`, as the pace so far suggests."""
        left = [] if self.seconds is None else [self.seconds - self.elapsed]
        if self.iterations is not None and work > 0:
            left.append(self.elapsed * (self.iterations / work - 1.0))
        return max(min(left), 0.0) if left else None
