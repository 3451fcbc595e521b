"""Between the model's routes and the search's tours."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from math import inf, nan

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.rules.plan.total_hours import hours_of
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.together.timing import Retimer, timed_together
from tdvrp.checker.tours import retimed, tour_of
from tdvrp.kernels.instance import Instance
from tdvrp.model.docks import scarce_docks
from tdvrp.model.links.resolved import stop_links
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.week.drivers import counts_from
from tdvrp.operators.plugins.callbacks import raise_pending
from tdvrp.search.state.amounts import adopt_amounts, cut_as_in, has_parts
from tdvrp.search.state.candidate import Candidate, Itinerary, price_actions, uses_docks
from tdvrp.search.state.pins import Times, set_pins
from tdvrp.search.state.timetables import as_searched, best_timed
from tdvrp.search.state.workspace import new_trial

_MOST_TIMED_AT_DOCKS = (
    100  # steps. For more, timing all tours together takes long and gains little.
)


class Translator:
    """Turns candidates of one instance into checked plans of its problem."""

    def __init__(self, problem: Problem, instance: Instance) -> None:
        self.problem, self.instance = problem, instance
        if problem.rules:
            from tdvrp.search.state.own_rules import OwnRules

            self._rules = OwnRules(problem.rules)
            self._trial = self._rules.new_walk(instance.replace(max_tours=0), 0).trial
        else:
            self._trial = new_trial(instance.replace(max_tours=0))

    def price(self, vehicle: int, actions: Sequence[int] | NDArray[np.int32]) -> float:
        """What the search takes a tour of these actions to cost: infinity if it breaks a rule."""
        cost = price_actions(self._trial, vehicle, actions)
        if cost < inf and uses_docks(self.instance):
            from tdvrp.search.state.bookings import price_with_docks

            return price_with_docks(self._trial)
        return cost

    def itineraries(self, routes: Sequence[Route]) -> list[Itinerary]:
        """Return the routes as actions, without the breaks, which the evaluator places itself."""
        tours = [
            Itinerary(
                route.vehicle, np.array(self._actions(route), np.int32), pins=self._pins(route)
            )
            for route in routes
        ]
        return with_stays_of(self.problem, routes, tours)

    def plan(self, candidate: Candidate) -> Plan:
        """The candidate as the checker times and prices it."""
        ordered = sorted(candidate.tours, key=lambda tour: (tour.vehicle, tour.actions[0]))
        as_cut = copy(self)
        as_cut.problem = cut_as_in(self.problem, ordered)
        routes = [as_cut.route(tour) for tour in ordered]
        return checked_plan(as_cut.problem, routes, partial(as_cut._retimed, ordered))

    def route(self, tour: Itinerary) -> Route:
        """Return the tour with its best start, breaks and put-offs."""
        adopt_amounts(self._trial.solution, tour)
        set_pins(self._trial.solution, [tour])
        price_actions(self._trial, tour.vehicle, tour.actions)
        draft, vehicle = self._trial.draft, self.problem.vehicles[tour.vehicle]
        if uses_docks(self.instance):
            from tdvrp.search.state.bookings import docked_route

            if docked := docked_route(self.problem, self._trial, tour.stays):
                return docked
        if vehicle.max_total_duration == inf:
            return best_timed(self.problem, draft)
        # The driver's other tours may need all hours that this one did not take in the search.
        counted = draft.lasts + max(draft.start - counts_from(vehicle), 0.0)
        route = best_timed(self.problem, draft)
        if hours_of(vehicle, tour_of(self.problem, route)[0]) <= counted + self.instance.slip:
            return route
        price_actions(self._trial, tour.vehicle, tour.actions)
        return as_searched(self.problem, draft)

    def _retimed(self, tours: Sequence[Itinerary], route: Route) -> Route:
        """Return the route of one of these tours, with the best timetable for other pins."""
        if uses_docks(self.instance):  # only the checker keeps to the pins of starts and reloads
            return retimed(self.problem, route)
        (tour,) = self.itineraries([route])
        if has_parts(self.instance):
            same = (each for each in tours if np.array_equal(each.actions, tour.actions))
            tour = next(same)._replace(pins=tour.pins)
        adopt_amounts(self._trial.solution, tour)
        set_pins(self._trial.solution, [tour])
        if self.price(tour.vehicle, tour.actions) == inf:
            return retimed(self.problem, route)
        return self.route(tour)

    def _pins(self, route: Route) -> Times | None:
        if not self.instance.links.count:
            return None
        reloads = ("reload",) * (self.instance.vehicles[route.vehicle].reload >= 0)
        steps = (step for step in route.steps if step.action in (*SERVICES, *reloads))
        return np.array([nan, *(step.not_before if step.is_pinned else nan for step in steps)])

    def _actions(self, route: Route) -> list[int]:
        vehicle, items = self.instance.vehicles[route.vehicle], self.problem.items
        actions = []
        for step in route.steps:
            if step.action == "reload" and vehicle.reload >= 0:
                actions.append(vehicle.reload)
            elif step.action in ("pickup", "delivery"):
                second = step.action == "delivery" and items[step.index].pickup is not None
                actions.append(step.index + len(items) * second)
        return actions


def with_stays_of(
    problem: Problem, routes: Sequence[Route], tours: list[Itinerary]
) -> list[Itinerary]:
    """Return the tours with the stays at docks of those of their routes that have a start."""
    if not scarce_docks(problem):
        return tours
    from tdvrp.search.state.bookings import stays_along

    return [
        tour if route.start is None else tour._replace(stays=stays_along(problem, route))
        for tour, route in zip(tours, routes, strict=True)
    ]


def checked_plan(problem: Problem, routes: Sequence[Route], retime: Retimer | None = None) -> Plan:
    """The search's routes as the checker times and prices them. If it objects, we have erred."""
    raise_pending()
    is_long = sum(len(route.steps) for route in routes) > _MOST_TIMED_AT_DOCKS
    timed = (
        routes if is_long and not stop_links(problem) else timed_together(problem, routes, retime)
    )
    plan = evaluate(problem, [_tidy(problem, route) for route in timed])
    if plan.violations:
        plan = evaluate(problem, routes)
    if plan.violations:
        raise RuntimeError(f"the checker rejects the search's plan: {plan.violations[0]}")
    return plan


def _tidy(problem: Problem, route: Route) -> Route:
    """A strict benchmark is priced at the checker's own start."""
    if problem.benchmark and not (problem.tolerance or problem.rules):
        return Route(route.vehicle, route.steps)
    return _rounded(problem, route)


def _rounded(problem: Problem, route: Route) -> Route:
    """Take the tolerance out of a start, but not the nudge that keeps it beside a step."""
    assert route.start is not None
    whole = float(round(route.start))
    near = abs(route.start - whole) <= 2 * problem.tolerance
    return replace(route, start=whole) if near else route
