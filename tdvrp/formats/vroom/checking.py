"""VROOM's plan mode: time the steps that a request gives, and say which rules they break.

All rules are soft here, but for the steps' own `service_at`, `service_after` and `service_before`.
As in VROOM, the times are those with the least sum of early and late seconds, then with the
shortest route, and then the earliest. A small integer program finds them.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import Any

import numpy as np

from tdvrp.errors import InputError
from tdvrp.formats.vroom.answer import Json, route_entry, whole, with_summary
from tdvrp.formats.vroom.fields import Fields
from tdvrp.formats.vroom.request import Carrier, Rest, VroomRequest, VroomTask
from tdvrp.formats.vroom.routes import Listed, listed_routes
from tdvrp.formats.vroom.schedule import Timed, drive, untimed
from tdvrp.formats.vroom.soft_times import SoftVisit, least_violating_starts
from tdvrp.model.problem import Window

_ROUNDS_UNDER_TRAFFIC = 5


def checked_answer(request: VroomRequest, data: Mapping[str, Any]) -> Json:
    """Return the answer for the `steps` of the vehicles in `data`, with their violations."""
    listed = [route for route in listed_routes(request, data) if route.steps]
    _require_once(listed)
    routes = [_judged(request, route.vehicle, _timed(request, route)) for route in listed]
    result = with_summary(request, routes)
    result["summary"]["violations"] = _merged(routes)
    return result


def _require_once(routes: Sequence[Listed]) -> None:
    names = Counter(
        f"{step.type} {step.id}"
        if isinstance(step, VroomTask)
        else f"break {step.id} of {each.name}"
        for each, steps, *_ in routes
        for step in steps
    )
    for name, count in names.most_common(1):
        if count > 1:
            raise InputError(f"{name} is among the steps {count} times")


def _timed(request: VroomRequest, listed: Listed) -> list[Timed]:
    """Under traffic, the legs take their times from the departures of the round before."""
    vehicle = listed.vehicle
    route = [Timed(None), *untimed(vehicle, listed.steps)]
    entries = [listed.ends.get("start"), *listed.entries, listed.ends.get("end")]
    departures = [vehicle.shift[0] if vehicle.shift else 0.0] * len(route)
    has_traffic = request.matrices[vehicle.profile].traffic is not None
    for _ in range(_ROUNDS_UNDER_TRAFFIC if has_traffic else 1):
        legs = [drive(request, vehicle, *each) for each in zip(route, departures, strict=True)]
        if inf in legs:
            raise InputError(f"{vehicle.name}: there is no road between two of its steps")
        visits = [
            SoftVisit(
                _windows(vehicle, route, k),
                _forced(entries[k]),
                step.setup + step.service,
                None if isinstance(step.what, Rest) else legs[k],
            )
            for k, step in enumerate(route)
        ]
        if (starts := least_violating_starts(visits)) is None:
            raise InputError(f"{vehicle.name}: no times fit the service times that its steps force")
        route = list(_laid_out(route, legs, starts))
        departures = [starts[0], *(step.end for step in route[:-1])]
    return route


def _windows(vehicle: Carrier, route: Sequence[Timed], position: int) -> Sequence[Window]:
    if what := route[position].what:
        return what.windows or [(0, inf)]
    opens, closes = vehicle.shift or (0, inf)
    return [(opens, inf)] if position == 0 else [(0, closes)]


def _forced(entry: Fields | None) -> Window:
    if entry is None:
        return 0, inf
    at, after, before = (entry.limit(f"service_{key}") for key in ("at", "after", "before"))
    return max(at or 0, after or 0), min(inf if each is None else each for each in (at, before))


def _laid_out(
    route: Sequence[Timed], legs: Sequence[float], starts: Sequence[float]
) -> Iterator[Timed]:
    """The vehicle drives on as soon as it is free, and stops for a break when that starts."""
    free, driven = starts[0], 0.0
    for step, leg, start in zip(route, legs, starts, strict=True):
        is_rest = isinstance(step.what, Rest)
        share = min(driven + max(start - free, 0) / leg, 1.0) if is_rest and leg else 1.0
        arrival = free + leg * (share - driven)
        times = {"driving": arrival - free, "arrival": arrival, "waiting": max(start - arrival, 0)}
        yield (step := step._replace(before=driven, share=share, **times))  # type: ignore[arg-type]
        free, driven = step.end, share if is_rest else 0.0


def _judged(request: VroomRequest, vehicle: Carrier, route: Sequence[Timed]) -> Json:
    result, tasks = route_entry(request, vehicle, route), 0
    positions = {id(step.what): k for k, step in enumerate(route)}
    for position, (step, entry) in enumerate(zip(route, result["steps"], strict=True)):
        tasks += isinstance(step.what, VroomTask)
        causes = list(_limits(vehicle, step, entry, tasks))
        if order := request.order_of(step.what):
            causes += ["skills"] * (not vehicle.skills.issuperset(order.skills))
            halves = [positions.get(id(task), -1) for task in order.tasks]
            causes += ["precedence"] * (-1 in halves or halves[0] > halves[-1])
        entry["violations"] = [{"cause": cause} for cause in causes]
        entry["violations"] += _mistimed(whole(step.start), _windows(vehicle, route, position))
    result["violations"] = _merged(result["steps"])
    if any(id(rest) not in positions for rest in vehicle.breaks):
        result["violations"].append({"cause": "missing_break"})
    return result


def _limits(vehicle: Carrier, step: Timed, entry: Json, tasks: int) -> Iterator[str]:
    """The limits of the vehicle or the break that are passed at a step."""
    if np.greater(entry.get("load", ()), vehicle.capacity).any():
        yield "load"
    if isinstance(step.what, Rest) and step.what.max_load:
        yield from ["max_load"] * bool(np.greater(entry["load"], step.what.max_load).any())
    counts = {
        "max_tasks": (tasks * isinstance(step.what, VroomTask), vehicle.max_tasks),
        "max_travel_time": (entry["duration"], vehicle.max_travel_time),
        "max_distance": (entry.get("distance", 0), vehicle.max_distance),
    }
    yield from (cause for cause, (used, most) in counts.items() if most is not None and used > most)


def _mistimed(start: int, windows: Sequence[Window]) -> list[Json]:
    """How early or late a start is for its nearest window."""
    offset = min((start - min(max(start, opens), end) for opens, end in windows), key=abs)
    cause = "delay" if offset > 0 else "lead_time"
    return [{"cause": cause, "duration": int(abs(offset))}] if offset else []


def _merged(entries: Sequence[Json]) -> list[Json]:
    """One violation for each cause among those of the entries, with the sum of their durations."""
    merged: dict[str, Json] = {}
    for violation in (each for entry in entries for each in entry["violations"]):
        total = merged.setdefault(violation["cause"], {"cause": violation["cause"]})
        if "duration" in violation:
            total["duration"] = total.get("duration", 0) + violation["duration"]
    return list(merged.values())
