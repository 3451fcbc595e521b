"""The two ways to use an earlier plan: as routes to start from, and as a past that is locked."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from math import isfinite

from tdvrp.checker.routes import keeping_docks, surviving
from tdvrp.day.events.log import spelled_out
from tdvrp.day.fleet import type_of
from tdvrp.day.stored import with_status
from tdvrp.errors import InputError
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem
from tdvrp.model.status import Status
from tdvrp.model.validation.problem import validate
from tdvrp.model.validation.status import validate_status
from tdvrp.model.wording import clock, listing
from tdvrp.warning import warn


def usable_routes(problem: Problem, plan: Plan) -> list[Route]:
    """Return an earlier plan's routes, without the items and vehicles that `problem` no longer has.

    Windows and loads are not tested: a route may no longer be feasible.
    """
    vehicles = {vehicle.id: index for index, vehicle in enumerate(problem.vehicles)}
    items = {item.id: index for index, item in enumerate(problem.items)}
    routes = []
    driven: Counter[str] = Counter()
    for tour in plan.tours:
        vehicle = type_of(problem, tour)
        if vehicle is None or driven[vehicle.id] == vehicle.count:
            continue
        if stops := surviving(problem, vehicle, tour, items):
            route = Route(vehicles[vehicle.id], [step for _, step in stops])
            routes.append(keeping_docks(problem, route, tour))
            driven[vehicle.id] += 1
            for stop, _ in stops:
                items.pop(stop.item or "", None)
    return routes


def lock(
    problem: Problem,
    plan: Plan,
    *,
    until: float | None = None,
    keep_vehicles: bool | Collection[str] = False,
    status: Status | None = None,
) -> Problem:
    """Return `problem`, with the parts of the earlier `plan` that can no longer change locked.

    What had begun by the time `until` stays as it was, and nothing else happens before then.
    `status`, or else the problem's own, says what went otherwise; its `now` stands for `until`.
    `keep_vehicles` ties the items with these ids, or with True all planned items, to their tours.
    That holds in later plans too, until it is given anew; an empty list lifts it.
    """
    from tdvrp.day.day import Day

    if until is not None and not isfinite(until):
        raise InputError(f"until must be a time, not {until}")
    if status is None:
        unused = problem.status is not None and getattr(problem.status, "plan", None) is None
        status = problem.status if unused and problem.status else Status()
    validate(problem)
    validate_status(status, until)
    if status.now is None:
        status = replace(status, now=until)
    elif until is not None and until != status.now:
        if plan.now is None or not status.now <= min(plan.now, until):
            times = clock(problem, until), clock(problem, status.now)
            raise InputError("the plan is locked until {}, but status.now is {}".format(*times))
        status = replace(spelled_out(status, plan), now=until)
    locked = with_status(problem, plan, status)
    if keep_vehicles is not False:
        assert locked.status is not None
        kept = _kept(locked, plan, keep_vehicles)
        locked = replace(locked, status=replace(locked.status, kept=kept))
    for note in Day.of(locked).notes:
        warn(note)
    return locked


def _kept(problem: Problem, plan: Plan, keep: bool | Collection[str]) -> frozenset[str]:
    planned = frozenset(stop.item for tour in plan.tours for stop in tour.stops if stop.item)
    if isinstance(keep, bool):
        return planned if keep else frozenset()
    if isinstance(keep, str):
        raise InputError(f"keep_vehicles must be true, false or a list of item ids, not {keep!r}")
    if unknown := set(keep) - (planned & {item.id for item in problem.items}):
        names = listing(sorted(map(str, unknown)))
        raise InputError(f"keep_vehicles: {names} must be in both the problem and the plan's tours")
    return frozenset(keep)
