"""Between the model's routes and the search's tours."""

from collections.abc import Sequence

import numpy as np

from tdvrp.checker.evaluation import evaluate
from tdvrp.kernels.instance import DELIVERY, RELOAD, STOCK, Instance
from tdvrp.model.packing.fleet import break_order
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem, Step
from tdvrp.search.state.candidate import Candidate, Itinerary, price_actions
from tdvrp.search.state.workspace import new_walk


class Translator:
    """Turns candidates of one instance into checked plans of its problem."""

    def __init__(self, problem: Problem, instance: Instance) -> None:
        self.problem, self.instance = problem, instance
        self._trial = new_walk(instance.replace(max_tours=0), 0).trial

    def itineraries(self, routes: Sequence[Route]) -> list[Itinerary]:
        """Without the breaks, which the evaluator places itself."""
        return [
            Itinerary(route.vehicle, np.array(self._actions(route), np.int32)) for route in routes
        ]

    def plan(self, candidate: Candidate) -> Plan:
        """The candidate as the checker times and prices it. It is a fault of ours if it objects."""
        ordered = sorted(candidate.tours, key=lambda tour: (tour.vehicle, tour.actions[0]))
        routes = [self.route(tour) for tour in ordered]
        plan = evaluate(self.problem, [self._tidy(route) for route in routes])
        if plan.violations:
            plan = evaluate(self.problem, routes)
        if plan.violations:
            raise RuntimeError(f"the checker rejects the search's plan: {plan.violations[0]}")
        return plan

    def route(self, tour: Itinerary) -> Route:
        """With its best start and breaks."""
        price_actions(self._trial, tour.vehicle, tour.actions)
        draft = self._trial.draft
        scratch, vehicle = draft.scratch, draft.vehicle
        breaks: dict[tuple[int, bool], list[Step]] = {}
        order = break_order(self.problem.vehicles[tour.vehicle])
        link = scratch.best_trail if vehicle.intricate else -1
        while link >= 0:
            index, position, ahead, link = scratch.trail[link].tolist()
            breaks.setdefault((position, ahead), []).insert(
                0, Step("break", order[index], bool(ahead))
            )
        steps = []
        for position, action in enumerate(draft.visits["action"][1 : draft.size - 1], 1):
            kind, item = vehicle.actions[["kind", "item"]][action].tolist()
            step = Step("delivery" if kind in (STOCK, DELIVERY) else "pickup", item)
            steps += breaks.get((position, True), [])
            steps += [
                Step("reload") if kind == RELOAD else step,
                *breaks.get((position, False), []),
            ]
        return Route(tour.vehicle, steps, draft.start)

    def _tidy(self, route: Route) -> Route:
        """Take the tolerance out of a start. A strict benchmark is priced at the checker's own."""
        assert route.start is not None
        if self.problem.benchmark and not self.problem.tolerance:
            return Route(route.vehicle, route.steps)
        whole = float(round(route.start))
        near = abs(route.start - whole) <= 10 * self.problem.tolerance
        return Route(route.vehicle, route.steps, whole) if near else route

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
