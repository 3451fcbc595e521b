"""Pins: the times that tied stops are given, after which each tour can be timed on its own."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.rules.rule import Place, Tie
from tdvrp.checker.timing.put_offs import with_put_offs
from tdvrp.checker.timing.timeline import Timeline, timeline
from tdvrp.checker.timing.visits import Driver
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step, Window
from tdvrp.model.step import PLACED

Times = Mapping[Place, float]
_MOST_ROUNDS = 200


def places_of(ties: Sequence[Tie]) -> set[Place]:
    """Return the stops that these ties name."""
    return {place for tie in ties for place in tie[:2]}


def work_of(route: Route) -> list[Step]:
    """Return a route's steps by the number that a `Place` gives them."""
    start = Step("start", not_before=route.loads_at)
    start = start._replace(not_after=LARGEST) if route.loads_at > -inf else start
    return [start, *(step for step in route.steps if step.action not in PLACED)]


def positions_of(line: Timeline) -> list[int]:
    """Return the position in a timeline for each number that a `Place` gives."""
    return [k for k, visit in enumerate(line.visits) if visit.step.action not in PLACED]


def bounded(route: Route, bounds: Mapping[int, Window]) -> Route:
    """Return the route with new bounds for the steps that have these numbers."""
    steps, number = [], 0
    for step in route.steps:
        number += step.action not in PLACED
        if step.action not in PLACED and number in bounds:
            step = step._replace(not_before=bounds[number][0], not_after=bounds[number][1])
        steps.append(step)
    if 0 in bounds:
        loads_at, start = bounds[0][0], route.start
        is_later = start is not None and start > loads_at > -inf
        route = replace(route, loads_at=loads_at, start=loads_at if is_later else start)
    return replace(route, steps=steps)


def without_deadlines(route: Route) -> Route:
    """Return the route with pins that only make it wait, if it has a start."""
    if route.start is None or not any(step.is_pinned for step in route.steps):
        return route
    steps = [s._replace(not_after=LARGEST) if s.is_pinned else s for s in route.steps]
    return replace(route, steps=steps)


def earliest_times(
    drivers: Mapping[int, Driver],
    routes: Mapping[int, Route],
    ties: Sequence[Tie],
    floors: Times,
    kept_starts: Collection[int] = (),
) -> Times | None:
    """Return the earliest times from `floors` on that keep the ties; None if tours wait in a ring.

    Stops may be late at those times. Each route sets out when its shift begins, unless its number
    is among `kept_starts`.
    """
    times: dict[int, dict[int, float]] = {number: {} for number in routes}
    for number, k in places_of(ties):
        times[number][k] = floors.get((number, k), -inf)
    lags = [(tie.first, tie.then, tie.min) for tie in ties]
    lags += [(tie.then, tie.first, -tie.max) for tie in ties]
    moved = set(routes)
    for _ in range(min(4 * len(ties) + 8, _MOST_ROUNDS)):
        for number in moved:
            route, driver = routes[number], drivers[number]
            start = route.start if number in kept_starts else None
            times[number] = _driven(driver, replace(route, start=start), times[number])
        moved = set()
        for (before, j), (number, k), lag in lags:
            slack = max(drivers[number].problem.tolerance / 4, 1e-14 * abs(times[number][k]))
            if times[before][j] + lag > times[number][k] + slack:
                times[number][k] = times[before][j] + lag
                moved.add(number)
        if not moved:
            return {(number, k): time for number in times for k, time in times[number].items()}
    return None


def _driven(driver: Driver, route: Route, floors: Mapping[int, float]) -> dict[int, float]:
    """Return when the steps with these numbers start, if none does before its floor."""
    visits = driver.visits(bounded(route, {k: (time, inf) for k, time in floors.items()}).steps)
    start = driver.vehicle.shift[0] if route.start is None else route.start
    may_move = route.start is None and driver.vehicle.depart == "best"
    line = with_put_offs(timeline(driver, visits, max(start, floors.get(0, start))), may_move)
    positions = positions_of(line)
    return {k: line.timings[positions[k]].start for k in floors}
