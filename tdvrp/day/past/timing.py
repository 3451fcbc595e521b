"""Times the stops that follow a report, for a driver who keeps to the order of the plan.

No stop that is only assumed starts earlier than it was planned.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

from tdvrp.checker.timing.visits import Driver
from tdvrp.day.past.stops import left_by, moment
from tdvrp.day.places import Places
from tdvrp.model.plan import Stop
from tdvrp.model.problem import Step


class Call(NamedTuple):
    """A `stop`, the stop `before` it in the plan, and the breaks in its leg and in its service."""

    stop: Stop
    before: Stop | None = None
    on_the_way: Sequence[Stop] = ()
    within: Sequence[Stop] = ()

    @property
    def stops(self) -> list[Stop]:
        """All its stops, as a tour lists them."""
        return [*self.on_the_way, self.stop, *self.within]


def calls_of(stops: Sequence[Stop]) -> list[Call]:
    """Return the stops with each interruption joined to the stop that it belongs to."""
    calls: list[Call] = []
    on_the_way: list[Stop] = []
    for stop in stops:
        if stop.during == "driving":
            on_the_way.append(stop)
        elif stop.during and calls:
            calls[-1] = calls[-1]._replace(within=(*calls[-1].within, stop))
        else:
            calls.append(Call(stop, calls[-1].stop if calls else None, on_the_way))
            on_the_way = []
    return calls


@dataclass(frozen=True)
class Timer:
    """Times one vehicle's stops. `indices` has the index of each item of the driver's problem."""

    driver: Driver
    places: Places
    indices: Mapping[str, int]

    def drive(self, origin: str | None, place: str | None, departure: float) -> float | None:
        """Return how long a leg takes with its parking, or None if a place or a road is unknown."""
        if origin not in self.places or place not in self.places:
            return None
        leg = self.driver.leg(self.places[origin], self.places[place])
        arrival = leg.curve.at(departure, self.driver.problem.tolerance)
        return arrival + leg.parking - departure if arrival < inf else None

    def km(self, origin: Stop, place: str | None) -> float | None:
        """Return the length of the leg from a stop, or None if the problem has no distances."""
        if self.driver.travel.distances is None:
            return None
        if origin.location not in self.places or place not in self.places:
            return 0.0
        leg = self.driver.leg(self.places[origin.location], self.places[place])
        return leg.km.at(origin.departure)

    def service(self, action: str, name: str | None) -> float:
        """Return how long the problem says that a service takes, or 0 if it has none such."""
        index = self.indices.get(name or "")
        if index is None or getattr(self.driver.problem.items[index], action) is None:
            return 0.0
        return self.driver.service(Step(action, index)).duration  # type: ignore[arg-type]

    def followed(self, past: Sequence[Stop], calls: Sequence[Call]) -> list[Stop]:
        """Return the stops `past`, and then these calls as they follow from them."""
        stops = list(past)
        for call in calls:
            stops += self.after(next(s for s in reversed(stops) if not s.during), call).stops
        return stops

    def after(self, last: Stop, call: Call) -> Call:
        """Return the call as it is made after the stop `last`."""
        stop, before = call.stop, call.before
        if before and (before.location, before.departure) == (last.location, last.departure):
            return call
        if stop.action == "break" and before and stop.location == before.location:
            stop = replace(stop, location=last.location, parked_at=last.parked_at)
        rested = sum(rest.departure - rest.start for rest in call.on_the_way)
        drive = self.drive(last.location, stop.location, last.departure)
        if drive is None:
            drive = max(stop.arrival - before.departure - rested, 0.0) if before else 0.0
        rests, left = [], last.departure
        for rest in call.on_the_way:
            rests.append(_shifted(rest, left + (rest.into or 0.0) * drive - rest.start))
            left += rest.departure - rest.start
        is_free = stop.action in ("end", "position")
        shift = left + drive - stop.start if is_free else max(left + drive - stop.start, 0.0)
        made = replace(_shifted(stop, shift), arrival=left + drive)
        if stop.action == "position":
            leaves = max(stop.departure, made.start)
            unpaid = leaves - made.start if stop.outcome == "unloaded" else None
            made = replace(made, departure=leaves, unpaid=unpaid or None)
        if before is None or before.location != last.location:
            made = replace(made, km=self.km(last, stop.location), path=())
        return Call(made, last, rests, [_shifted(rest, shift) for rest in call.within])

    def ending(self, last: Stop, call: Call, time: float) -> Call:
        """Return the call as it is made after `last`, if it is known to have ended at `time`."""
        planned, call = call.stop, self.after(last, call)
        stop, lasts = call.stop, planned.departure - planned.start
        if abs(stop.departure - time) < moment(self.driver.problem.hour):
            return call
        if stop.item is None:
            start = time
        else:
            soonest = max(stop.arrival, stop.window[0] if stop.window else -inf)
            start = max(min(time - lasts, stop.start), soonest)
            start = start if start < time else max(time - lasts, last.departure)
        made = replace(_shifted(stop, start - stop.start), arrival=min(stop.arrival, start))
        made = replace(made, departure=time)
        within = [_shifted(rest, start - stop.start) for rest in call.within]
        return Call(made, last, left_by(call.on_the_way, made.arrival), left_by(within, time))


def _shifted(stop: Stop, by: float) -> Stop:
    if not by:
        return stop
    start = stop.start + by
    slack = None if stop.slack is None or stop.window is None else stop.window[1] - start
    return replace(stop, arrival=start, start=start, departure=stop.departure + by, slack=slack)
