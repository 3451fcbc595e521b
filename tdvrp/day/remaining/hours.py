"""What a week under way leaves of each vehicle's `max_total_duration`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.rules.plan.total_hours import hours_of
from tdvrp.checker.tours import tour_of
from tdvrp.day.fleet import Member
from tdvrp.day.past.stops import moment
from tdvrp.day.remaining.obligations import least_route
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem
from tdvrp.model.week.drivers import limited_drivers
from tdvrp.model.week.names import split_day


def with_hours_left(
    remaining: Problem, whole: Problem, members: Sequence[Member], secured: Iterable[Route]
) -> Problem:
    """Give the remaining vehicles the hours that their pasts have left.

    Where the locked stops and the cargo of the `secured` routes need more, they get just those.
    """
    drivers = limited_drivers(whole.vehicles)
    if not drivers:
        return remaining
    spare = whole.tolerance  # a tour under way is taken to go on a trace before its past ends
    left = {n: whole.vehicles[types[0]].max_total_duration + spare for n, types in drivers.items()}
    for member in members:
        if member.past and (name := split_day(member.kind.id if member.kind else "")[0]) in left:
            left[name] -= member.past.last.departure - member.past.stops[0].arrival
    names = [split_day(vehicle.id)[0] for vehicle in remaining.vehicles]
    owed: dict[str, list[Route]] = {name: [] for name in left}
    for route in secured:
        owed.get(names[route.vehicle], []).append(route)
    for name, routes in owed.items():
        if _hours(remaining, routes) > left[name]:
            least = _hours(remaining, [least_route(remaining, route) for route in routes])
            left[name] = max(left[name], least + moment(whole.hour) * bool(routes))
    vehicles = [
        replace(vehicle, max_total_duration=left.get(name, inf))
        for vehicle, name in zip(remaining.vehicles, names, strict=True)
    ]
    return replace(remaining, vehicles=vehicles)


def _hours(problem: Problem, routes: Sequence[Route]) -> float:
    return sum(hours_of(problem.vehicles[r.vehicle], tour_of(problem, r)[0]) for r in routes)
