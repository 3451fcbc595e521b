"""The limit on waiting: before no service does a vehicle stand idle for longer than `max_wait`."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.model.wording import span


class Wait(NamedTuple):
    """All idle time between the visits at the positions `since` and `until`, breaks aside.

    Their trip began with the start or reload at the position `trip`.
    """

    trip: int
    since: int
    until: int
    length: float


def waits(line: Timeline) -> Iterator[Wait]:
    """Yield the wait before each pickup, delivery and charge."""
    trip, since, length = 0, 0, 0.0
    for position in range(1, len(line.visits)):
        visit, timing = line.visits[position], line.timings[position]
        length += timing.start - timing.arrival
        if visit.item or visit.step.action == "charge":
            yield Wait(trip, since, position, length)
        elif visit.step.action == "reload":
            trip = position
        else:
            continue
        since, length = position, 0.0


def long_waits(line: Timeline) -> list[Wait]:
    """Return the waits that break the vehicle's limit."""
    limit = line.driver.vehicle.max_wait + line.driver.problem.tolerance
    return [wait for wait in waits(line) if wait.length > limit] if limit < inf else []


def _time_faults(line: Timeline) -> Iterator[str]:
    problem, limit = line.driver.problem, line.driver.vehicle.max_wait
    for wait in long_waits(line):
        step, item = line.visits[wait.until].step, line.visits[wait.until].item
        what = f"the {step.action} of {item.id}" if item else "a charge"
        yield (
            f"it waits for {span(problem, wait.length)} before {what}, "
            f"but max_wait is {span(problem, limit)}"
        )


def _thresholds(line: Timeline) -> list[float]:
    limit = line.driver.vehicle.max_wait
    return [wait.length - limit for wait in waits(line)] if limit < inf else []


RULE = RuleChecks(time_faults=_time_faults, thresholds=_thresholds)
