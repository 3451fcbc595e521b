"""The verdict of a user's own rules on a tour that the checker has timed."""

from dataclasses import replace
from math import inf, nan

import numpy as np

from tdvrp.model.plan import OWN_COST, Route, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.rules.cargo import dimensions_of
from tdvrp.model.tour_view import DECIMALS, RELOAD, TourView, cost_under, is_timed

_SEEN = ("pickup", "delivery", "reload")


def under_own_rules(problem: Problem, route: Route, tour: Tour) -> tuple[Tour, list[str]]:
    """The route's tour with what those rules add to its cost, and a clause for each it breaks."""
    if not problem.rules:
        return tour, []
    timed = view_of(problem, route, tour)
    unknown = np.full(len(timed.actions), nan)
    untimed = timed._replace(begins=unknown, ends=unknown.copy(), start=nan, end=nan)
    answers = {
        name: cost_under(rule, timed if is_timed(rule) else untimed)
        for name, rule in problem.rules.items()
    }
    costs = {OWN_COST + name: cost for name, cost in answers.items() if cost < inf}
    faults = [f"it breaks the rule {name}" for name, cost in answers.items() if cost == inf]
    return replace(
        tour, cost=tour.cost + sum(costs.values()), costs={**tour.costs, **costs}
    ), faults


def view_of(problem: Problem, route: Route, tour: Tour) -> TourView:
    """What a rule sees of a route, with the times and loads of its tour."""
    rows, reload = [], problem.vehicles[route.vehicle].reload
    for step in route.steps:
        if step.action == "reload":
            rows.append((RELOAD, -1, reload.at if reload else -1))
        elif step.action in _SEEN:
            item = problem.items[step.index]
            is_second = step.action == "delivery" and item.pickup is not None
            action = step.index + is_second * len(problem.items)
            rows.append((action, step.index, getattr(item, step.action)))
    actions, items, locations = np.array(rows, np.int64).reshape(-1, 3).T.copy()
    stops, names = [stop for stop in tour.stops if stop.action in _SEEN], dimensions_of(problem)
    loads = [[stop.load.get(name, 0.0) for name in names] for stop in stops]
    return TourView(
        vehicle=route.vehicle,
        actions=actions,
        items=items,
        locations=locations,
        loads=np.round(np.array(loads, float).reshape(len(stops), len(names)), 6),
        begins=np.round([stop.start for stop in stops], DECIMALS),
        ends=np.round([stop.departure for stop in stops], DECIMALS),
        start=round(tour.stops[0].arrival, DECIMALS),
        end=round(tour.stops[-1].departure, DECIMALS),
    )
