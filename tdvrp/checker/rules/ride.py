"""Ride limits: no item is under way for longer than it may be."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline, Timing
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import Item
from tdvrp.model.rules.ride import has_ride_limit
from tdvrp.model.rules.waits import may_put_off
from tdvrp.model.wording import span


class LimitedRide(NamedTuple):
    """The positions of the visits that load and deliver an item, and its limit."""

    item: Item
    loaded: int
    delivered: int
    limit: float

    def excess(self, timings: Sequence[Timing]) -> float:
        """Return by how much the ride is too long."""
        return timings[self.delivered].start - timings[self.loaded].departure - self.limit


def rides(driver: Driver, visits: Sequence[Visit]) -> list[LimitedRide]:
    """The rides that have a limit, in the order of their deliveries."""
    found, pickups, depot = [], {}, 0
    for position, visit in enumerate(visits):
        step, item = visit.step, visit.item
        if step.action == "reload":
            depot = position
        elif item is None or not has_ride_limit(item):
            continue
        elif step.action == "pickup":
            pickups[step.index] = position
        elif item.pickup is None or step.index in pickups:
            loaded = pickups.get(step.index, depot)
            found.append(LimitedRide(item, loaded, position, driver.ride_limit(step.index)))
    return found


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    free = (visit for visit in visits if not (visit.rest or visit.step.is_pinned))
    put_off = next((visit for visit in free if visit.step.not_before > -inf), None)
    if put_off and not may_put_off(driver.vehicle, (v.item for v in visits if v.item)):
        what = f"the pickup of {put_off.item.id}" if put_off.item else "a reload"
        yield f"it puts off {what}, but carries nothing that has a ride limit"


def time_faults(line: Timeline) -> Iterator[str]:
    """The rides that are too long."""
    problem = line.driver.problem
    for ride in rides(line.driver, line.visits):
        if (excess := ride.excess(line.timings)) > problem.tolerance:
            yield (
                f"{ride.item.id} rides for {span(problem, ride.limit + excess)}, but its max_ride "
                f"is {span(problem, ride.limit)}"
            )


def _thresholds(line: Timeline) -> Iterator[float]:
    return (ride.excess(line.timings) for ride in rides(line.driver, line.visits))


RULE = RuleChecks(route_faults=_route_faults, time_faults=time_faults, thresholds=_thresholds)
