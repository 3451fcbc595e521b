"""Planned stops as a route of the remaining problem, and which of them can no longer change."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tdvrp.checker.routes import surviving
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.day.past.cutting import Past
from tdvrp.day.past.stops import Task
from tdvrp.day.remaining.cargo import Loaded, tasks_of
from tdvrp.day.remaining.obligations import Secured, secure, with_vehicle
from tdvrp.errors import InputError
from tdvrp.model.plan import Route, Stop, Tour
from tdvrp.model.problem import Problem, Step, Vehicle
from tdvrp.model.step import PLACED
from tdvrp.model.wording import place_id


def restated(
    problem: Problem, vehicle: Vehicle, opening: Sequence[Task], ahead: Sequence[Stop]
) -> Tour:
    """Return the stops ahead as a tour of a remaining vehicle, which begins by restating its cargo.

    One that is at home sets out at the end of the wait among these stops.
    """
    here, time = place_id(problem, vehicle.start), vehicle.shift[0]
    if vehicle.depart == "best":
        time = max(time, next((s.departure for s in ahead if s.outcome == "unloaded"), time))
    first = [Stop(action, item, here, time, time, time) for action, item in opening]  # type: ignore[arg-type]
    return Tour(vehicle.id, [Stop("start", None, here, time, time, time), *first, *ahead], 0.0, {})


def carry_on(
    problem: Problem, index: int, loaded: Loaded, past: Past, items: Mapping[str, int]
) -> Route:
    """What was planned and still exists, with any delivery that the plan lacks for its cargo."""
    vehicle = problem.vehicles[index]
    due = [item.id for item in loaded.due]
    planned = {stop.item for stop in past.ahead if stop.action == "delivery"}
    lacking = [replace(past.last, action="delivery", item=n) for n in due[::-1] if n not in planned]
    ahead = [stop for stop in past.ahead if stop.action != "pickup" or stop.item not in due]
    tour = restated(problem, vehicle, loaded.opening, [*lacking, *ahead])
    locks_reload = replace(vehicle, first_stops=tasks_of(ahead[:1]) if past.committed else ())
    return Route(index, [step for _, step in surviving(problem, locks_reload, tour, items)])


def lock_and_secure(
    problem: Problem, route: Route, loaded: Loaded, past: Past, by_user: int, freeze: int
) -> Secured:
    """Lock the stop that the vehicle is heading for, unless its cargo rules that stop out.

    `by_user` counts the stops ahead that the problem itself locks. So are the next `freeze`.
    """
    vehicle, opening = problem.vehicles[route.vehicle], len(loaded.opening)
    work, tasks = (
        [step for step in route.steps if step.action not in PLACED],
        _tasks(problem, route),
    )
    in_turn = (k for k, (_, name) in enumerate(tasks, 1) if name in loaded.in_turn)
    needed = max(opening + by_user, *in_turn, 0)
    heading = past.committed and len(work) > opening
    heading = heading and [tasks[opening]] == tasks_of(past.ahead[:1])
    heading = heading and _place(problem, vehicle, work[opening]) == vehicle.start

    def attempt(count: int) -> Secured:
        locked = replace(vehicle, first_stops=tasks[:count])
        return secure(with_vehicle(problem, route.vehicle, locked), route, count == opening)

    frozen = opening + _count_frozen(tasks[opening:], freeze)
    counts = {max(needed, opening + heading, frozen), max(needed, opening + heading), needed}
    for count in sorted(counts - {opening}, reverse=True):
        try:
            return attempt(count)
        except InputError:
            continue
    return attempt(opening)


def with_frozen(problem: Problem, route: Route, freeze: int) -> Secured | None:
    """Lock the first stops of a vehicle that is at home, if it has any and can still make them."""
    vehicle, tasks = problem.vehicles[route.vehicle], _tasks(problem, route)
    if (count := _count_frozen(tasks, freeze)) <= len(vehicle.first_stops):
        return None
    locked = with_vehicle(problem, route.vehicle, replace(vehicle, first_stops=tasks[:count]))
    try:
        return secure(locked, route)
    except InputError:
        return None


def _tasks(problem: Problem, route: Route) -> list[Task]:
    work = [step for step in route.steps if step.action not in PLACED]
    return [(s.action, problem.items[s.index].id if s.action in SERVICES else "") for s in work]


def _count_frozen(tasks: Sequence[Task], freeze: int) -> int:
    """Return how many tasks there are up to the last of the first `freeze` that serve an item."""
    return max([k for k, (_, name) in enumerate(tasks, 1) if name][:freeze], default=0)


def _place(problem: Problem, vehicle: Vehicle, step: Step) -> int | None:
    if step.action == "reload":
        return vehicle.reload.at if vehicle.reload else None
    item = problem.items[step.index]
    return item.pickup if step.action == "pickup" else item.delivery
