"""Which routes can be timed at all. Any other is bad input, rather than a plan with faults."""

from collections.abc import Iterator, Sequence
from math import inf

from tdvrp.checker.timing.visits import SERVICES
from tdvrp.errors import InputError
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step, Vehicle

__all__ = ["SERVICES", "exists", "require_known"]


def exists(problem: Problem, vehicle: Vehicle, step: Step) -> bool:
    """Whether the problem has such a step for this vehicle."""
    if step.action in SERVICES:
        known = 0 <= step.index < len(problem.items)
        return known and getattr(problem.items[step.index], step.action) is not None
    if step.action == "break":
        known = 0 <= step.index < len(vehicle.breaks)
        return known and (not step.moved or vehicle.breaks[step.index].after > 0)
    if step.action == "charge":
        return vehicle.battery is not None and 0 <= step.index < len(vehicle.battery.charge_at)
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
    for cause in _malformed(route.steps):
        raise InputError(f"tour {number} ({vehicle.id}): {cause}")


def _malformed(steps: Sequence[Step]) -> Iterator[str]:
    reached = (False, 0.0)  # by the breaks since the last other step
    for step in steps:
        if not 0 <= step.into <= 1:
            yield f"a break's share of what it interrupts must be from 0 to 1, not {step.into}"
        if step.into and step.action != "break":
            yield f"a {step.action} cannot interrupt anything"
        if step.lasts is not None and not 0 <= step.lasts < inf:
            yield f"a {step.action} lasts {step.lasts}"
        if not step.not_before < inf:
            yield f"a {step.action} is put off until {step.not_before}"
        is_free = step.action == "delivery" and not step.is_pinned
        if step.not_before > -inf and (is_free or step.into):
            yield f"a {'break that interrupts' if step.into else step.action} cannot be put off"
        place = (step.ahead, step.into) if step.action == "break" else (False, 0.0)
        if step.action == "break" and place < reached and (step.into or reached[1]):
            yield "its breaks between two stops are not in the order in which they are reached"
        reached = max(place, reached) if step.action == "break" else place
    if reached[0] and any(step.into for step in steps[_last_work(steps) + 1 :]):
        yield "it has a break ahead of its end, where there is no stop"


def _last_work(steps: Sequence[Step]) -> int:
    return max((k for k, step in enumerate(steps) if step.action != "break"), default=-1)
