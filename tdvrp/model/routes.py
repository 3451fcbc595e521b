"""From a plan's ids back to routes."""

from collections.abc import Iterator, Mapping

from tdvrp.errors import InputError
from tdvrp.model.plan import Plan, Route, Stop, Tour
from tdvrp.model.problem import Problem, Step, Vehicle
from tdvrp.model.rules import SERVICES, exists


def routes_of(problem: Problem, plan: Plan) -> list[Route]:
    """The plan's routes with their stated starts. Whatever the problem lacks is an InputError."""
    vehicles = {vehicle.id: index for index, vehicle in enumerate(problem.vehicles)}
    items = {item.id: index for index, item in enumerate(problem.items)}
    routes = []
    for number, tour in enumerate(plan.tours, 1):
        if tour.vehicle not in vehicles:
            raise InputError(f"tour {number}: the problem has no vehicle {tour.vehicle!r}")
        steps = []
        for stop, step in steps_of(problem, problem.vehicles[vehicles[tour.vehicle]], tour, items):
            if step is None:
                what = f"{stop.action} of {stop.item!r}" if stop.item else f"such {stop.action}"
                raise InputError(f"tour {number} ({tour.vehicle}): the problem has no {what}")
            steps.append(step)
        start = tour.stops[0].arrival if tour.stops and tour.stops[0].action == "start" else None
        routes.append(Route(vehicles[tour.vehicle], steps, start))
    return routes


def steps_of(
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


def _misfit(vehicle: Vehicle, index: int, stop: Stop) -> tuple[float, float]:
    """How unlike the stop this break is: by its window first, then by its duration."""
    rest = vehicle.breaks[index]
    opens, closes = rest.window
    if stop.window is None:
        gap = max(opens - stop.start, stop.start - closes, 0.0)
    else:
        gap = abs(opens - stop.window[0]) + abs(closes - stop.window[1])
    return gap, abs(stop.departure - stop.start - rest.duration)
