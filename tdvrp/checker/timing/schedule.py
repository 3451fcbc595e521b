"""Drive a route from a given start, and ask each rule for its costs and its objections."""

from collections.abc import Sequence
from typing import NamedTuple

from tdvrp.checker.rules.pay import time_costs
from tdvrp.checker.rules.register import RULES
from tdvrp.checker.timing.timeline import Timeline, Timing, grace, serve, timeline
from tdvrp.checker.timing.visits import Driver, Visit

__all__ = ["Schedule", "Timing", "drive", "grace", "judge", "serve", "time_costs"]


class Schedule(NamedTuple):
    """A timing for each visit, costs by kind, and a clause for each broken rule of time or road."""

    timings: list[Timing]
    costs: dict[str, float]
    faults: list[str]

    @property
    def cost(self) -> float:
        """The sum of all kinds."""
        return sum(self.costs.values())


def drive(driver: Driver, visits: Sequence[Visit], start: float) -> Schedule:
    """Time `visits` from `start`, and judge those times."""
    return judge(timeline(driver, visits, start))


def judge(line: Timeline) -> Schedule:
    """What the rules make of a timeline."""
    costs: dict[str, float] = {}
    faults: list[str] = []
    for rule in RULES:
        if rule.costs:
            costs |= rule.costs(line)
        if rule.time_faults:
            faults += rule.time_faults(line)
    return Schedule(line.timings, costs, faults)
