"""The range that a battery has along a tour, and how long a charge must take.

A charge plugs the vehicle in. It stays so, after the charge's own time, for as long as it reloads,
waits or takes a break at that place.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

from tdvrp.model.plan import Stop
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.rules.battery import range_at_start

if TYPE_CHECKING:
    from tdvrp.checker.timing.visits import Driver, Visit

_PLUGGED_IN = ("charge", "break", "reload", "position")


class Halt(NamedTuple):
    """What a battery needs to know of a stop. `km` is the length of the leg that leads there."""

    action: str
    place: object
    km: float
    start: float
    departure: float


class Level(NamedTuple):
    """The range on arrival at a stop, and what is added from there on if it is a charge."""

    range_km: float
    charged_km: float | None = None


def levels(problem: Problem, vehicle: Vehicle, halts: Sequence[Halt]) -> list[Level]:
    """Return a level for each halt. A break within a service may stand before it or after it."""
    battery, found = vehicle.battery, list[Level]()
    assert battery is not None
    left, rate = range_at_start(vehicle), (battery.km_per_hour or 0.0) / problem.hour
    work = [h.start if h.action in ("pickup", "delivery") else float("inf") for h in halts]
    next_work = [*accumulate(work[::-1], min)][::-1]
    charge, since = None, 0.0  # the position of the charge that goes on, and how far it is counted
    for position, halt in enumerate(halts):
        if charge is not None and (halt.km or halt.place != halts[charge].place):
            charge = None
        left -= halt.km
        found.append(Level(left, 0.0 if halt.action == "charge" else None))
        if halt.action == "charge":
            charge, since = position, halt.start
        if charge is not None:
            until = max(min(halt.departure, next_work[position]), since)
            gain = min((until - since) * rate, max(battery.km - left, 0.0))
            left, since = left + gain, until
            found[charge] = Level(found[charge].range_km, (found[charge].charged_km or 0.0) + gain)
        if halt.action not in _PLUGGED_IN:
            charge = None
    return found


def with_levels(problem: Problem, vehicle: Vehicle, stops: list[Stop]) -> list[Stop]:
    """Return a tour's stops with their ranges and charges. An interruption has neither."""
    if vehicle.battery is None:
        return stops
    halts = [Halt(s.action, s.location, s.km or 0.0, s.start, s.departure) for s in stops]
    pairs = zip(stops, levels(problem, vehicle, halts), strict=True)
    return [stop if stop.during else replace(stop, **level._asdict()) for stop, level in pairs]


def drained_after(problem: Problem, vehicle: Vehicle, stops: Sequence[Stop]) -> float:
    """Return the km that a battery lacks of being full when the last of these stops is left."""
    if vehicle.battery is None:
        return 0.0
    gone = replace(stops[-1], action="end", km=0.0, location=None, during=None)
    return vehicle.battery.km - (with_levels(problem, vehicle, [*stops, gone])[-1].range_km or 0.0)


def with_charging_times(driver: "Driver", visits: list["Visit"]) -> list["Visit"]:
    """Return the visits, in which each charge that states no time takes the least that it needs.

    A leg counts at its longest, if that depends on the time of day.
    """
    battery, hour = driver.vehicle.battery, driver.problem.hour
    charges = [k for k, visit in enumerate(visits) if visit.step.action == "charge"]
    if battery is None or all(visits[k].step.lasts is not None for k in charges):
        return visits
    driven = [*accumulate(max(visit.leg.km.values) for visit in visits)]
    left, pace = range_at_start(driver.vehicle), hour / (battery.km_per_hour or 1.0)
    for before, k, after in zip([0, *charges], charges, [*charges[1:], -1], strict=False):
        left -= driven[k] - driven[before]
        needed = min(battery.reserve_km + driven[after] - driven[k], battery.km)
        shared = visits[k].duration + _stay_after(visits, k)
        if visits[k].step.lasts is None:
            own = max(((battery.km if battery.fill else needed) - left) * pace - shared, 0.0)
            visits[k], shared = visits[k]._replace(duration=visits[k].duration + own), shared + own
        left = min(left + shared / pace, battery.km)
    return visits


def _stay_after(visits: Sequence["Visit"], position: int) -> float:
    """Return how long the breaks and reloads take that follow a charge at its place."""
    total = 0.0
    for visit in visits[position + 1 :]:
        is_there = visit.place == visits[position].place and (
            visit.step.ahead or not visit.step.into
        )
        if not is_there or visit.step.action not in ("break", "reload"):
            break
        total += visit.duration
    return total
