"""The checker's rules, and the questions that are put to all of them."""

from collections.abc import Iterator, Sequence

from tdvrp.checker.rules import (
    balance,
    battery,
    breaks,
    cargo,
    limits,
    locks,
    pay,
    ride,
    stock,
    territories,
    waits,
    windows,
    working_hours,
)
from tdvrp.checker.rules.plan import (
    docks,
    fleet,
    groups,
    links,
    services,
    shares,
    total_hours,
    visits,
)
from tdvrp.checker.rules.rule import Tie
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Item, Problem, Vehicle

RULES = (
    fleet.RULE,
    services.RULE,
    locks.RULE,
    cargo.RULE,
    stock.RULE,
    pay.RULE,
    windows.RULE,
    limits.RULE,
    breaks.RULE,
    working_hours.RULE,
    ride.RULE,
    waits.RULE,
    battery.RULE,
    balance.RULE,
    territories.RULE,
    groups.RULE,
    visits.RULE,
    shares.RULE,
    total_hours.RULE,
    links.RULE,
    docks.RULE,
)


def plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """A sentence for each rule that the routes break together."""
    for rule in RULES:
        if rule.plan_faults:
            yield from rule.plan_faults(problem, routes)


def joint_faults(problem: Problem, tours: Sequence[Tour]) -> Iterator[str]:
    """A sentence for each rule that the tours break together by their times."""
    for rule in RULES:
        if rule.joint_faults:
            yield from rule.joint_faults(problem, tours)


def ties_of(problem: Problem, routes: Sequence[Route]) -> list[Tie]:
    """Return how the times of the routes depend on each other."""
    return [tie for rule in RULES if rule.ties for tie in rule.ties(problem, routes)]


def route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    """A clause for each rule that the visits break at any start."""
    for rule in RULES:
        if rule.route_faults:
            yield from rule.route_faults(driver, visits)


def thresholds(line: Timeline) -> list[float]:
    """The numbers whose signs decide which rules a timeline breaks, and at which rates it pays."""
    return [value for rule in RULES if rule.thresholds for value in rule.thresholds(line)]


def obstacle(problem: Problem, vehicle: Vehicle, item: Item) -> str | None:
    """Why the vehicle can never carry the item, if that has nothing to do with roads or times."""
    found = (rule.obstacle(problem, vehicle, item) for rule in RULES if rule.obstacle)
    return next(filter(None, found), None)
