"""Builds the remaining problem from the vehicles' pasts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf

from tdvrp.checker.routes import keeping_docks, surviving
from tdvrp.day.fleet import Member
from tdvrp.day.past.cutting import Past
from tdvrp.day.past.ledger import Ledger, usage_of
from tdvrp.day.remaining import vehicles
from tdvrp.day.remaining.cargo import Loaded, load, tasks_of
from tdvrp.day.remaining.hours import with_hours_left
from tdvrp.day.remaining.items import Orders, progress_of
from tdvrp.day.remaining.links import (
    RemainingLinks,
    Task,
    can_keep_links,
    waits_of,
    with_late_sets,
    without_lost_links,
)
from tdvrp.day.remaining.obligations import Secured, least_route, secure
from tdvrp.day.remaining.routes import carry_on, lock_and_secure, restated, with_frozen
from tdvrp.day.remaining.rules import WholeTours, rules_for
from tdvrp.day.remaining.terms import FleetTerms
from tdvrp.day.wording import Glossary
from tdvrp.errors import InputError
from tdvrp.model.docks import scarce_docks
from tdvrp.model.links.resolved import stop_links
from tdvrp.model.plan import Log, Route, Stop, Tour
from tdvrp.model.problem import Item, Problem, Vehicle


class Reduction:
    """The remaining `problem`, and what is needed to join a plan for it to the past.

    These go by a remaining vehicle's id: `loaded` for those under way, `waited` for the past of
    those that may go out again, `routes` for a feasible route of those with locked stops, and
    `tours` for that route if it has been timed. `notes` say which limits were `stretched`.
    """

    problem: Problem

    def __init__(
        self,
        ledger: Ledger,
        log: Log,
        now: float | None,
        members: Sequence[Member],
        whole: WholeTours,
        far: Mapping[str, str],
    ) -> None:
        self._ledger, self._log, self._members = ledger, log, members
        self._now = -inf if now is None else now
        self.whole, self.progress = whole, progress_of(members)
        self.glossary = Glossary(ledger.problem, members)
        locked = {stop.item: m for m in members for stop in self._next_stops(m) if stop.item}
        self._links, self._floors = (
            RemainingLinks(ledger.problem, members, self._now),
            dict[Task, float](),
        )
        self._reduce(far, locked)
        held = {name for vehicle in self.problem.vehicles for _, name in vehicle.first_stops}
        grouped = {item.id for item in ledger.problem.items if item.group}
        grouped |= self._links.owed(locked)
        if lapsed := grouped.intersection(locked) - held - self.progress.begun.keys():
            locked = {name: m for name, m in locked.items() if name not in lapsed}
            self._reduce(far, locked)
        if stop_links(ledger.problem):
            self._link(far, locked)

    def _link(self, far: Mapping[str, str], locked: Mapping[str, Member]) -> None:
        """Add the links. Locked stops wait for each other, even if that stretches their limits."""
        for is_last in (False, True):
            least = [least_route(self.problem, route) for route in self.routes.values()]
            linked = self._links.linked(self.problem, list(self.routes.values()), self._owed)
            linked = with_late_sets(linked, self._owed)
            if can_keep_links(linked, least):
                self.problem = linked
                return
            if is_last:
                self.problem = without_lost_links(linked, least)
            else:
                self._floors = waits_of(linked, least)
                self._reduce(far, locked)

    def _reduce(self, far: Mapping[str, str], locked: Mapping[str, Member]) -> None:
        """Build all parts. The items that are expected to be `locked` count as begun in groups."""
        self.loaded: dict[str, Loaded] = {}
        self.waited: dict[str, Past] = {}
        self.routes: dict[str, Route] = {}
        self.tours: dict[str, Tour | None] = {}
        self.notes: list[str] = []
        self.stretched, self._excused = set[str](), set[str]()
        problem = self._links.with_floors(self._build(far, locked), self._floors)
        self.problem: Problem = self._with_rules(problem, self.whole)
        self.vehicles = {vehicle.id: k for k, vehicle in enumerate(self.problem.vehicles)}
        barred = self.problem.unreachable
        self.items = {i.id: k for k, i in enumerate(self.problem.items) if i.id not in barred}
        for member in self._members:
            self._secure(member)
        if scarce_docks(self._ledger.problem):
            self._share_docks()
        users = self._ledger.problem
        self.problem = with_hours_left(self.problem, users, self._members, self.routes.values())

    def _share_docks(self) -> None:
        """Keep the docks for the stays that have begun, and find some for the secured routes."""
        from tdvrp.day.remaining.docks import with_docks

        self.problem, routes = with_docks(self.problem, self._members, self.routes, self._now)
        self.routes |= routes
        self.tours |= dict.fromkeys(routes)

    def with_items(self, problem: Problem, items: Sequence[Item]) -> Problem:
        """Return the remaining `problem` with forms of one further item, which is in no group."""
        terms, whole = self.terms, self.whole
        added = [terms.restated(replace(i, group=None), terms.allowed(i)) for i in items]
        if problem.rules:
            users = {item.id: item for item in (*whole.problem.items, *items[:1])}
            whole = WholeTours(replace(whole.problem, items=list(users.values())))
        return self._with_rules(replace(problem, items=[*problem.items, *added]), whole)

    def _with_rules(self, problem: Problem, whole: WholeTours) -> Problem:
        if not problem.rules:
            return problem
        openings = {name: len(loaded.opening) for name, loaded in self.loaded.items()}
        return replace(
            problem, rules=rules_for(problem, whole, self._members, openings, self._excused)
        )

    def _build(self, far: Mapping[str, str], locked: Mapping[str, Member]) -> Problem:
        whole = self._ledger.problem
        fleet = {kind.id: self._vehicles_of(kind) for kind in whole.vehicles}
        aboard = {item.id: item for loaded in self.loaded.values() for item in loaded.due}
        orders = Orders(whole, self.progress, aboard)
        orders.hand_over(self._ledger.places, self._now, far)
        orders.keep(set(self._log.kept), self._members)
        locked = {name: locked[name] for name in orders.items.keys() & locked}
        if whole.days:
            orders.settle_visits(locked, self._log.tours, self._now)
        orders.settle_parts(locked, {e.cancelled for e in self._log.events if e.cancelled})
        orders.settle_groups(locked)
        begun = self.progress.begun.keys() - self.progress.failed
        held = {name for vehicle in whole.vehicles for _, name in vehicle.first_stops}
        self._owed = self._links.owed({*locked, *begun, *held})
        orders.require(self._owed)
        ids = {kind: [vehicle.id for vehicle in each] for kind, each in fleet.items()}
        self.terms = FleetTerms(ids, self._log.change_cost, *self._prices())
        orders.assign(self.terms)
        fillers = [item for loaded in self.loaded.values() for item in loaded.fillers]
        idle = replace(whole.vehicles[0], count=0, ids=(), first_stops=())
        remaining = [
            replace(
                v,
                first_stops=[s for s in v.first_stops if self._may_lock(v, s[1], orders)],
                max_total_duration=inf,  # until the routes are secured
            )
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

    def _next_stops(self, member: Member) -> Sequence[Stop]:
        """Return the stop that a member is heading for, and those that are frozen."""
        if member.broken or member.tour is None:
            return ()
        ahead = member.tour.stops if member.past is None else member.past.ahead
        heading = ahead[:1] if member.past and member.past.committed else ()
        return [*heading, *[stop for stop in ahead if stop.item][: self._log.freeze]]

    def _may_lock(self, vehicle: Vehicle, name: str, orders: Orders) -> bool:
        return vehicle.id in self.loaded or not name or name in orders.items

    def _vehicles_of(self, kind: Vehicle) -> list[Vehicle]:
        """Return the members of a type that are singled out, and then the rest of it."""
        singles = [m for m in self._members if m.kind is kind and m.id is not None]
        found = [self._single(member) for member in singles if not member.broken]
        count = None if kind.count is None else kind.count - len(singles)
        if count != 0:
            found.append(vehicles.not_before(replace(kind, count=count, ids=()), self._now))
        return [vehicle for vehicle in found if vehicle is not None]

    def _single(self, member: Member) -> Vehicle | None:
        assert member.id is not None
        ledger, kind, past = self._ledger, member.vehicle, member.past
        if past is None:
            vehicle = vehicles.not_begun(ledger, member, self._now)
        elif past.last.action == "end":
            if (waited := vehicles.waiting_at_home(ledger, past, self._now)) is None:
                return None
            self.waited[member.id] = waited
            expected = past.ahead[0].departure if past.ahead else self._last_opening
            vehicle = vehicles.out_again(ledger, kind, waited, expected)
        else:
            vehicle = replace(vehicles.under_way(ledger, kind, past), id=member.id)
            self.loaded[member.id] = load(ledger, kind, vehicle, past)
            vehicle = self.loaded[member.id].vehicle
        return vehicle and replace(vehicle, id=member.id, count=1, ids=())

    @cached_property
    def _last_opening(self) -> float:
        """The latest time at which a new order can first be served, or else any that is left."""
        planned = {stop.item for m in self._members if m.tour for stop in m.tour.stops}
        left = [item for item in self._ledger.problem.items if item.id not in self.progress.begun]
        items = [item for item in left if item.id not in planned] or left
        opens = (min(w)[0] for i in items for w in (i.pickup_window, i.delivery_window) if len(w))
        return max([self._now, *opens, *(item.release for item in items)])

    def _prices(self) -> tuple[dict[str, str | None], dict[str, float]]:
        """Return the vehicle on which each item was planned, and each vehicle's price of a stop."""
        planned: dict[str, str | None] = {}
        per_stop = {}
        for member in sorted(self._members, key=lambda each: not each.broken):
            stops = member.tour.stops if member.tour else ()
            planned |= {stop.item: member.id for stop in stops if stop.item}
            if member.id and member.past and (weight := member.vehicle.balance.stops):
                made = usage_of(self._ledger.timeline(member.vehicle, member.past.stops)).stops
                restated = len(self.loaded[member.id].opening) if member.id in self.loaded else 0
                per_stop[member.id] = 2 * weight * max(made - restated, 0)
        return planned, per_stop

    def _secure(self, member: Member) -> None:
        if member.id is None or member.id not in self.vehicles or member.tour is None:
            return
        name = member.title
        try:
            secured = self._secured(member, self.vehicles[member.id])
        except InputError as error:
            if self.problem.rules and member.id not in self._excused:
                self._excused.add(member.id)
                self.problem = self._with_rules(self.problem, self.whole)
                self._secure(member)
                return
            raise InputError(
                f"{name} cannot go on with its tour: {self.glossary.translated(str(error), {})}"
            ) from None
        if secured is not None:
            self.problem, self.routes[member.id] = secured.problem, secured.route
            self.tours[member.id] = secured.tour
            if secured.faults:
                self.stretched.add(member.id)
                faults = self.glossary.translated("; ".join(secured.faults), {})
                self.notes.append(f"{name} can no longer keep to its plan: {faults}")

    def _secured(self, member: Member, index: int) -> Secured | None:
        vehicle, past = self.problem.vehicles[index], member.past
        if past is not None and (loaded := self.loaded.get(vehicle.id)):
            route = carry_on(self.problem, index, loaded, past, self.items)
            by_user = max(len(member.vehicle.first_stops) - len(tasks_of(past.stops)), 0)
            return lock_and_secure(self.problem, route, loaded, past, by_user, self._log.freeze)
        assert member.tour is not None
        tour = member.tour if past is None else restated(self.problem, vehicle, (), past.ahead)
        stops = surviving(self.problem, vehicle, tour, self.items)
        route = keeping_docks(self.problem, Route(index, [step for _, step in stops]), tour)
        if self._log.freeze and (frozen := with_frozen(self.problem, route, self._log.freeze)):
            return frozen
        begins = tasks_of([stop for stop, _ in stops])[: len(vehicle.first_stops)]
        if vehicle.first_stops and begins == [tuple(task) for task in vehicle.first_stops]:
            return secure(self.problem, route)
        return None
