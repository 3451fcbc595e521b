"""Small tools for stops that have their times already."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from tdvrp.model.plan import Stop, Tour

Task = tuple[str, str]
"""An action and its item's id, as in `Vehicle.first_stops`."""


def task_of(stop: Stop) -> Task:
    """Return what is done at a stop."""
    return stop.action, stop.item or ""


def moment(hour: float) -> float:
    """Return a millisecond: more than any rounding, and less than anything that matters."""
    return hour / 3_600_000


def last_visit(stops: Sequence[Stop]) -> Stop:
    """Return the last stop that is not a break within a leg or a service."""
    return next(stop for stop in reversed(stops) if not stop.during)


def at_time(stop: Stop, time: float) -> Stop:
    """Return the stop, as one that takes no time."""
    return replace(stop, arrival=time, start=time, departure=time)


def standing(past: Sequence[Stop], location: str | None, arrival: float, free: float) -> Stop:
    """Return a position that follows the stops `past`."""
    km = None if past[0].km is None else 0.0
    return Stop("position", None, location, arrival, arrival, free, load=past[-1].load, km=km)


def at_home(end: Stop, leaves: float) -> Stop:
    """Return a tour's end as the unpaid wait until the vehicle `leaves` again."""
    leaves = max(leaves, end.start)
    home = replace(end, action="position", outcome="unloaded")
    return replace(home, departure=leaves, unpaid=leaves - end.start or None)


def left_by(past: Sequence[Stop], time: float) -> list[Stop]:
    """Return the stops, cut short where they run beyond `time`."""
    return [
        stop
        if stop.departure <= time
        else replace(
            stop,
            arrival=min(stop.arrival, time),
            start=min(stop.start, time),
            departure=min(stop.departure, time),
            unpaid=stop.unpaid and min(stop.unpaid, max(time - stop.start, 0.0)),
        )
        for stop in past
        if stop.action != "break" or stop.start < time
    ]


def with_paths_of(known: Sequence[Tour], tours: Sequence[Tour]) -> list[Tour]:
    """Return the tours with the path of each leg that the `known` ones drive at the same time."""
    paths = {leg: stop.path for tour in known for leg, stop in legs_of(tour) if stop.path}
    if not paths:
        return list(tours)
    found = {id(stop): paths[leg] for tour in tours for leg, stop in legs_of(tour) if leg in paths}
    return [
        replace(t, stops=[replace(s, path=found[id(s)]) if id(s) in found else s for s in t.stops])
        for t in tours
    ]


def legs_of(tour: Tour) -> list[tuple[tuple[object, ...], Stop]]:
    """Return each leg as its vehicle, ends and departure, with the stop that it leads to."""
    pairs = pairwise(stop for stop in tour.stops if not stop.during)
    return [((tour.vehicle, a.location, b.location, round(a.departure)), b) for a, b in pairs]
