"""The times for a fixed order of visits that miss their windows by the least, found by HiGHS."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import highspy

from tdvrp.model.problem import Window

_TOLERANCE = 1e-5


class SoftVisit(NamedTuple):
    """It should start within one of its `windows`, and must start within `forced`.

    `leg` is the drive from the last visit before it that has one. A break has none, and may
    interrupt that drive.
    """

    windows: Sequence[Window]
    forced: Window
    duration: float
    leg: float | None


def least_violating_starts(visits: Sequence[SoftVisit]) -> list[float] | None:
    """Return when each visit starts, or None if the forced times contradict each other.

    The starts have the least sum of early and late time, then the least time from the first to the
    last, and then the least sum.
    """
    first, last = _horizon(visits)
    if any(visit.forced[0] > visit.forced[1] for visit in visits):
        return None
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0.0)
    starts = [
        model.addVariable(max(opens, first) - first, min(closes, last) - first)
        for opens, closes in (visit.forced for visit in visits)
    ]
    _keep_order(model, visits, starts)
    misses = [
        _miss(model, start, [(a - first, min(b, last) - first) for a, b in visit.windows])
        for visit, start in zip(visits, starts, strict=True)
    ]
    for goal in (model.qsum(misses), starts[-1] - starts[0], model.qsum(starts)):
        model.minimize(goal)
        if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        found = [first + round(start, 3) for start in model.vals(starts)]
        model.addConstr(goal <= model.getObjectiveValue() + _TOLERANCE)
    return found


def _horizon(visits: Sequence[SoftVisit]) -> Window:
    """Times between which some best starts lie, which keeps the program's numbers small."""
    work = sum(visit.duration + (visit.leg or 0) for visit in visits)
    windows = [window for each in visits for window in (*each.windows, each.forced)]
    openings = [opens for opens, _ in windows if opens > 0] or [0]
    times = [*openings, *(closes for _, closes in windows if closes < inf)]
    return max(min(times) - work, 0), max(times) + work


def _keep_order(model: highspy.Highs, visits: Sequence[SoftVisit], starts: Sequence[Any]) -> None:
    origin = 0
    for k in range(1, len(visits)):
        model.addConstr(starts[k] - starts[k - 1] >= visits[k - 1].duration)
        if (leg := visits[k].leg) is not None:
            busy = sum(visit.duration for visit in visits[origin:k])
            model.addConstr(starts[k] - starts[origin] >= busy + leg)
            origin = k


def _miss(model: highspy.Highs, start: Any, windows: Sequence[Window]) -> Any:
    """Return a variable that is at least the time from a start to the window that it chooses."""
    miss = model.addVariable()
    opens: Any
    closes: Any
    opens, closes = windows[0]
    if len(windows) > 1:
        choices = [model.addBinary() for _ in windows]
        model.addConstr(model.qsum(choices) == 1)
        opens, closes = (
            model.qsum(window[side] * each for window, each in zip(windows, choices, strict=True))
            for side in (0, 1)
        )
    model.addConstr(start + miss >= opens)
    model.addConstr(start - miss <= closes)
    return miss
