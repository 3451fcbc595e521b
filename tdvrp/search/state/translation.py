"""Between the model's routes and the search's tours."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from tdvrp.checker.evaluation import evaluate
from tdvrp.kernels.instance import COLLECT, DELIVERY, PICKUP, RELOAD, STOCK, Instance
from tdvrp.kernels.pricing.price import price_tour_optimally
from tdvrp.kernels.tour.scratch import LOADING
from tdvrp.kernels.tour.state import Tour
from tdvrp.model.packing.fleet import break_order
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Action, Problem, Step
from tdvrp.operators.plugins.callbacks import raise_pending
from tdvrp.search.state.candidate import Candidate, Itinerary, price_actions
from tdvrp.search.state.workspace import new_walk

_ACTIONS: dict[int, Action] = {
    STOCK: "delivery",
    DELIVERY: "delivery",
    PICKUP: "pickup",
    COLLECT: "pickup",
}
_ALLOWANCE = 500_000  # ticks for each stop, after which the quick scheduler's timetable stands


class Translator:
    """Turns candidates of one instance into checked plans of its problem."""

    def __init__(self, problem: Problem, instance: Instance) -> None:
        self.problem, self.instance, make = problem, instance, new_walk
        if problem.rules:
            from tdvrp.search.state.own_rules import OwnRules

            self._rules = OwnRules(problem.rules)
            make = self._rules.new_walk
        self._trial = make(instance.replace(max_tours=0), 0).trial

    def price(self, vehicle: int, actions: Sequence[int] | NDArray[np.int32]) -> float:
        """What the search takes a tour of these actions to cost: infinity if it breaks a rule."""
        return price_actions(self._trial, vehicle, actions)

    def itineraries(self, routes: Sequence[Route]) -> list[Itinerary]:
        """Without the breaks, which the evaluator places itself."""
        return [
            Itinerary(route.vehicle, np.array(self._actions(route), np.int32)) for route in routes
        ]

    def plan(self, candidate: Candidate) -> Plan:
        """The candidate as the checker times and prices it."""
        ordered = sorted(candidate.tours, key=lambda tour: (tour.vehicle, tour.actions[0]))
        routes = [self.route(tour) for tour in ordered]
        return checked_plan(self.problem, routes)

    def route(self, tour: Itinerary) -> Route:
        """With its optimal schedule: the start, the breaks, and the services that are put off."""
        return self.route_as_priced(self._schedule(tour))

    def route_as_priced(self, draft: Tour) -> Route:
        """With the schedule that its price stands for. It must be the tour that was priced last."""
        vehicle, timetable = draft.vehicle, draft.scratch.chosen
        order = break_order(self.problem.vehicles[vehicle.index])
        gaps: list[list[Step]] = [[] for _ in range(draft.size - 1)]
        pauses = timetable.pauses[: timetable.pause_count * vehicle.scheduled]
        for gap, rest, ahead, into in pauses[["gap", "rest", "ahead", "into"]].tolist():
            if rest != LOADING:
                gaps[gap].append(Step("break", order[rest], ahead, into))
        steps, has_rides = gaps[0], self._has_rides(draft)
        for position, action in enumerate(draft.visits["action"][1 : draft.size - 1], 1):
            kind, item = vehicle.actions[["kind", "item"]][action].tolist()
            step = Step("reload") if kind == RELOAD else Step(_ACTIONS[kind], item)
            times = timetable.times[position - 1 : position + 1]
            if has_rides and kind in (PICKUP, RELOAD) and np.diff(times["waited"]) > 0:
                step = step._replace(not_before=float(times["begins"][1]))
            steps += [step, *gaps[position]]
        return Route(vehicle.index, steps, draft.start)

    def _schedule(self, tour: Itinerary) -> Tour:
        price_actions(self._trial, tour.vehicle, tour.actions)
        draft, scratch = self._trial.draft, self._trial.draft.scratch
        if draft.vehicle.scheduled:
            usual, scratch.allowance = scratch.allowance, _ALLOWANCE * draft.size
            price_tour_optimally(draft)
            while scratch.overflowed:
                scratch.grow()
                price_tour_optimally(draft)
            scratch.allowance = usual
        return draft

    def _has_rides(self, tour: Tour) -> bool:
        limits, items = tour.vehicle.ride_limits, tour.vehicle.actions["item"]
        carried = items[tour.visits["action"][: tour.size]]
        return bool(len(limits) and np.isfinite(limits[carried[carried >= 0]]).any())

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


def checked_plan(problem: Problem, routes: Sequence[Route]) -> Plan:
    """The search's routes as the checker times and prices them. If it objects, we have erred."""
    raise_pending()
    plan = evaluate(problem, [_tidy(problem, route) for route in routes])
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
    """Take the tolerance out of a start."""
    assert route.start is not None
    whole = float(round(route.start))
    near = abs(route.start - whole) <= 10 * problem.tolerance
    return Route(route.vehicle, route.steps, whole) if near else route
