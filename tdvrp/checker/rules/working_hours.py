"""Breaks that repeat: a vehicle never drives, or works, too long without one."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules.breaks import MISSED_BREAK, hindrances
from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import SERVICES, service_time
from tdvrp.model.problem import Break, Item, Problem, Vehicle
from tdvrp.model.rules.breaks import counts_for, hours_so_far
from tdvrp.model.wording import clock, span


class Stint(NamedTuple):
    """The time between two breaks that count for `rule`: how long it may be, and how long it is."""

    rule: Break
    key: str
    limit: float
    length: float
    until: float
    ends_with_rule: bool  # and not with a longer break, or with the tour


def _stints(line: Timeline) -> Iterator[Stint]:
    for index, rule in enumerate(line.driver.vehicle.breaks):
        if not rule.repeats:
            continue
        driving, worked = hours_so_far(line.driver.vehicle, index)
        since, rested = line.start - worked, 0.0
        for visit, timing in line.rows():
            driving += timing.driving
            if visit.step.action == "end" or (visit.rest and counts_for(visit.rest, rule)):
                work = timing.start - since - rested
                ending = (
                    timing.start,
                    visit.rest is not None and visit.rest.duration == rule.duration,
                )
                if rule.after_driving < inf:
                    yield Stint(rule, "after_driving", rule.after_driving, driving, *ending)
                if rule.after_work < inf:
                    yield Stint(rule, "after_work", rule.after_work, work, *ending)
                since, driving, rested = timing.departure, 0.0, 0.0
            elif visit.rest:
                rested += visit.rest.duration


def early_breaks(line: Timeline) -> int:
    """Return how many breaks by hours, or moved ones, lie in the first quarter of their hours."""
    shares: dict[float, float] = {}
    for stint in _stints(line):
        if stint.ends_with_rule:
            shares[stint.until] = max(shares.get(stint.until, 0.0), stint.length / stint.limit)
    for visit, timing in line.rows():
        if visit.rest and visit.step.moved:
            shares[timing.start] = (timing.start - line.start) / visit.rest.after
    return sum(share < 0.25 - 1e-9 for share in shares.values())


def _time_faults(line: Timeline) -> Iterator[str]:
    problem = line.driver.problem
    for rule, key, limit, length, until, _ in _stints(line):
        if length > limit + problem.tolerance:
            verb = "driven" if key == "after_driving" else "worked"
            yield (
                f"by {clock(problem, until)} it has {verb} for {span(problem, length)} "
                f"{MISSED_BREAK} ({span(problem, rule.duration)}, {key} is {span(problem, limit)})"
                f"{hindrances(rule)}"
            )


def _thresholds(line: Timeline) -> Iterator[float]:
    return (stint.length - stint.limit for stint in _stints(line))


def _obstacle(problem: Problem, vehicle: Vehicle, item: Item) -> str | None:
    """A service that is longer than the work between two breaks must be interrupted."""
    for rule in vehicle.breaks:
        if rule.after_work == inf:
            continue
        if any("service" in rest.interrupts for rest in vehicle.breaks if counts_for(rest, rule)):
            continue
        for action in SERVICES:
            duration = service_time(vehicle, item, action)
            if getattr(item, action) is not None and duration > rule.after_work + problem.tolerance:
                return (
                    f"its {action} takes {span(problem, duration)}, but a break is due after "
                    f"{span(problem, rule.after_work)} of work and may not interrupt a service"
                )
    return None


RULE = RuleChecks(time_faults=_time_faults, thresholds=_thresholds, obstacle=_obstacle)
