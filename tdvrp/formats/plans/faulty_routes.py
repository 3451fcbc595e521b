"""Breaks for a route that is late, overloaded or too long wherever they are put.

Its driver still rests. Without the breaks it would be too short, and be blamed for missing them.
"""

from dataclasses import replace
from math import inf

from tdvrp.checker.rules.breaks import MISSED_BREAK
from tdvrp.checker.timing.break_placements import cheapest_fit
from tdvrp.checker.timing.visits import SERVICES, Driver
from tdvrp.checker.tours import retimed, scheduled, tour_of
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem

_LATE_PER_MINUTE = 1e4  # so that a tour is as little late as it can be, before it is cheap


def with_due_breaks(problem: Problem, route: Route) -> Route:
    """Return the route at its best start, with its own breaks unless it then misses more."""
    listed = retimed(problem, route)
    if not _missed_breaks(problem, listed):
        return listed
    work = [step for step in route.steps if step.action != "break"]
    items = list(problem.items)
    own = {items[step.index].id: step.index for step in work if step.action in SERVICES}
    for index in own.values():
        items[index] = replace(items[index], max_late=inf, late_per_minute=_LATE_PER_MINUTE)
    driver = Driver(replace(problem, items=items), problem.vehicles[route.vehicle])
    placed = scheduled(driver, route, *cheapest_fit(driver, work, listed.start))
    # With just that lateness allowed, the true prices choose the start.
    items = list(problem.items)
    for stop in tour_of(problem, placed)[0].stops:
        if stop.item and -(stop.slack or 0.0) > items[own[stop.item]].max_late:
            items[own[stop.item]] = replace(items[own[stop.item]], max_late=-(stop.slack or 0.0))
    cheapest = retimed(replace(problem, items=items), placed)
    return min(listed, cheapest, placed, key=lambda each: _missed_breaks(problem, each))


def _missed_breaks(problem: Problem, route: Route) -> int:
    return sum(MISSED_BREAK in fault for fault in tour_of(problem, route)[1])
