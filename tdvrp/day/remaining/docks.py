"""The docks of a day under way.

A stay that has begun keeps its dock. The vehicles with locked stops or cargo then get theirs, first
those that are on time. One that finds none even for the least that it must do is let past the
others, and takes on nothing more; the whole day's plan lists that as forced.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tdvrp.checker.rules.plan.docks import crowdings, stays_in
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.together.pins import work_of
from tdvrp.checker.together.queueing import line_of, next_try, pinned_to, stays_of
from tdvrp.checker.tours import tour_of
from tdvrp.day.fleet import Member
from tdvrp.day.pricing import Pricer
from tdvrp.day.remaining.obligations import least_route, with_vehicle
from tdvrp.model.docks import Stay, booked_stays, with_booked
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Problem


def with_docks(
    problem: Problem, members: Sequence[Member], secured: Mapping[str, Route], now: float
) -> tuple[Problem, dict[str, Route]]:
    """Return the remaining problem with its booked docks, and the routes that take docks, timed."""
    pasts = [Tour("", member.past.stops, 0.0, {}) for member in members if member.past]
    problem = with_booked(
        problem, (stay for _, stay in stays_in(problem, pasts) if stay.ends > now)
    )
    routes = {name: route for name, route in secured.items() if stays_of(line_of(problem, route))}
    crowded = problem  # it also has the bookings of the routes so far
    for name in sorted(routes, key=lambda name: _delay(problem, routes[name])):
        found = _fitted(crowded, routes[name])
        route = found or least_route(problem, routes[name])
        line = line_of(problem, route)
        stays = stays_of(line)
        routes[name] = pinned_to(replace(route, start=line.start), stays)
        if found is None:
            pieces = [piece for stay in stays.values() for piece in _where_free(crowded, stay)]
            problem = with_booked(_let_past(problem, route), pieces)
        crowded = with_booked(crowded, stays.values())
    return problem, routes


def _delay(problem: Problem, route: Route) -> float:
    """Return by how much the route misses the times at which it was to have its docks."""
    work, stays = work_of(route), stays_of(line_of(problem, route))
    return max(stay.begins - work[k].not_before for k, stay in stays.items())


def _fitted(problem: Problem, route: Route) -> Route | None:
    """Return the route as it is, or with other times, or with less work, so that it finds docks."""
    if not any(crowdings(problem, [tour_of(problem, route)[0]])):
        return route
    served = {step.index for step in route.steps if step.action in SERVICES}
    pricer = Pricer(problem, route.vehicle, served)
    return pricer.route(route.steps) or pricer.route(least_route(problem, route).steps)


def _where_free(problem: Problem, stay: Stay) -> Iterator[Stay]:
    """Yield the pieces of a stay during which a dock is free, and so is to be kept for it."""
    others = [other for other in booked_stays(problem) if other.place == stay.place]
    times = {time for other in others for time in other[1:] if stay.begins < time < stay.ends}
    for begins, ends in pairwise(sorted({*stay[1:], *times})):
        if next_try(problem, others, piece := Stay(stay.place, begins, ends)) == begins:
            yield piece


def _let_past(problem: Problem, route: Route) -> Problem:
    """Return the problem in which the vehicle drives just this route, and needs no dock."""
    steps = [step for step in route.steps if step.action in (*SERVICES, "reload")]
    tasks = [(s.action, problem.items[s.index].id if s.action in SERVICES else "") for s in steps]
    most = sum(step.action in SERVICES for step in steps)
    vehicle = problem.vehicles[route.vehicle]
    vehicle = replace(vehicle, first_stops=tasks, max_stops=most, needs_no_dock=True)
    return with_vehicle(problem, route.vehicle, vehicle)
