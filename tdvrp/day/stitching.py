"""Joins a plan for the remaining problem to the past, and so makes a plan for the whole day.

Each vehicle keeps its name and its tour's number. A tour that is given up stays in the list without
any stop if later tours need it to keep their numbers.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from tdvrp.checker.rules.plan.visits import with_further_vehicles
from tdvrp.checker.rules.register import joint_faults
from tdvrp.checker.timing.charging import with_levels
from tdvrp.checker.timing.schedule import judge
from tdvrp.day import forced
from tdvrp.day.changes import changes_between
from tdvrp.day.fleet import Member, drivers_of
from tdvrp.day.past.cutting import Past
from tdvrp.day.past.ledger import Ledger
from tdvrp.day.past.stops import Task, at_home, last_visit, moment
from tdvrp.day.remaining.reduction import Reduction
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.plan import Log, Plan, Stop, Tour, Unserved
from tdvrp.model.problem import Vehicle
from tdvrp.model.rules.breaks import openings
from tdvrp.model.shares.cutting import cut, has_splits, share_of, shares_of
from tdvrp.model.wording import clock, place_id


@dataclass(frozen=True)
class Stitcher:
    """Makes whole plans for one day. Without `tells_changes`, nobody knows the earlier tours."""

    ledger: Ledger
    log: Log
    time: float | None
    members: Sequence[Member]
    reduction: Reduction
    tells_changes: bool = True
    forced_before: Sequence[str] = ()

    @property
    def now(self) -> float:
        return -inf if self.time is None else self.time

    def whole(self, plan: Plan) -> Plan:
        """Return the whole day, for a `plan` of the remaining problem."""
        return (
            self._as_cut(plan)._whole(plan)
            if has_splits(self.reduction.problem)
            else self._whole(plan)
        )

    def _as_cut(self, plan: Plan) -> "Stitcher":
        """Return the stitcher whose ledger has the parts into which a plan cuts what is left."""
        free = {item.id for item in self.reduction.problem.items if item.part and item.group}
        settled = (
            item.id for item in self.ledger.problem.items if item.part and item.id not in free
        )
        problem = cut(self.ledger.problem, shares_of(plan) | dict.fromkeys(settled))
        indices = {item.id: index for index, item in enumerate(problem.items)}
        return replace(self, ledger=replace(self.ledger, problem=problem, indices=indices))

    def _whole(self, plan: Plan) -> Plan:
        problem = self.ledger.problem
        rows = drivers_of(problem, self.members, plan.tours)
        rows = [(m, future) for m, future in rows if m.number or future or self._matters(m)]
        while rows and rows[-1][1] is None and not self._matters(rows[-1][0]):
            rows.pop()
        earlier = self.log.tours
        owners = _owners(earlier)
        tours, broken_rules, names = [], [], {}
        for number, (member, future) in enumerate(rows, 1):
            tour, faults = self.tour(member, future)
            moved = {s.item for s in tour.stops if s.item and owners.get(s.item, number) != number}
            tour = replace(tour, delay=member.delay or None)
            cost = self.log.change_cost * len(moved & _items(future)) if future else 0.0
            if self.log.amends and member.tour:
                cost += member.tour.costs.get("changes", 0.0)
            tours.append(_charged(tour, cost))
            broken_rules += [f"Tour {number} ({member.label}): {fault}." for fault in faults]
            if future is not None:
                position = next(k for k, each in enumerate(plan.tours, 1) if each is future)
                names[f"{position} ({future.name or future.vehicle})"] = (
                    f"{number} ({member.label})"
                )
        unserved = list(self._unserved(plan, tours, names))
        tours = with_further_vehicles(problem, tours)
        broken_rules += joint_faults(problem, tours)
        return Plan(
            cost=float(sum(t.cost for t in tours) + sum(u.penalty or 0.0 for u in unserved)),
            tours=tours,
            unserved=unserved,
            violations=[
                self.reduction.glossary.translated(sentence, names) for sentence in plan.violations
            ],
            now=self.time,
            forced=[*broken_rules, *forced.split_groups(problem, tours, unserved)],
            changes=changes_between(problem, earlier, tours) if self.tells_changes else [],
            log=self.log,
        )

    def _matters(self, member: Member) -> bool:
        """Whether the next replan must know of the member even if it gets no further work."""
        return bool(member.past or member.broken or self._hold(member))

    def tour(self, member: Member, future: Tour | None) -> tuple[Tour, list[str]]:
        """Return the member's whole tour with this future, and the rules that it breaks."""
        past = member.past
        if future is not None:
            stops = self._driven(member, future)
        elif past is None or _is_idle(past.stops):
            return self._idle(member), []
        elif past.last.action == "end":
            stops = list(past.stops)
        else:  # only in a plan that the checker rejects
            stops = [*past.stops, replace(past.last, action="end")]
        stops = with_levels(self.ledger.problem, member.vehicle, stops)
        schedule = judge(self.ledger.timeline(member.vehicle, stops))
        km = None if stops[0].km is None else sum(stop.km or 0.0 for stop in stops)
        tour = Tour(member.vehicle.id, stops, schedule.cost, schedule.costs, km, member.name)
        faults = list(schedule.faults)
        if self.ledger.problem.rules:
            tour, broken = self.reduction.whole.judged(tour)
            faults += broken
        if member.broken:  # the breakdown excuses what it has cut short
            faults = [f for f in faults if any(t.endswith(f"): {f}.") for t in self.forced_before)]
        return tour, [*faults, *forced.of_cargo(member.vehicle, stops, self.ledger)]

    def _driven(self, member: Member, future: Tour) -> list[Stop]:
        stops = [_with_true_window(member.vehicle, stop) for stop in future.stops]
        loaded = self.reduction.loaded.get(future.vehicle)
        if waited := self.reduction.waited.get(future.vehicle):
            home = at_home(waited.last, max(waited.last.departure, stops[0].departure))
            return [*waited.stops[:-1], home, *_ahead(waited, stops[1:], ())]
        if past := member.past:
            return self._joined(past, _ahead(past, stops[1:], loaded.opening if loaded else ()))
        return [replace(stops[0], **self._hold(member)), *stops[1:]]

    def _hold(self, member: Member) -> dict[str, Any]:
        """Return the fields by which a tour's start remembers a later time or another place."""
        if member.past or member.kind is None:
            return {}
        kind = member.vehicle
        if member.id not in self.reduction.vehicles:
            is_put_off = member.held or member.news.delay or member.news.free_at is not None
            too_late = kind.shift[1] + moment(self.ledger.problem.hour)
            return {"window": (too_late, too_late)} if is_put_off and not member.broken else {}
        vehicle = self.reduction.problem.vehicles[self.reduction.vehicles[member.id]]
        if vehicle.start == kind.start and vehicle.shift[0] <= max(kind.shift[0], self.now):
            return {}
        location = place_id(self.ledger.problem, vehicle.start)
        point = self.ledger.places.point_of(location)
        return {"window": vehicle.shift, "location": location, "parked_at": point}

    def _joined(self, past: Past, ahead: list[Stop]) -> list[Stop]:
        """Return past and future as one tour, without a position that its neighbours make idle."""
        *made, position = past.stops
        before, first, margin = last_visit(made), ahead[0], moment(self.ledger.problem.hour)
        held_up = position.departure > max(position.arrival, self.now) + margin
        if past.committed and not held_up and first.location == position.location:
            first = replace(first, arrival=position.arrival, km=position.km, path=position.path)
            return [*made, first, *ahead[1:]]
        if position.location == before.location and position.departure <= before.departure + margin:
            return [*made, *ahead]
        return [*past.stops, *ahead]

    def _idle(self, member: Member) -> Tour:
        """Return a tour without stops, which holds a number or says that the vehicle is broken."""
        if member.kind is None:
            assert member.tour is not None
            vehicle, location, time = member.tour.vehicle, None, member.tour.stops[0].arrival
        else:
            vehicle, time = member.kind.id, max(member.kind.shift[0], self.now)
            location = place_id(self.ledger.problem, member.kind.start)
        load = dict.fromkeys(member.kind.capacity if member.kind else (), 0.0)
        km = None if self.ledger.problem.travel.distances is None else 0.0
        start = Stop("start", None, location, time, time, time, load=load, km=km)
        end = replace(start, action="end", outcome="broken" if member.broken else None)
        start = replace(start, **self._hold(member))
        return Tour(vehicle, [start, end], 0.0, {}, name=member.name)

    def _unserved(
        self, plan: Plan, tours: Sequence[Tour], names: Mapping[str, str]
    ) -> Iterator[Unserved]:
        problem, progress = self.ledger.problem, self.reduction.progress
        entries = {entry.item: entry for entry in plan.unserved}
        linked = {problem.items[step.index].id for step in linked_steps(problem)}
        visited = {stop.item for tour in tours for stop in tour.stops}
        failures = {s.item: s for tour in tours for s in tour.stops if s.outcome == "failed"}
        delivered = {s.item for tour in tours for s in tour.stops if s.action == "delivery"}
        for item in problem.items:
            if entry := entries.get(item.id):
                stranded = "It is in a broken vehicle. " * (item.id in progress.stranded)
                reason = self.reduction.glossary.reason(item, entry.reason, names)
                owed = problem.groups.get(item.group or "") in ("all_or_none", "visits", "shares")
                owed |= item.id in linked and entry.penalty is None
                yield replace(
                    entry,
                    reason=reason if reason.startswith(stranded[:-2]) else stranded + reason,
                    penalty=item.penalty if owed else entry.penalty,
                )
            elif stop := failures.get(item.id):
                reason = f"Its {stop.action} at {clock(problem, stop.start)} failed."
                yield Unserved(item.id, reason, "failed", item.penalty, share_of(item))
            elif item.delivery is not None and item.id in visited and item.id not in delivered:
                reason = "It was picked up, but its tour ended without delivering it."
                yield Unserved(item.id, reason, "failed", item.penalty, share_of(item))


def _charged(tour: Tour, cost: float) -> Tour:
    """Return the tour with the cost of the items that have changed to it."""
    if not cost:
        return tour
    return replace(tour, cost=tour.cost + cost, costs={**tour.costs, "changes": cost})


def _ahead(past: Past, stops: Sequence[Stop], opening: Sequence[Task]) -> list[Stop]:
    """Return the stops of a remaining tour that are real, none of them before the past's end."""
    free, ahead, unstated = past.last.departure, [], set(opening)
    for stop in stops:
        if stop.item and (stop.action, stop.item) in unstated:
            unstated.remove((stop.action, stop.item))
            continue
        arrival, start, departure = (
            max(t, free) for t in (stop.arrival, stop.start, stop.departure)
        )
        load = past.last.load if unstated else stop.load
        ahead.append(replace(stop, arrival=arrival, start=start, departure=departure, load=load))
    return ahead


def _with_true_window(vehicle: Vehicle, stop: Stop) -> Stop:
    """Return a break with its own window, which the remaining problem may have kept open longer."""
    if stop.action != "break" or stop.window is None:
        return stop
    opens, closes = stop.window
    own = (window for rest in vehicle.breaks for window in openings(rest))
    windows = [window for window in own if window[0] == opens and window[1] <= closes]
    window = max(map(tuple, windows), default=stop.window)
    return replace(stop, window=(opens, window[1]), slack=window[1] - stop.start)


def _is_idle(stops: Sequence[Stop]) -> bool:
    return len(stops) == 2 and stops[0].arrival == stops[1].departure and not stops[0].loaded


def _items(tour: Tour) -> set[str]:
    return {stop.item for stop in tour.stops if stop.item}


def _owners(tours: Sequence[Tour]) -> dict[str, int]:
    """Return the number of the tour that visits each item last."""
    visits = [(s.start, s.item, k) for k, t in enumerate(tours, 1) for s in t.stops if s.item]
    return {item: number for _, item, number in sorted(visits)}
