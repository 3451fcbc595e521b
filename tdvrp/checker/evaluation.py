"""The independent checker: it times and prices routes, and shares no code with the kernels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isclose
from operator import attrgetter

from tdvrp.checker.routes import routes_of
from tdvrp.checker.rules.plan.fleet import names
from tdvrp.checker.rules.plan.visits import with_further_vehicles
from tdvrp.checker.rules.register import joint_faults, plan_faults
from tdvrp.checker.rules.steps import require_known
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.together.pins import without_deadlines
from tdvrp.checker.together.timing import retimed_together, with_pins
from tdvrp.checker.tours import tour_of
from tdvrp.checker.unserved.reasons import explain
from tdvrp.model.plan import OWN_COST, Plan, Route, Tour
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import as_cut
from tdvrp.model.wording import clock, listing, number, span
from tdvrp.warning import warn

_times = attrgetter("location", "arrival", "start", "departure")


def evaluate(problem: Problem, routes: Sequence[Route]) -> Plan:
    """Time and price any routes, list the rules that they break, and explain what is left out.

    A route without steps is no tour. One that names something unknown is an InputError.
    """
    for position, route in enumerate(routes, 1):
        require_known(problem, route, position)
    routes = with_pins(problem, [route for route in routes if route.steps])
    tours, violations = [], list(plan_faults(problem, routes))
    for position, (route, name) in enumerate(zip(routes, names(problem, routes), strict=True), 1):
        tour, faults = tour_of(problem, replace(without_deadlines(route), name=name))
        tours.append(tour)
        violations += [f"Tour {position} ({name or tour.vehicle}): {fault}." for fault in faults]
    violations += joint_faults(problem, tours)

    served = {step.index for route in routes for step in route.steps if step.action in SERVICES}
    left_out = [index for index in range(len(problem.items)) if index not in served]
    unserved = explain(problem, routes, tours, left_out)
    tours = with_further_vehicles(problem, tours)
    cost = sum(tour.cost for tour in tours) + sum(entry.penalty or 0.0 for entry in unserved)
    return Plan(float(cost), tours, unserved, violations)


def check(problem: Problem, plan: Plan, *, retime: bool = False) -> Plan:
    """Time `plan` afresh from its stated starts. A claim that does not hold is a violation too.

    With `retime`, each tour starts at its best time and no claim is compared: that shows what a
    plan that was made under other traffic costs under this problem's.
    """
    problem = as_cut(problem, plan)
    routes = routes_of(problem, plan)
    if retime:
        for position, route in enumerate(routes, 1):
            require_known(problem, route, position)
        routes = retimed_together(problem, routes)
    timed = evaluate(problem, routes)
    violations = list(timed.violations)
    missing = [entry.item for entry in timed.unserved if entry.penalty is None]
    if problem.benchmark and missing:
        violations.append(f"Every item must be served, but the plan leaves out {listing(missing)}.")
    if not retime:
        claimed = [tour for tour, route in zip(plan.tours, routes, strict=True) if route.steps]
        plan = replace(plan, tours=claimed)
        timed = _with_stated_costs(problem, plan, timed)
        violations += _false_claims(problem, plan, timed)
    return replace(timed, violations=violations)


def _false_claims(problem: Problem, claimed: Plan, timed: Plan) -> Iterator[str]:
    """For each tour its first wrong time and its cost if wrong; then the same for the totals."""
    for position, (told, tour) in enumerate(zip(claimed.tours, timed.tours, strict=True), 1):
        name = f"Tour {position} ({tour.name or tour.vehicle})"
        if wrong := next(_false_stops(problem, told, tour), None):
            yield f"{name}: {wrong}."
        if _differ(told.cost, tour.cost):
            yield f"{name}: it claims to cost {number(told.cost)}, but costs {number(tour.cost)}."
    if _differ(claimed.cost, timed.cost):
        yield f"The plan claims to cost {number(claimed.cost)}, but costs {number(timed.cost)}."
    told_out, left_out = ({entry.item for entry in plan.unserved} for plan in (claimed, timed))
    if hidden := sorted(left_out - told_out):
        yield f"The plan neither serves {listing(hidden)} nor lists that as unserved."
    if wrongly := sorted(told_out - left_out):
        yield f"The plan lists {listing(wrongly)} as unserved, but serves it or has no such item."


def _with_stated_costs(problem: Problem, claimed: Plan, timed: Plan) -> Plan:
    """Take over what a run's own rules have added, where the problem does not hold those rules."""
    tours, unknown = [], set()
    for told, tour in zip(claimed.tours, timed.tours, strict=True):
        stated = {
            kind: max(cost, 0.0)
            for kind, cost in told.costs.items()
            if kind.startswith(OWN_COST) and kind.removeprefix(OWN_COST) not in problem.rules
        }
        unknown |= {kind.removeprefix(OWN_COST) for kind in stated}
        costs = {**tour.costs, **stated}
        tours.append(replace(tour, cost=tour.cost + sum(stated.values()), costs=costs))
    if not unknown:
        return timed
    warn(
        f"the plan was made under the rule {listing(sorted(unknown))}, whose cost counts as "
        "stated. To have it checked, name it under `rules` in the problem"
    )
    added = sum(new.cost - old.cost for new, old in zip(tours, timed.tours, strict=True))
    return replace(timed, cost=timed.cost + added, tours=tours)


def _false_stops(problem: Problem, told: Tour, tour: Tour) -> Iterator[str]:
    stated = {stop.action for stop in told.stops}
    stops = [stop for stop in tour.stops if stop.action in stated]
    for claim, stop in zip(told.stops, stops, strict=False):
        if stop.share is None and claim.share not in (None, 1):
            yield f"it serves only a share of {stop.item}, which may not be split"
        if _times(claim) == _times(stop):
            continue
        what = f"the {stop.action} of {stop.item}" if stop.item else f"its {stop.action}"
        if claim.location not in (None, stop.location):
            yield f"{what} is said to be at {claim.location}, but is at {stop.location}"
        for moment in ("arrival", "start", "departure"):
            said, real = getattr(claim, moment), getattr(stop, moment)
            if not abs(said - real) <= max(problem.tolerance, 1e-3):
                yield (
                    f"the {moment} time of {what} is given as {clock(problem, said)}, but is "
                    f"{clock(problem, real)}, a difference of {span(problem, abs(said - real))}"
                )


def _differ(claimed: float, cost: float) -> bool:
    return not isclose(claimed, cost, rel_tol=1e-9, abs_tol=1e-3)
