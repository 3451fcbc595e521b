"""The independent checker: it times and prices routes, and shares no code with the kernels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import isclose

from tdvrp.checker.routes import routes_of
from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.steps import SERVICES, plan_faults, require_known, step_faults
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.schedule import Timing, drive
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.checker.unserved.reasons import explain
from tdvrp.model.plan import Plan, Route, Stop, Tour
from tdvrp.model.problem import ANYWHERE, Amounts, Problem
from tdvrp.model.wording import clock, listing, number, place_id, span


def evaluate(problem: Problem, routes: Sequence[Route]) -> Plan:
    """Time and price any routes, list the rules that they break, and explain what is left out.

    A route without steps is no tour. One that names something unknown is an InputError.
    """
    for position, route in enumerate(routes, 1):
        require_known(problem, route, position)
    routes = [route for route in routes if route.steps]
    tours, violations = [], list(plan_faults(problem, routes))
    for position, route in enumerate(routes, 1):
        tour, faults = _tour(problem, route)
        tours.append(tour)
        violations += [f"Tour {position} ({tour.vehicle}): {fault}." for fault in faults]

    served = {step.index for route in routes for step in route.steps if step.action in SERVICES}
    left_out = [index for index in range(len(problem.items)) if index not in served]
    unserved = explain(problem, routes, tours, left_out)
    cost = sum(tour.cost for tour in tours) + sum(entry.penalty or 0.0 for entry in unserved)
    return Plan(float(cost), tours, unserved, violations)


def check(problem: Problem, plan: Plan, *, retime: bool = False) -> Plan:
    """Time `plan` afresh from its stated starts. A claim that does not hold is a violation too.

    With `retime`, each tour starts at its best time and no claim is compared: that shows what a
    plan that was made under other traffic costs under this problem's.
    """
    routes = routes_of(problem, plan)
    if retime:
        routes = [replace(route, start=None) for route in routes]
    timed = evaluate(problem, routes)
    violations = list(timed.violations)
    missing = [entry.item for entry in timed.unserved if entry.penalty is None]
    if problem.benchmark and missing:
        violations.append(f"Every item must be served, but the plan leaves out {listing(missing)}.")
    if not retime:
        claimed = [tour for tour, route in zip(plan.tours, routes, strict=True) if route.steps]
        violations += _false_claims(problem, replace(plan, tours=claimed), timed)
    return replace(timed, violations=violations)


def _tour(problem: Problem, route: Route) -> tuple[Tour, list[str]]:
    vehicle = problem.vehicles[route.vehicle]
    driver = Driver(problem, vehicle)
    visits = driver.visits(route.steps)
    if route.start is None:
        schedule = best_schedule(driver, visits)
    else:
        schedule = drive(driver, visits, float(route.start))
    cargo = Cargo(problem, vehicle, route.steps)
    faults = [*step_faults(problem, vehicle, visits), *cargo.faults, *schedule.faults]
    faults += [
        f"it picks up {problem.items[i].id} but never delivers it" for i in cargo.undelivered
    ]
    stops = [_stop(driver, *row) for row in zip(visits, schedule.timings, cargo.loads, strict=True)]
    km = None if driver.travel.distances is None else sum(t.km for t in schedule.timings)
    return Tour(vehicle.id, stops, schedule.cost, schedule.costs, km), faults


def _stop(driver: Driver, visit: Visit, timing: Timing, load: Amounts) -> Stop:
    problem, window = driver.problem, timing.window
    known = problem.locations and visit.place != ANYWHERE
    extra = problem.locations[visit.place].extra if known else {}
    return Stop(
        action=visit.step.action,
        item=visit.item.id if visit.item else None,
        location=place_id(problem, visit.place),
        arrival=float(timing.arrival),
        start=float(timing.start),
        departure=float(timing.departure),
        window=window,
        slack=None if window is None else float(window[1] - timing.start),
        load=load,
        km=None if driver.travel.distances is None else timing.km,
        extra={**extra, **(visit.item.extra if visit.item else {})},
    )


def _false_claims(problem: Problem, claimed: Plan, timed: Plan) -> Iterator[str]:
    """For each tour its first wrong time and its cost if wrong; then the same for the totals."""
    for position, (told, tour) in enumerate(zip(claimed.tours, timed.tours, strict=True), 1):
        name = f"Tour {position} ({tour.vehicle})"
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


def _false_stops(problem: Problem, told: Tour, tour: Tour) -> Iterator[str]:
    stated = {stop.action for stop in told.stops}
    stops = [stop for stop in tour.stops if stop.action in stated]
    for claim, stop in zip(told.stops, stops, strict=False):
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
