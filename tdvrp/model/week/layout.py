"""Lays a problem's vehicles and items out on its days. To do that again changes nothing.

Parts whose keys contradict each other stay as they are, for `validate` to refuse.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf, isfinite
from typing import TYPE_CHECKING, Any

from tdvrp.model.local_time import LocalTime
from tdvrp.model.parts.item import Item
from tdvrp.model.parts.named_vehicles import renamed, singled_out
from tdvrp.model.parts.units import Window
from tdvrp.model.parts.vehicle import Vehicle
from tdvrp.model.week.days import MAX_DAYS, VISITS, contradiction, days_of, visit_count
from tdvrp.model.week.drivers import limits_hours
from tdvrp.model.week.names import at_visit, on_day, split_day
from tdvrp.model.windows import ordered

if TYPE_CHECKING:
    from tdvrp.model.problem import Problem

MOST_NUMBERED = 100
"""Where vehicles must be told apart, so many of a type without `ids` get numbers."""
_NIGHT = 6  # hours: the least that lies between two days' services
_WINDOWS = ("pickup_window", "delivery_window")


class DatedWindows(tuple[Window, ...]):
    """Windows that lie on their days already, so that those of the first day do not repeat."""


def laid_out(problem: "Problem") -> dict[str, Any]:
    """Return the fields of a problem with `days` that differ once it is laid out."""
    if problem.days not in range(1, MAX_DAYS + 1):
        return {}
    vehicles, items = problem.vehicles, problem.items
    if not all(map(is_on_its_day, vehicles)):
        is_new = not any(map(is_on_its_day, vehicles))
        if is_new:
            every = any(item.same_vehicle for item in items) or _parts_drivers(problem)
            limited = [v.id for v in vehicles if limits_hours([v])]
            vehicles = [_numbered(v) if every or v.id in limited else v for v in vehicles]
        daily = (each for vehicle in vehicles for each in _on_each_day(problem, vehicle))
        vehicles = sorted(daily, key=lambda vehicle: vehicle.day or 0)
        if is_new:
            ends, second = day_ends(problem, vehicles), problem.hour / 3600
            items = [late_until(_with_daily_windows(problem, item), ends, second) for item in items]
    names, unreachable = names_by_day(vehicles), dict(problem.unreachable)
    groups: dict[str, str] = dict(problem.groups)
    visits = []
    for item in items:
        own = visits_of(renamed(item, names), problem.days)
        visits += own
        if len(own) > 1:
            groups[str(own[0].group)] = VISITS
        if len(own) > 1 and item.id in unreachable:
            unreachable |= dict.fromkeys((each.id for each in own), unreachable.pop(item.id))
    every = any(each.same_vehicle and each.visit for each in visits) or _parts_drivers(problem)
    fleet, items = singled_out(vehicles, visits, every or limits_hours(vehicles))
    fleet = _with_total_hours(fleet)
    return {"vehicles": fleet, "items": items, "groups": groups, "unreachable": unreachable}


def _parts_drivers(problem: "Problem") -> bool:
    """Whether some items must have different vehicles, and may be served on different days."""
    return any(link.apart and link.max >= _NIGHT * problem.hour for link in problem.links)


def is_on_its_day(vehicle: Vehicle) -> bool:
    """Whether a vehicle is laid out."""
    return vehicle.day is not None and split_day(vehicle.id)[1] == vehicle.day


def names_by_day(vehicles: Sequence[Vehicle]) -> dict[str, list[str]]:
    """Return the names that each type and each single vehicle has on its days."""
    names: dict[str, list[str]] = {}
    for vehicle in filter(is_on_its_day, vehicles):
        for name in dict.fromkeys((vehicle.id, *vehicle.ids)):
            names.setdefault(split_day(name)[0], []).append(name)
    return names


def visits_of(item: Item, days: int | None) -> list[Item]:
    """Return an item for each visit, with an equal share of the penalty; or else the item."""
    if item.visit is not None or (count := visit_count(item)) < 2 or contradiction(item, days):
        return [item]
    shared = replace(
        item, group=f"visits of {item.id}", penalty=item.penalty and item.penalty / count
    )
    return [replace(shared, id=at_visit(item.id, k), visit=k) for k in range(1, count + 1)]


def day_at(problem: "Problem", time: float) -> int:
    """Return the number of the day on which a time lies."""
    return int(LocalTime.of(problem).wall(time) // (24 * problem.hour)) + 1


def on_all_days(problem: "Problem", window: Window) -> list[Window]:
    """Return a window at the same clock times on each day."""
    own = day_at(problem, window[0]) if isfinite(window[0]) else 1
    return ordered(_later(problem, window, day - own) for day in range(1, (problem.days or 1) + 1))


def day_ends(problem: "Problem", vehicles: Sequence[Vehicle]) -> list[float]:
    """Return when each day ends: at midnight or with its shifts, but by the next day's first."""
    local, ends = LocalTime.of(problem), []
    for day in range(1, problem.days or 0):
        closes = [vehicle.shift[1] for vehicle in vehicles if vehicle.day == day]
        opens = [vehicle.shift[0] for vehicle in vehicles if (vehicle.day or 0) > day]
        ends.append(min([max([local.real(24 * problem.hour * day), *closes]), *opens]))
    return ends


def late_until(item: Item, ends: Sequence[float], second: float) -> Item:
    """Return the item with no lateness beyond a day's end, if a later day has a window too.

    Otherwise a vehicle that is early for today's window would count as late for yesterday's.
    """
    most = inf
    for windows in (ordered(getattr(item, key)) for key in _WINDOWS if item.max_late):
        for (_, closes), (opens, _) in pairwise(windows):
            between = (end for end in ends if closes <= end <= opens)
            most = min(most, max(next(between, inf) - second - closes, 0.0))
    return replace(item, max_late=most) if most < item.max_late else item


def _numbered(vehicle: Vehicle) -> Vehicle:
    if len(vehicle.ids) or vehicle.count not in range(2, MOST_NUMBERED + 1):
        return vehicle
    return replace(vehicle, ids=[f"{vehicle.id} {k + 1}" for k in range(vehicle.count or 0)])


def _with_total_hours(vehicles: Sequence[Vehicle]) -> Sequence[Vehicle]:
    """Let a `max_total_duration` that one row of a roster gives hold for the vehicle's others."""
    given = {split_day(v.id)[0]: v.max_total_duration for v in vehicles if limits_hours([v])}
    if not given:
        return vehicles
    return [
        each
        if limits_hours([each])
        else replace(each, max_total_duration=given.get(split_day(each.id)[0], inf))
        for each in vehicles
    ]


def _on_each_day(problem: "Problem", vehicle: Vehicle) -> Iterator[Vehicle]:
    """A shift on the first day holds on all its days, and a later one on that day alone."""
    if is_on_its_day(vehicle) or contradiction(vehicle, problem.days):
        yield vehicle
        return
    first, count = max(day_at(problem, vehicle.shift[0]), 1), problem.days or 0
    days = days_of(vehicle) or (range(1, count + 1) if first == 1 else [first])
    if first > 1 and (first > count or set(days) != {first}):
        yield vehicle
        return
    for day in set(map(int, days)):
        names = tuple(on_day(name, day) for name in vehicle.ids)
        moved = _moved(problem, vehicle, day - first)
        yield replace(moved, id=on_day(vehicle.id, day), ids=names, day=day, days=None)


def _moved(problem: "Problem", vehicle: Vehicle, days: int) -> Vehicle:
    """Return the vehicle with its shift, breaks and wages so many days later by the clock."""
    if not days:
        return vehicle
    breaks = [
        replace(
            rest,
            window=_later(problem, rest.window, days),
            windows=tuple(_later(problem, window, days) for window in rest.windows),
        )
        for rest in vehicle.breaks
    ]
    wages = [(_later(problem, (t, t), days)[0], rate) for t, rate in vehicle.extra_per_hour]
    shift = _later(problem, vehicle.shift, days)
    return replace(vehicle, shift=shift, breaks=breaks, extra_per_hour=wages)


def _with_daily_windows(problem: "Problem", item: Item) -> Item:
    """Repeat the windows that open on the first day and last a day at most."""
    day, changes = 24 * problem.hour, dict[str, Any]()
    for key in _WINDOWS:
        if not isinstance(windows := getattr(item, key), DatedWindows) and len(windows):
            daily = [(max(a, 0.0), b) for a, b in windows if a < day and 0 <= b <= max(a, 0) + day]
            later = (_later(problem, w, k) for w in daily for k in range(1, problem.days or 0))
            changes[key] = DatedWindows(ordered([*windows, *later]))
    return replace(item, **changes) if changes else item


def _later(problem: "Problem", window: Window, days: int) -> Window:
    local, span = LocalTime.of(problem), 24 * problem.hour * days
    opens, closes = (local.real(local.wall(t) + span) if isfinite(t) else t for t in window)
    return opens, closes
