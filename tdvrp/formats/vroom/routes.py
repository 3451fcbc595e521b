"""The routes in an answer of VROOM's, or in the `steps` of a request's vehicles."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from tdvrp.errors import InputError
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.request import Carrier, Request, Rest, Task
from tdvrp.formats.vroom.schedule import Timed, timed
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step

_JUST_BEGUN = 1e-12  # a share of a leg; 0 would mean that the break interrupts none


def has_routes(data: Mapping[str, Any]) -> bool:
    """Whether a JSON object is VROOM's, rather than a `solution.json`."""
    return "tours" not in data and ("routes" in data or "jobs" in data or "shipments" in data)


def read_routes(problem: Problem, data: Mapping[str, Any], earlier: bool = False) -> list[Route]:
    """Only the order of the steps is read. An `earlier` plan may have tasks that are gone."""
    request = problem.request
    if not isinstance(request, Request):
        raise InputError("VROOM's routes fit a VROOM request only")
    fleet = {
        vehicle.id: (index, vehicle, len(equal) > 1)
        for index, equal in enumerate(request.fleets().values())
        for vehicle in equal
    }
    tasks: dict[tuple[str, int], Task | Rest] = {
        (task.type, task.id): task for task in request.tasks
    }
    services = dict(_services(request))
    listing, key = ("routes", "vehicle") if "routes" in data else ("vehicles", "id")
    routes = []
    for fields in Fields(data).parts(listing):
        if (number := fields.whole(key, most=2**64)) not in fleet:
            fields.refuse(key, f"is {number}, but the request has no such vehicle")
        index, vehicle, named = fleet[number]
        known = tasks | {("break", rest.id): rest for rest in vehicle.breaks}
        listed = list(_listed(fields, known, earlier))
        if any(isinstance(step, Task) for step in listed):
            route = timed(request, vehicle, listed, vehicle.shift[0] if vehicle.shift else 0)
            steps = list(_steps(vehicle, route, services))
            routes.append(Route(index, steps, name=vehicle.name if named else None))
    return routes


def _services(request: Request) -> Iterator[tuple[tuple[str, int], Step]]:
    for index, order in enumerate(request.orders):
        for task in order.tasks:
            collects = order.collects and task.type != "delivery"
            yield (task.type, task.id), Step("pickup" if collects else "delivery", index)


def _listed(
    route: Fields, known: Mapping[Any, Task | Rest], earlier: bool
) -> Iterator[Task | Rest]:
    for fields in route.parts("steps"):
        if (kind := fields.text("type")) not in ("start", "end"):
            number = fields.whole("id", most=2**64)
            if (kind, number) in known:
                yield known[kind, number]
            elif not earlier:
                fields.refuse("id", f"is {number}, but the request has no such {kind:.20}")


def _steps(
    vehicle: Carrier, route: Sequence[Timed], services: Mapping[tuple[str, int], Step]
) -> Iterator[Step]:
    """A break that VROOM takes only once the vehicle has arrived at its end is no step here."""
    last = max(k for k, step in enumerate(route) if isinstance(step.what, Task))
    numbers = {rest.id: index for index, rest in enumerate(vehicle.breaks)}
    for position, step in enumerate(route):
        if isinstance(step.what, Task):
            yield services[step.what.type, step.what.id]
        elif step.what and step.share < 1:
            yield Step("break", numbers[step.what.id], into=max(step.share, _JUST_BEGUN))
        elif step.what and (position < last or step.arrival > step.what.window[0]):
            yield Step("break", numbers[step.what.id], ahead=position < last)
