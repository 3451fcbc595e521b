"""Which of two timetables for the same stops is the better one.

It is the one that breaks fewer rules, then the one with fewer breaks in the first quarter of their
hours, and then the cheaper one, where no break counts as saving wages. Of two that cost the same,
it is the one with more time to spare, and then the shorter one.
"""

from collections.abc import Sequence
from typing import NamedTuple

from tdvrp.checker.rules.working_hours import early_breaks
from tdvrp.checker.timing.schedule import Schedule
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import Problem
from tdvrp.model.rules.breaks import deterrent

SAME_COST = 0.00099
"""Timetables cost the same if they differ by less than a thousandth."""


class Merit(NamedTuple):
    """How good a timetable is. `rank` is its cost with the deterrents of its breaks."""

    faults: int
    early_breaks: int
    rank: float
    spare: float
    duration: float

    def is_safer_than(self, other: "Merit", problem: Problem) -> bool:
        """Whether it has more time to spare than `other`, or as much in a shorter tour."""
        gain, second = self.spare - other.spare, same_time(problem)
        return gain > second or (gain > -second and self.duration < other.duration - second)


def same_time(problem: Problem) -> float:
    """Return the difference up to which two times to spare count as equal: a second."""
    return problem.hour / 3600


def merit_of(driver: Driver, visits: Sequence[Visit], schedule: Schedule) -> Merit:
    """Return how good this schedule of the visits is. A window of one moment has no say."""
    problem, vehicle = driver.problem, driver.vehicle
    line = Timeline(driver, visits, schedule.timings)
    windows = ((timing.start, timing.window) for visit, timing in line.rows() if visit.item)
    slacks = [window[1] - start for start, window in windows if window and window[0] < window[1]]
    deterrents = sum(deterrent(problem, vehicle, visit.rest) for visit in visits if visit.rest)
    return Merit(
        faults=len(schedule.faults),
        early_breaks=early_breaks(line) if vehicle.breaks else 0,
        rank=schedule.cost + deterrents,
        spare=min([vehicle.shift[1] - line.end, *slacks]),
        duration=line.end - line.start,
    )


def preferred(problem: Problem, merits: Sequence[Merit]) -> int:
    """Return the index of the best, and of equals the first. A benchmark knows its cost alone."""
    best = min(merits)
    ceiling = best.faults, best.early_breaks, best.rank + (1e-9 if problem.benchmark else SAME_COST)
    chosen, *others = (k for k, each in enumerate(merits) if each[:3] <= ceiling)
    for index in () if problem.benchmark or best.faults else others:
        if merits[index].is_safer_than(merits[chosen], problem):
            chosen = index
    return chosen
