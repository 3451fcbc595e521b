"""Puts stops that have their times already before the checker's rules, without timing them again.

That gives the cost of a tour that is partly past, the rules that it breaks, and how much of the
vehicle's limits it has used up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf, isclose
from typing import NamedTuple

from tdvrp.checker.rules.waits import waits
from tdvrp.checker.timing.timeline import Timeline, Timing
from tdvrp.checker.timing.visits import Driver, Leg, Visit
from tdvrp.day.places import Places
from tdvrp.model.plan import Stop
from tdvrp.model.problem import ANY_TIME, ANYWHERE, Break, Item, Problem, Step, Vehicle, Window
from tdvrp.model.rules.breaks import counts_for, is_moved, openings, stretches


class Totals(NamedTuple):
    """Totals from a tour's start. `stops` counts pickups and deliveries."""

    duration: float
    paid: float
    driving: float
    km: float
    stops: int
    reloads: int
    longest_wait: float


@dataclass(frozen=True)
class Ledger:
    """Reads stops in the terms of a problem, whose items have these `indices`."""

    problem: Problem
    places: Places
    indices: Mapping[str, int]

    def timeline(self, vehicle: Vehicle, stops: Sequence[Stop]) -> Timeline:
        """Return the stops as the checker's visits. The tour may have begun at any time."""
        shift, breaks = (-inf, vehicle.shift[1]), self._breaks_on_duty(vehicle, stops)
        driver = Driver(self.problem, replace(vehicle, depart="best", shift=shift, breaks=breaks))
        rows: list[tuple[Visit, Timing]] = []
        origin, left, taken = stops[0], stops[0].arrival, set[int]()
        began = stops[0].arrival  # later by any wait at home, which is no time on duty
        for stop in stops:
            began += (stop.unpaid or 0.0) * (stop.outcome == "unloaded")
            visit, leg = self._visit(vehicle, stop, taken, began), Leg()
            if not stop.during and origin.location in self.places and stop.location in self.places:
                leg = driver.leg(self.places[origin.location], self.places[stop.location])
            window = _window_of(visit, stop, began)
            toll = leg.toll.at(origin.departure, self.problem.tolerance)
            driving = max(stop.arrival - left - leg.parking, 0.0)
            times = stop.arrival, stop.start, stop.departure
            timing = Timing(*times, window, stop.km or 0.0, toll, driving)
            # The checker lists a break before the service that it interrupts.
            rows.insert(len(rows) - (stop.during == "service"), (visit, timing))
            origin, left = origin if stop.during else stop, max(left, stop.departure)
        if moved := {visit.step.index for visit, _ in rows if visit.step.moved}:
            # Such a break stays taken, also if the tour has since grown into its window.
            breaks = [replace(r, after=inf) if k in moved else r for k, r in enumerate(breaks)]
            driver = Driver(self.problem, replace(driver.vehicle, breaks=breaks))
        return Timeline(driver, [visit for visit, _ in rows], [timing for _, timing in rows])

    def _breaks_on_duty(self, vehicle: Vehicle, stops: Sequence[Stop]) -> Sequence[Break]:
        """Return the breaks, of which none falls due at home or in a window that closed there."""
        if not (at_home := [stop for stop in stops if stop.outcome == "unloaded"]):
            return vehicle.breaks
        off = sum(stop.unpaid or 0.0 for stop in at_home)
        left = at_home[-1].departure + self.problem.tolerance
        afters = [
            (r.after and r.after + off) if r.window[1] > left else inf for r in vehicle.breaks
        ]
        pairs = zip(vehicle.breaks, afters, strict=True)
        return [rest if rest.repeats else replace(rest, after=after) for rest, after in pairs]

    def _visit(self, vehicle: Vehicle, stop: Stop, taken: set[int], start: float) -> Visit:
        place = self.places.get(stop.location, ANYWHERE)
        if stop.action == "break":
            index, rest = _break_of(vehicle, stop, taken, start, self.problem.hour)
            taken.add(index)
            return Visit(Step("break", index, moved=is_moved(rest, stop.window)), place, rest=rest)
        if stop.unpaid:  # a wait at home, which counts for any repeating break that it outlasts
            rest = Break(stop.unpaid, after_work=stop.unpaid, paid=False)
            return Visit(Step(stop.action, -1), place, rest=rest)
        if stop.item is None:
            return Visit(Step(stop.action), place)
        index = self.indices.get(stop.item, -1)
        item = self.problem.items[index] if index >= 0 else Item(stop.item)
        return Visit(Step(stop.action, index), place, item=item)


def usage_of(line: Timeline) -> Totals:
    """Return the totals until the last visit is left."""
    unpaid = sum(t.departure - t.start for v, t in line.rows() if v.rest and not v.rest.paid)
    return Totals(
        duration=line.end - line.start,
        paid=line.end - line.start - unpaid,
        driving=sum(timing.driving for timing in line.timings),
        km=sum(timing.km for timing in line.timings),
        stops=sum(visit.item is not None for visit in line.visits),
        reloads=sum(visit.step.action == "reload" for visit in line.visits),
        longest_wait=max((wait.length for wait in waits(line)), default=0.0),
    )


def since_break(line: Timeline, rule: Break) -> tuple[float, float]:
    """The driving and the work since a break was taken that counts for this repeating one."""
    rests = [k for k, v in enumerate(line.visits) if v.rest and counts_for(v.rest, rule)]
    since = line.timings[rests[-1]].departure if rests else line.start
    later = list(line.rows())[rests[-1] + 1 if rests else 0 :]
    rested = sum(visit.rest.duration for visit, _ in later if visit.rest)
    return sum(timing.driving for _, timing in later), max(line.end - since - rested, 0.0)


def _window_of(visit: Visit, stop: Stop, start: float) -> Window | None:
    """Return the window that holds for a stop of a tour that began at `start`."""
    if not (visit.rest and stop.window):
        return stop.window
    if visit.step.moved:
        return start, start + visit.rest.after
    opens = stop.window[0]
    return min(openings(visit.rest), key=lambda window: abs(window[0] - opens))


def _break_of(
    vehicle: Vehicle, stop: Stop, taken: set[int], start: float, hour: float
) -> tuple[int, Break]:
    """Which of the vehicle's breaks a stop is, or -1, and that break as it was really taken."""
    lasted, (opens, closes) = stop.departure - stop.start, stop.window or (0.0, 0.0)
    misfits = [
        (abs(window[0] - opens), abs(window[1] - closes), abs(rest.duration - lasted), index)
        for index, rest in enumerate(vehicle.breaks)
        if rest.repeats == (stop.window is None) and (rest.repeats or index not in taken)
        for window in ([(0.0, 0.0)] if rest.repeats else openings(rest))
    ]
    misfits += [
        (0.0, abs(start + rest.after - closes), abs(rest.duration - lasted), index)
        for index, since, until in stretches(vehicle.breaks, hour)
        for rest in [vehicle.breaks[index]]
        if index not in taken and is_moved(rest, stop.window)
        if since <= closes and opens <= until
    ]
    index = min(misfits)[-1] if misfits else -1
    rest = vehicle.breaks[index] if misfits else Break(lasted, stop.window or ANY_TIME)
    duration = rest.duration if isclose(lasted, rest.duration, abs_tol=1e-6) else lasted
    return index, replace(rest, duration=duration, paid=stop.unpaid is None)
