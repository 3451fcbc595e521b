"""Where docks can run short, and the times for which vehicles outside a problem hold them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import NamedTuple
from weakref import WeakKeyDictionary

from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.problem import Problem, Step

_known: WeakKeyDictionary[Problem, Mapping[int, int]] = WeakKeyDictionary()


class Stay(NamedTuple):
    """The time for which one vehicle takes a dock at a place."""

    place: int
    begins: float
    ends: float


def scarce_docks(problem: Problem) -> Mapping[int, int]:
    """Return the number of docks by place, where more vehicles than that may need one."""
    if problem not in _known:
        docks = {k: each.docks for k, each in enumerate(problem.locations) if each.docks}
        users = _most_users(problem, docks) if docks else {}
        _known[problem] = {
            place: count
            for place, count in docks.items()
            if users[place] > count or problem.locations[place].booked is not None
        }
    return _known[problem]


def docked_ids(problem: Problem) -> set[str | None]:
    """Return the ids of the locations with `scarce_docks`."""
    return {problem.locations[place].id for place in scarce_docks(problem)}


def _most_users(problem: Problem, places: Iterable[int]) -> Mapping[int, float]:
    users: dict[int | None, float] = defaultdict(float)
    for vehicle in problem.vehicles:
        count = inf if vehicle.count is None else vehicle.count
        users[vehicle.start if vehicle.loading else None] += count
        users[vehicle.reload.at if vehicle.reload and vehicle.reload.duration else None] += count
    stops = Counter(place for item in problem.items for place in (item.pickup, item.delivery))
    fleet = sum(inf if vehicle.count is None else vehicle.count for vehicle in problem.vehicles)
    return {place: min(users[place] + stops[place], fleet) for place in places}


def with_booked(problem: Problem, stays: Iterable[Stay]) -> Problem:
    """Return the problem in which vehicles outside it hold docks for these stays too."""
    times = defaultdict(list)
    for place, begins, ends in stays:
        times[place].append((begins, ends))
    if not times:
        return problem
    locations = list(problem.locations)
    for place, own in times.items():
        locations[place] = replace(
            locations[place], booked=[*(locations[place].booked or ()), *own]
        )
    return replace(problem, locations=locations)


def without_dock_pins(problem: Problem, steps: Sequence[Step]) -> Sequence[Step]:
    """Return the steps without the pins that they have only for the sake of docks."""
    if not scarce_docks(problem):
        return steps
    bare, linked = (Step(step.action, step.index) for step in steps), linked_steps(problem)
    return [b if s.is_pinned and b not in linked else s for s, b in zip(steps, bare, strict=True)]


def booked_stays(problem: Problem) -> list[Stay]:
    """Return the stays of the vehicles outside the problem."""
    places = scarce_docks(problem)
    return [Stay(k, *time) for k in places for time in problem.locations[k].booked or ()]
