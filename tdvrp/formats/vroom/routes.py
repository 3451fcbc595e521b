"""The routes in an answer of VROOM's, or in the `steps` of a request's vehicles."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from tdvrp.errors import InputError
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.request import Carrier, Rest, VroomPlace, VroomRequest, VroomTask
from tdvrp.formats.vroom.schedule import Timed, timed, untimed
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step

_JUST_BEGUN = 1e-12  # a share of a leg; 0 would mean that the break interrupts none


class Listed(NamedTuple):
    """A vehicle's tasks and breaks in their order, and the `entries` that name them."""

    vehicle: Carrier
    steps: Sequence[VroomTask | Rest]
    entries: Sequence[Fields]
    ends: Mapping[str, Fields]


def has_routes(data: Mapping[str, Any]) -> bool:
    """Whether a JSON object is VROOM's, rather than a `solution.json`."""
    return "tours" not in data and ("routes" in data or "jobs" in data or "shipments" in data)


def read_routes(problem: Problem, data: Mapping[str, Any], earlier: bool = False) -> list[Route]:
    """Only the order of the steps is read. An `earlier` plan may have tasks that are gone."""
    request = problem.request
    if not isinstance(request, VroomRequest):
        raise InputError("VROOM's routes fit a VROOM request only")
    types = {
        vehicle.name: (index, vehicle.name if len(equal) > 1 else None)
        for index, equal in enumerate(request.fleets().values())
        for vehicle in equal
    }
    services, routes = dict(_services(request)), []
    for vehicle, listed, *_ in listed_routes(request, data, earlier):
        if any(isinstance(step, VroomTask) for step in listed):
            start = vehicle.shift[0] if vehicle.shift else 0
            route = timed(request, vehicle, untimed(vehicle, listed), start)
            index, name = types[vehicle.name]
            always = any(rest.always for rest in problem.vehicles[index].breaks)
            routes.append(Route(index, list(_steps(vehicle, route, services, always)), name=name))
    return routes


def listed_routes(
    request: VroomRequest, data: Mapping[str, Any], earlier: bool = False
) -> list[Listed]:
    """Return what the `routes` or the `vehicles` of a JSON object list as their steps."""
    tasks: dict[tuple[str, int], VroomTask | Rest] = {
        (task.type, task.id): task for task in request.tasks
    }
    listing, key = ("routes", "vehicle") if "routes" in data else ("vehicles", "id")
    idle, routes = list(request.vehicles), []
    for fields in Fields(data).parts(listing):
        entries = fields.parts("steps")
        ends = {kind: each for each in entries if (kind := each.text("type")) in ("start", "end")}
        vehicle = _take(idle, fields, key, ends)
        known = tasks | {("break", rest.id): rest for rest in vehicle.breaks}
        steps, named = [], []
        for entry in (each for each in entries if each.text("type") not in ends):
            kind, number = entry.text("type"), entry.whole("id", most=2**64)
            if (kind, number) in known:
                steps.append(known[kind, number])
                named.append(entry)
            elif not earlier:
                entry.refuse("id", f"is {number}, but the request has no such {kind:.20}")
        routes.append(Listed(vehicle, steps, named, ends))
    return routes


def _take(idle: list[Carrier], route: Fields, key: str, ends: Mapping[str, Fields]) -> Carrier:
    """Of vehicles that share an id, take the first that starts and ends where the route does."""
    number = route.whole(key, most=2**64)
    if not (found := [k for k, vehicle in enumerate(idle) if vehicle.id == number]):
        route.refuse(key, f"is {number}, but the request has no such vehicle, or it has a route")

    def differs(k: int) -> bool:
        places = {"start": idle[k].start, "end": idle[k].end}
        return any(_is_elsewhere(entry, places[kind]) for kind, entry in ends.items())

    return idle.pop(min(found, key=differs))


def _is_elsewhere(entry: Fields, place: VroomPlace | None) -> bool:
    if place is None:
        return False
    point = entry.point("location") if place.point else None
    return entry.get("location_index", place.row) != place.row or point not in (None, place.point)


def _services(request: VroomRequest) -> Iterator[tuple[tuple[str, int], Step]]:
    for index, order in enumerate(request.orders):
        for task in order.tasks:
            collects = order.collects and task.type != "delivery"
            yield (task.type, task.id), Step("pickup" if collects else "delivery", index)


def _steps(
    vehicle: Carrier, route: Sequence[Timed], services: Mapping[tuple[str, int], Step], always: bool
) -> Iterator[Step]:
    """A break that opens only once the vehicle is at its end is no step, unless it is `always` due.

    Nobody waits for a break at the end here, so the vehicle then takes its breaks before it leaves
    its last task.
    """
    last = max(k for k, step in enumerate(route) if isinstance(step.what, VroomTask))
    numbers = {rest.id: index for index, rest in enumerate(vehicle.breaks)}
    due = [
        (position, step, step.what)
        for position, step in enumerate(route)
        if step.what
        if position <= last or always or step.share < 1 or step.arrival > step.what.windows[0][0]
    ]
    waits_at_end = any(position > last and step.share == 1 for position, step, _ in due)
    for position, step, what in due:
        if isinstance(what, VroomTask):
            yield services[what.type, what.id]
        elif position > last and waits_at_end:
            yield Step("break", numbers[what.id])
        elif step.share < 1:
            yield Step("break", numbers[what.id], into=max(step.share, _JUST_BEGUN))
        else:
            yield Step("break", numbers[what.id], ahead=True)
