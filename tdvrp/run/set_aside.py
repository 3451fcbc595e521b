"""A locked tour that is valid, but for which the kernels' quick scheduler finds no timetable.

It stays as it is, and the search plans the other vehicles.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of
from tdvrp.checker.rules.plan.docks import stays_in
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.tours import tour_of
from tdvrp.errors import InputError
from tdvrp.model.docks import with_booked
from tdvrp.model.links.resolved import linked_steps, stop_links
from tdvrp.model.links.restating import terms_of_links, with_links
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut, has_splits
from tdvrp.model.shares.room import without_parts
from tdvrp.model.subset import Subset
from tdvrp.run.steps import Back


def set_aside(
    problem: Problem, rest: Problem, routes: Sequence[Route], vehicle: int
) -> tuple[Problem, Plan, Back]:
    """Return the `rest` without this vehicle's route, the plan to start from, and the way back."""
    own = next((route for route in routes if route.vehicle == vehicle), None)
    if own is None or tour_of(rest, own)[1]:
        name = _vehicle_name(problem, rest.vehicles[vehicle].id)
        raise InputError(f"vehicle {name}: no feasible tour begins with its locked stops") from None
    served = {step.index for step in own.steps if step.action in SERVICES}
    fleet = {k: each.count for k, each in enumerate(rest.vehicles) if k != vehicle}
    stays = (stay for _, stay in stays_in(rest, [tour_of(rest, own)[0]]))
    reduced, empty = without_parts(with_booked(_around(rest, own, served), stays), served)
    subset = Subset(reduced, sorted(set(range(len(rest.items))) - served - empty), fleet)
    others = [subset.inward(replace(route, name=None)) for route in routes if route is not own]

    def joined(plan: Plan) -> Plan:
        if not has_splits(subset.problem):
            return evaluate(rest, [own, *map(subset.outward, routes_of(subset.problem, plan))])
        both = Plan(0.0, [tour_of(rest, own)[0], *plan.tours], plan.unserved)
        return evaluate(whole := as_cut(rest, both), routes_of(whole, both))

    return subset.problem, evaluate(subset.problem, others), joined


def _around(rest: Problem, own: Route, served: Collection[int]) -> Problem:
    """Return the problem in which the partners of a route's linked stops keep to its times."""
    stops = {(s.action, s.item): (0, s.start) for s in tour_of(rest, own)[0].stops}
    partners = {step.index for step in linked_steps(rest)} - set(served)
    bounds = {
        step: window for k in partners for step, window in terms_of_links(rest, k, stops)[0].items()
    }
    return with_links(rest, stop_links(rest), bounds) if bounds else rest


def _vehicle_name(problem: Problem, name: str) -> str:
    """Return what the user calls a vehicle of the rest of the day."""
    if problem.status is None:
        return name
    from tdvrp.day.day import Day

    return Day.of(problem).reduction.glossary.vehicles.get(name, name)
