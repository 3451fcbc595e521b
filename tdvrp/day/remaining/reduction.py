"""Builds the remaining problem from the vehicles' records."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.routes import surviving
from tdvrp.day.fleet import Member
from tdvrp.day.past.ledger import Ledger, usage_of
from tdvrp.day.past.record import Record
from tdvrp.day.remaining import vehicles
from tdvrp.day.remaining.cargo import Loaded, load, tasks_of
from tdvrp.day.remaining.items import Orders, progress_of
from tdvrp.day.remaining.obligations import Secured, secure
from tdvrp.day.remaining.routes import carry_on, lock_and_secure
from tdvrp.day.remaining.terms import Terms
from tdvrp.errors import InputError
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Vehicle
from tdvrp.model.status import Status
from tdvrp.model.wording import clock


class Reduction:
    """The remaining `problem`, and what is needed to join a plan for it to the records.

    These go by a remaining vehicle's id: `loaded` for those under way, `waited` for the record of
    those that may go out again, and `routes` for a feasible route of those with locked stops.
    `far` says why a location is out of reach, and `notes` which limits had to be stretched.
    """

    def __init__(
        self, ledger: Ledger, status: Status, members: Sequence[Member], far: Mapping[str, str]
    ) -> None:
        self._ledger, self._status, self._members = ledger, status, members
        self._now = -inf if status.now is None else status.now
        self.loaded: dict[str, Loaded] = {}
        self.waited: dict[str, Record] = {}
        self.routes: dict[str, Route] = {}
        self.notes: list[str] = []
        self.progress = progress_of(members)
        self.problem = self._build(far)
        self.vehicles = {vehicle.id: k for k, vehicle in enumerate(self.problem.vehicles)}
        barred = self.problem.unreachable
        self.items = {i.id: k for k, i in enumerate(self.problem.items) if i.id not in barred}
        for member in members:
            self._secure(member)

    def _build(self, far: Mapping[str, str]) -> Problem:
        whole = self._ledger.problem
        fleet = {kind.id: self._vehicles_of(kind) for kind in whole.vehicles}
        aboard = {item.id: item for loaded in self.loaded.values() for item in loaded.due}
        orders = Orders(whole, self.progress, aboard)
        orders.hand_over(self._ledger.places, self._now, far)
        orders.keep(self._status, self._members)
        heading = [(m, m.record.ahead) for m in self._members if m.record and m.record.committed]
        orders.settle_groups(
            {s.item: m for m, ahead in heading for s in ahead[:1] if s.item in orders.items}
        )
        ids = {kind: [vehicle.id for vehicle in each] for kind, each in fleet.items()}
        self.terms = Terms(ids, self._status.change_cost, *self._prices())
        orders.assign(self.terms)
        fillers = [item for loaded in self.loaded.values() for item in loaded.fillers]
        idle = replace(whole.vehicles[0], count=0, ids=(), first_stops=())
        remaining = [
            replace(v, first_stops=[s for s in v.first_stops if self._may_lock(v, s[1], orders)])
            for each in fleet.values()
            for v in each
        ]
        return replace(
            whole,
            vehicles=remaining or [idle],
            items=[*orders.items.values(), *fillers],
            unreachable={n: why for n, why in orders.unreachable.items() if n in orders.items},
            tolerance=whole.tolerance or 1e-6,
        )

    def _may_lock(self, vehicle: Vehicle, name: str, orders: Orders) -> bool:
        return vehicle.id in self.loaded or not name or name in orders.items

    def _vehicles_of(self, kind: Vehicle) -> list[Vehicle]:
        """The members of a type that are singled out, and then the rest of it."""
        singles = [m for m in self._members if m.kind is kind and m.id is not None]
        found = [self._single(member) for member in singles if not member.broken]
        count = None if kind.count is None else kind.count - len(singles)
        if count != 0:
            found.append(vehicles.not_before(replace(kind, count=count, ids=()), self._now))
        return [vehicle for vehicle in found if vehicle is not None]

    def _single(self, member: Member) -> Vehicle | None:
        assert member.id is not None
        ledger, kind, record = self._ledger, member.vehicle, member.record
        if record is None:
            vehicle = vehicles.not_begun(ledger, member, self._now)
        elif record.last.action == "end":
            if (waited := vehicles.waiting_at_home(ledger, record, self._now)) is None:
                return None
            self.waited[member.id] = waited
            vehicle = vehicles.out_again(ledger, kind, waited)
        else:
            vehicle = replace(vehicles.under_way(ledger, kind, record), id=member.id)
            self.loaded[member.id] = load(ledger, kind, vehicle, record)
            vehicle = self.loaded[member.id].vehicle
        return vehicle and replace(vehicle, id=member.id, count=1, ids=())

    def _prices(self) -> tuple[dict[str, str | None], dict[str, float]]:
        """The vehicle on which each item was planned, and each vehicle's price of a stop."""
        planned: dict[str, str | None] = {}
        per_stop = {}
        for member in sorted(self._members, key=lambda each: not each.broken):
            stops = member.tour.stops if member.tour else ()
            planned |= {stop.item: member.id for stop in stops if stop.item}
            if member.id and member.record and (weight := member.vehicle.balance.stops):
                made = usage_of(self._ledger.timeline(member.vehicle, member.record.stops)).stops
                restated = len(self.loaded[member.id].opening) if member.id in self.loaded else 0
                per_stop[member.id] = 2 * weight * max(made - restated, 0)
        return planned, per_stop

    def _secure(self, member: Member) -> None:
        if member.id is None or member.id not in self.vehicles or member.tour is None:
            return
        name = f"the tour of {member.label}, locked until {clock(self.problem, self._now)}"
        try:
            secured = self._secured(member, self.vehicles[member.id])
        except InputError as error:
            raise InputError(f"{name}, does not fit the problem: {error}") from None
        if secured is not None:
            self.problem, self.routes[member.id] = secured.problem, secured.route
            if secured.faults:
                self.notes.append(f"{name}, has its limits stretched: {'; '.join(secured.faults)}")

    def _secured(self, member: Member, index: int) -> Secured | None:
        vehicle, record = self.problem.vehicles[index], member.record
        if record is not None and (loaded := self.loaded.get(vehicle.id)):
            route = carry_on(self.problem, index, loaded, record, self.items)
            by_user = max(len(member.vehicle.first_stops) - len(tasks_of(record.stops)), 0)
            return lock_and_secure(self.problem, route, loaded, record, by_user)
        assert member.tour is not None
        stops = surviving(self.problem, vehicle, member.tour, self.items)
        begins = tasks_of([stop for stop, _ in stops])[: len(vehicle.first_stops)]
        if vehicle.first_stops and begins == [tuple(task) for task in vehicle.first_stops]:
            return secure(self.problem, Route(index, [step for _, step in stops]))
        return None
