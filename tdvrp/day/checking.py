"""Checks a plan for a problem that has a status: its past against the log, its future afresh."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf, isclose

from tdvrp.checker import evaluation
from tdvrp.checker.routes import routes_of
from tdvrp.checker.together.timing import retimed_together
from tdvrp.day.stored import is_under_way, restored
from tdvrp.errors import InputError
from tdvrp.model.plan import Plan, Stop
from tdvrp.model.problem import Problem
from tdvrp.model.shares.cutting import shares_of
from tdvrp.model.wording import clock, listing, number


def check(problem: Problem, plan: Plan, *, retime: bool = False) -> Plan:
    """Time `plan` afresh from its stated starts. A claim that does not hold is a violation too.

    With `retime`, each tour starts at its best time and no claim is compared: that shows what a
    plan that was made under other traffic costs under this problem's. Of a plan that was made
    during the day only the rest is timed: its past follows from its log, or from the plan and the
    status that `lock` was given.
    """
    problem = as_planned(problem, plan)
    if problem.status is None:
        return evaluation.check(problem, plan, retime=retime)
    from tdvrp.day.day import Day
    from tdvrp.day.unstitching import futures_of

    day = Day.of(problem).as_cut(shares_of(plan))
    tours = futures_of(day.reduction, day.members, day.ledger.problem, plan)
    if idle := [tour.vehicle for tour in tours if tour.vehicle not in day.reduction.vehicles]:
        names = listing(day.reduction.glossary.translated(name, {}) for name in idle)
        raise InputError(f"the plan has work for {names}, which can take on none")
    routes = routes_of(day.remaining, Plan(0.0, tours))
    if retime:
        routes = retimed_together(day.remaining, routes)
    timed = day.timed(routes)
    claims = () if retime else _false_claims(problem, plan, timed)
    return replace(timed, violations=[*timed.violations, *claims])


def as_planned(problem: Problem, plan: Plan) -> Problem:
    """Return the problem against which a plan is checked.

    A plan of version 1 cut its past by other rules than a lock does, so it is taken at its word.
    """
    status = problem.status
    is_locked = status is not None and status.plan is not None and status.plan != plan
    if (is_locked and plan.log is not None) or not is_under_way(plan):
        return problem
    if status is not None and status.now is not None and status.now > (plan.now or -inf):
        time = clock(problem, status.now)
        raise InputError(
            f"the plan is older than the status of {time}. Plan again from it with initial=PLAN, "
            "or check it against the problem without that status"
        )
    return restored(problem, plan)


def _false_claims(problem: Problem, claimed: Plan, timed: Plan) -> Iterator[str]:
    """Yield the wrong claims. A plan without a past may lack deleted orders, and has its costs."""
    said, real = _services(claimed), _services(timed)
    known = {item.id for item in problem.items}
    for (action, item), stops in real.items():
        what = f"The {action} of {item}"
        if (action, item) not in said and (claimed.now is not None or item in known):
            yield f"{what} has taken place, but is not in the plan."
        for claim, stop in zip(said.get((action, item), ()), stops, strict=False):
            if not isclose(claim.share or 1.0, stop.share or 1.0, abs_tol=1e-6):
                yield f"{what} is said to be of the share {claim.share}, but is of {stop.share}."
            if not abs(claim.start - stop.start) <= max(problem.tolerance, 1e-3):
                times = clock(problem, claim.start), clock(problem, stop.start)
                yield "{} is said to start at {}, but starts at {}.".format(what, *times)
    priced = claimed.now is not None or timed.now is None
    if priced and not isclose(claimed.cost, timed.cost, rel_tol=1e-9, abs_tol=1e-3):
        yield f"The plan claims to cost {number(claimed.cost)}, but costs {number(timed.cost)}."
    told_out, left_out = ({entry.item for entry in plan.unserved} for plan in (claimed, timed))
    if wrong := sorted(told_out ^ left_out):
        yield f"The plan's list of unserved items is wrong about {listing(wrong)}."


def _services(plan: Plan) -> dict[tuple[str, str], list[Stop]]:
    """Return the stops by action and item. Cargo from a broken vehicle can have two pickups."""
    services: dict[tuple[str, str], list[Stop]] = {}
    for stop in sorted((s for tour in plan.tours for s in tour.stops), key=lambda s: s.start):
        if stop.item is not None:
            services.setdefault((stop.action, stop.item), []).append(stop)
    return services
