"""What a tour optimiser has done within the steps of the paper's walk."""

from tdvrp.kernels.compiler.link import inlined
from tdvrp.kernels.compiler.struct import Struct
from tdvrp.kernels.solution.journal import Solution


class Tally(Struct):
    """Its figures since the search last read them. `gain` is in money."""

    calls: int
    improvements: int
    gain: float
    ticks: int
    drift_before: float
    ticks_before: int


@inlined
def begin_call(tally: Tally, solution: Solution) -> None:
    """Note how the solution stands before the optimiser is called."""
    tally.drift_before, tally.ticks_before = solution.drift, solution.scratch.ticks


@inlined
def end_call(tally: Tally, solution: Solution, improved: bool) -> None:
    """Add the call to the tally."""
    tally.calls += 1
    tally.ticks += solution.scratch.ticks - tally.ticks_before
    if improved:
        tally.improvements += 1
        tally.gain += max(tally.drift_before - solution.drift, 0.0)
