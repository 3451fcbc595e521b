"""From a plan's ids back to routes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from tdvrp.checker.rules.steps import SERVICES, exists
from tdvrp.checker.timing.visits import services
from tdvrp.errors import InputError
from tdvrp.model.plan import Plan, Route, Stop, Tour
from tdvrp.model.problem import Problem, Step, Vehicle


def routes_of(problem: Problem, plan: Plan) -> list[Route]:
    """The plan's routes with their stated starts. Whatever the problem lacks is an InputError."""
    vehicles = {vehicle.id: index for index, vehicle in enumerate(problem.vehicles)}
    items = {item.id: index for index, item in enumerate(problem.items)}
    routes = []
    for number, tour in enumerate(plan.tours, 1):
        if tour.vehicle not in vehicles:
            raise InputError(f"tour {number}: the problem has no vehicle {tour.vehicle!r}")
        steps = []
        for stop, step in _steps(problem, problem.vehicles[vehicles[tour.vehicle]], tour, items):
            if step is None:
                what = f"{stop.action} of {stop.item!r}" if stop.item else f"such {stop.action}"
                raise InputError(f"tour {number} ({tour.vehicle}): the problem has no {what}")
            steps.append(step)
        start = tour.stops[0].arrival if tour.stops and tour.stops[0].action == "start" else None
        routes.append(Route(vehicles[tour.vehicle], steps, start))
    return routes


def surviving(
    problem: Problem, vehicle: Vehicle, tour: Tour, items: Mapping[str, int]
) -> list[tuple[Stop, Step]]:
    """The stops of an earlier tour that still make sense, with their steps.

    An item needs all its steps, in order. A reload needs work to follow, unless it is locked.
    """
    stops = [(stop, step) for stop, step in _steps(problem, vehicle, tour, items) if step]
    planned = defaultdict(list)
    for _, step in stops:
        if step.action in SERVICES:
            planned[step.index].append(step)
    whole = {index for index, steps in planned.items() if steps == services(problem, index)}
    stops = [pair for pair in stops if pair[1].action not in SERVICES or pair[1].index in whole]
    locked = sum(action == "reload" for action, _ in vehicle.first_stops)
    reloads = [k for k, (_, step) in enumerate(stops) if step.action == "reload"]
    idle = {
        k
        for k, following in pairwise([*reloads[locked:], len(stops)])
        if all(step.action not in SERVICES for _, step in stops[k:following])
    }
    return [pair for k, pair in enumerate(stops) if k not in idle] if whole or locked else []


def _steps(
    problem: Problem, vehicle: Vehicle, tour: Tour, items: Mapping[str, int]
) -> Iterator[tuple[Stop, Step | None]]:
    """Each stop between start and end with its step, or with None if the problem has none such."""
    untaken = sorted(range(len(vehicle.breaks)), key=lambda k: tuple(vehicle.breaks[k].window))
    worked: Stop | None = None
    for stop in tour.stops:
        if stop.action in ("start", "end"):
            continue
        if stop.action == "break":
            index = min(untaken, key=lambda k: _misfit(vehicle, k, stop), default=-1)
            untaken = [k for k in untaken if k != index]
            origin = worked or tour.stops[0]
            step = Step("break", index, ahead=stop.location != origin.location)
        else:
            index = items.get(stop.item or "", -1) if stop.action in SERVICES else 0
            step, worked = Step(stop.action, index), stop
        yield stop, step if exists(problem, vehicle, step) else None


def _misfit(vehicle: Vehicle, index: int, stop: Stop) -> tuple[bool, float, float]:
    """How unlike the stop this break is: by its window, then by its time, then by its duration."""
    rest = vehicle.breaks[index]
    opens, closes = rest.window
    gap = max(opens - stop.start, stop.start - closes, 0.0)
    return (
        tuple(stop.window or ()) != (opens, closes),
        gap,
        abs(stop.departure - stop.start - rest.duration),
    )
