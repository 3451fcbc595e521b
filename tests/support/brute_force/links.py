"""Optima of tiny problems with links, by trying all tours together.

Plans are enumerated without their links, in the order of that lower bound. Each is then timed: by
the checker's joint timing, and where breaks or traffic make that inexact, also from each point of a
grid of times, with all places for the breaks. A plan can be slightly cheaper than the one found.
"""

from collections.abc import Iterator
from functools import cache
from math import inf

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.rules.register import plan_faults, ties_of
from tdvrp.checker.timing.visits import Driver
from tdvrp.checker.together.pins import bounded, earliest_times, places_of
from tdvrp.checker.together.timing import timed_together
from tdvrp.model.links.resolved import stop_links
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tests.support.brute_force.optimum import (
    NO_PLAN,
    Rank,
    Tours,
    _left_out,
    _subsets,
    best_route,
    rank,
)

_GRID = 1800.0


def linked_optimum(problem: Problem) -> Plan | None:
    """A best plan, or None if the locked stops allow none."""
    fleet = [Tours(problem, k) for k, vehicle in enumerate(problem.vehicles) if vehicle.count != 0]
    alone = cache(lambda vehicle, steps: best_route(problem, vehicle, steps))
    best, least = None, NO_PLAN
    for bound, routes in sorted(_plans(problem, fleet), key=lambda plan: plan[0]):
        if bound >= least._replace(cost=least.cost - 1e-6):
            break
        timed = [alone(route.vehicle, tuple(route.steps)) for route in routes]
        if None in timed:
            continue
        exact = _bound(problem, routes, sum(cost for cost, _ in timed))
        for option in _timings(problem, routes, [route for _, route in timed], alone):
            if exact >= least._replace(cost=least.cost - 1e-6):
                break
            plan = evaluate(problem, option)
            if not plan.violations and rank(problem, plan) < least:
                best, least = plan, rank(problem, plan)
    return best


def _bound(problem: Problem, routes: list[Route], cost: float) -> Rank:
    served = {step.index for route in routes for step in route.steps if step.action != "reload"}
    out = _left_out(problem, frozenset(range(len(problem.items))) - served)
    return Rank(out.unserved, len(routes) * problem.tours_first, out.cost + cost)


def _plans(problem: Problem, fleet: list[Tours]) -> Iterator[tuple[Rank, list[Route]]]:
    """Each plan that breaks no rule of who serves what, with a lower bound."""
    apart = [{link.first.index, link.then.index} for link in stop_links(problem) if link.apart]

    def extend(kind, driven, left, first, cost, routes):
        if kind == len(fleet):
            if not any(plan_faults(problem, routes)):
                yield _bound(problem, routes, cost), routes
            return
        tours, vehicle = fleet[kind], fleet[kind].driver.vehicle
        if driven or not vehicle.first_stops:
            yield from extend(kind + 1, 0, left, -1, cost, routes)
        for chosen in _subsets(left, bool(vehicle.first_stops)) if driven != vehicle.count else ():
            if min(chosen, default=inf) > first and not any(pair <= chosen for pair in apart):
                for bound, steps in tours.sequences.get(chosen, ()):
                    more = [*routes, Route(tours.index, steps)]
                    lowest = min(chosen, default=inf)
                    yield from extend(kind, driven + 1, left - chosen, lowest, cost + bound, more)

    return extend(0, 0, frozenset(range(len(problem.items))), -1, 0.0, [])


def _timings(problem: Problem, bare: list[Route], timed: list[Route], alone) -> Iterator[list]:
    ties = ties_of(problem, bare)
    drivers = {k: Driver(problem, problem.vehicles[r.vehicle]) for k, r in enumerate(bare)}
    if earliest_times(drivers, dict(enumerate(bare)), ties, {}) is None:
        return
    yield timed_together(problem, timed)
    shifts = np.array([vehicle.shift for vehicle in problem.vehicles])
    seen = set()
    for floor in np.arange(shifts.min(), shifts.max(), _GRID).tolist() if ties else ():
        for floors in ({tie.first: floor} for tie in ties):
            times = earliest_times(drivers, dict(enumerate(bare)), ties, floors)
            if times is None or (key := tuple(sorted(times.items()))) in seen:
                continue
            seen.add(key)
            found = [alone(r.vehicle, _pinned(r, k, ties, times)) for k, r in enumerate(bare)]
            if None not in found:
                yield timed_together(problem, [route for _, route in found])


def _pinned(route: Route, number: int, ties, times) -> tuple:
    pins = {k: (times[own, k],) * 2 for own, k in places_of(ties) if own == number}
    return tuple(bounded(route, pins).steps)
