"""Planned stops as a route of the remaining problem, and which of them can no longer change."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tdvrp.checker.routes import surviving
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.day.past.record import Record
from tdvrp.day.remaining.cargo import Loaded, Task, tasks_of
from tdvrp.day.remaining.obligations import Secured, secure, with_vehicle
from tdvrp.errors import InputError
from tdvrp.model.plan import Route, Stop, Tour
from tdvrp.model.problem import Problem, Step, Vehicle
from tdvrp.model.wording import place_id


def restated(
    problem: Problem, vehicle: Vehicle, opening: Sequence[Task], ahead: Sequence[Stop]
) -> Tour:
    """The stops ahead as a tour of a remaining vehicle, which begins by restating its cargo.

    One that is at home sets out at the end of the wait among these stops.
    """
    here, time = place_id(problem, vehicle.start), vehicle.shift[0]
    if vehicle.depart == "best":
        time = max(time, next((s.departure for s in ahead if s.outcome == "unloaded"), time))
    first = [Stop(action, item, here, time, time, time) for action, item in opening]  # type: ignore[arg-type]
    return Tour(vehicle.id, [Stop("start", None, here, time, time, time), *first, *ahead], 0.0, {})


def carry_on(
    problem: Problem, index: int, loaded: Loaded, record: Record, items: Mapping[str, int]
) -> Route:
    """What was planned and still exists, with any delivery that the plan lacks for its cargo."""
    vehicle = problem.vehicles[index]
    due = [item.id for item in loaded.due]
    planned = {stop.item for stop in record.ahead if stop.action == "delivery"}
    lacking = [
        replace(record.last, action="delivery", item=n) for n in due[::-1] if n not in planned
    ]
    ahead = [stop for stop in record.ahead if stop.action != "pickup" or stop.item not in due]
    tour = restated(problem, vehicle, loaded.opening, [*lacking, *ahead])
    locks_reload = replace(vehicle, first_stops=tasks_of(ahead[:1]) if record.committed else ())
    return Route(index, [step for _, step in surviving(problem, locks_reload, tour, items)])


def lock_and_secure(
    problem: Problem, route: Route, loaded: Loaded, record: Record, by_user: int
) -> Secured:
    """Lock the stop that the vehicle is heading for, unless its cargo rules that stop out.

    `by_user` counts the stops ahead that the problem itself locks.
    """
    vehicle, opening = problem.vehicles[route.vehicle], len(loaded.opening)
    work = [step for step in route.steps if step.action != "break"]
    tasks = [(s.action, problem.items[s.index].id if s.action in SERVICES else "") for s in work]
    in_turn = (k for k, (_, name) in enumerate(tasks, 1) if name in loaded.in_turn)
    needed = max(opening + by_user, *in_turn, 0)
    heading = record.committed and len(work) > opening
    heading = heading and [tasks[opening]] == tasks_of(record.ahead[:1])
    heading = heading and _place(problem, vehicle, work[opening]) == vehicle.start

    def attempt(count: int) -> Secured:
        locked = replace(vehicle, first_stops=tasks[:count])
        return secure(with_vehicle(problem, route.vehicle, locked), route, count == opening)

    for count in sorted({max(needed, opening + heading), needed} - {opening}, reverse=True):
        try:
            return attempt(count)
        except InputError:
            continue
    return attempt(opening)


def _place(problem: Problem, vehicle: Vehicle, step: Step) -> int | None:
    if step.action == "reload":
        return vehicle.reload.at if vehicle.reload else None
    item = problem.items[step.index]
    return item.pickup if step.action == "pickup" else item.delivery
