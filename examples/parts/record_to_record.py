"""Record-to-record travel (Dueck): stay within a shrinking margin of the best plan."""

from numba import njit

from tdvrp.plugins import Step


@njit(cache=True)
def accept(step: Step, deviation: float = 0.02) -> float:
    allowed = step.best * (1.0 + deviation * (1.0 - step.progress))
    return max(allowed - step.current, 0.0)
