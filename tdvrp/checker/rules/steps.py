"""The rules that need no clock: which steps a tour may take, and what the tours share."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tdvrp.checker.timing.visits import Visit
from tdvrp.errors import InputError
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step, Vehicle
from tdvrp.model.wording import clock

SERVICES = ("pickup", "delivery")


def exists(problem: Problem, vehicle: Vehicle, step: Step) -> bool:
    """Whether the problem has such a step for this vehicle."""
    if step.action in SERVICES:
        known = 0 <= step.index < len(problem.items)
        return known and getattr(problem.items[step.index], step.action) is not None
    if step.action == "break":
        return 0 <= step.index < len(vehicle.breaks)
    return step.action == "reload" and vehicle.reload is not None


def require_known(problem: Problem, route: Route, number: int) -> None:
    """Refuse a route that cannot even be timed."""
    if not 0 <= route.vehicle < len(problem.vehicles):
        raise InputError(f"tour {number}: the problem has no vehicle number {route.vehicle}")
    vehicle = problem.vehicles[route.vehicle]
    if route.start is not None and not abs(route.start) < float("inf"):
        raise InputError(f"tour {number} ({vehicle.id}): its start is {route.start}")
    for step in route.steps:
        if not exists(problem, vehicle, step):
            what = step.action + ("" if step.action == "reload" else f" number {step.index}")
            raise InputError(f"tour {number} ({vehicle.id}): the problem has no {what} for it")


def step_faults(problem: Problem, vehicle: Vehicle, visits: Sequence[Visit]) -> Iterator[str]:
    """A clause for each rule on reloads, locked stops and the places of breaks that is broken."""
    work = [visit for visit in visits[1:-1] if visit.step.action != "break"]
    reloads = sum(visit.step.action == "reload" for visit in work)
    if vehicle.reload and vehicle.reload.limit is not None and reloads > vehicle.reload.limit:
        yield f"its number of reloads is {reloads}, but the limit is {vehicle.reload.limit}"

    done = [(visit.step.action, visit.item.id if visit.item else "") for visit in work]
    for position, (action, item) in enumerate(vehicle.first_stops):
        if done[position : position + 1] != [(action, item)]:
            what = f"the {action} of {item}" if item else "a reload"
            yield f"its stop {position + 1} is locked and must be {what}"
            break

    for position, visit in enumerate(visits):
        if visit.step.action == "break" and not _beside_work(visits, position):
            opens = clock(problem, visit.windows[0][0])
            yield f"its break from {opens} is not just before or after a pickup, delivery or reload"
    breaks = [visit for visit in visits if visit.step.action == "break"]
    if len({visit.step.index for visit in breaks}) < len(breaks):
        yield "it takes the same break twice"
    elif any(tuple(a.windows[0]) > tuple(b.windows[0]) for a, b in pairwise(breaks)):
        yield "its breaks are not in the order of their windows"


def _beside_work(visits: Sequence[Visit], position: int) -> bool:
    before = next(v for v in reversed(visits[:position]) if v.step.action != "break")
    after = next(v for v in visits[position:] if v.step.action != "break")
    sides = [after] if visits[position].step.ahead else [before, after]
    place = visits[position].place
    return any(v.place == place and v.step.action not in ("start", "end") for v in sides)


def plan_faults(problem: Problem, routes: Sequence[Route]) -> Iterator[str]:
    """A sentence for each rule on the fleet and on items that the routes break together."""
    tours = Counter(route.vehicle for route in routes)
    for index, vehicle in enumerate(problem.vehicles):
        if vehicle.count is not None and tours[index] > vehicle.count:
            yield f"{vehicle.id} drives {tours[index]} tours, but its count is {vehicle.count}."
        if vehicle.first_stops and not tours[index]:
            yield f"{vehicle.id} has locked stops, but no tour."

    steps = Counter(step[:2] for route in routes for step in route.steps if step.action in SERVICES)
    for (action, index), times in steps.items():
        if times > 1:
            yield f"The {action} of {problem.items[index].id} is planned {times} times."
    for index in sorted({index for _, index in steps}):
        item = problem.items[index].id
        if item in problem.unreachable:
            yield f"{item} is planned, but is out of reach: {problem.unreachable[item]}"
