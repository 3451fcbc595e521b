"""Quotes for a new order: what it would add to a plan in each of several windows.

The plan's other stops keep their vehicles and their order, so a quote holds whatever a later search
finds. Each place in a tour that may be the best is priced exactly, and so is each spare vehicle.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, isclose

from tdvrp.checker.tours import tour_of
from tdvrp.day.day import Day
from tdvrp.day.events.log import spelled_out
from tdvrp.day.events.orders import Address, item_of, new_locations, resolved, validate_items
from tdvrp.day.events.week import as_order
from tdvrp.day.past.stops import with_paths_of
from tdvrp.day.places import Places, with_locations
from tdvrp.day.quoting.booking import Booking
from tdvrp.day.quoting.groups import terms_of
from tdvrp.day.quoting.links import LinkedOrder
from tdvrp.day.quoting.parts import SplitOrder
from tdvrp.day.quoting.roster import Roster
from tdvrp.day.quoting.visits import any_visit, cheapest_visits
from tdvrp.day.stored import with_order, with_status
from tdvrp.errors import InputError
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.links.staff import own_id
from tdvrp.model.parts.named_vehicles import singled_out
from tdvrp.model.plan import Order, Plan
from tdvrp.model.problem import Balance, Item, Problem, Window
from tdvrp.model.shares.terms import may_split
from tdvrp.model.status import Status
from tdvrp.model.validation.problem import validate
from tdvrp.model.validation.status import validate_status
from tdvrp.model.validation.subject import Subject
from tdvrp.model.week.days import visit_count
from tdvrp.model.week.drivers import driver_price
from tdvrp.model.week.layout import on_all_days, visits_of
from tdvrp.model.wording import clock
from tdvrp.warning import warn

MAX_WINDOWS = 200


@dataclass(frozen=True)
class Quote:
    """What booking an order in `window` adds to the plan's `cost`, or the `reason` against it.

    `vehicle` would serve it at `time`, in the tour with the number `tour`, or in a new one.
    """

    window: Window
    cost: float | None = None
    vehicle: str | None = None
    tour: int | None = None
    time: float | None = None
    reason: str | None = None
    _booking: Booking | None = field(default=None, repr=False, compare=False)


class Quotes:
    """Keeps a plan and its `problem` loaded, to quote for new orders and to book them.

    What has begun by `now` stays as it is. By default that is the time of the `status`, or of the
    problem's own, or of the plan's last change; without any, the day has not begun.
    """

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        *,
        now: float | None = None,
        status: Status | None = None,
    ) -> None:
        validate(problem)
        status = status or problem.status or Status()
        validate_status(status, now)
        if status.plan is not None and status.plan is not plan:
            status = Status(status.now)  # it is that of the plan before
        status = spelled_out(replace(status, now=now) if status.now is None else status, plan)
        if now is None and None not in (status.now, plan.now):
            now = max(status.now, plan.now)  # type: ignore[type-var]
        self._load(problem, plan, status if now is None else replace(status, now=now))
        for note in self._roster.day.notes:
            warn(note)

    @cached_property
    def plan(self) -> Plan:
        """The plan to which the quotes add: the given one, once it has taken in the news."""
        day = self._roster.day
        plan = day.timed([row.route for row in self._roster.driven])
        is_same = isclose(plan.cost, day.earlier.cost, rel_tol=1e-9, abs_tol=1e-4)
        orders = day.earlier.log.orders if day.earlier.log else ()
        is_same = is_same and not day.log.news and len(orders) == len(day.log.orders)
        return day.earlier if is_same else plan

    def quote(
        self,
        item: Item,
        windows: Sequence[Window],
        *,
        pickup: Address | None = None,
        delivery: Address | None = None,
    ) -> list[Quote]:
        """Return a quote for each window of the item's delivery, or of its pickup if it has none.

        `pickup` and `delivery` replace the item's places, each by a location's id or by (lat, lon).
        For an item with several visits, a window holds on each day, and a quote is for all visits.
        """
        item = self._with_vehicles_apart(as_order(self._locked, item))
        roster, day = self._roster, self._roster.day
        order = self._order(Order(item, pickup, delivery), windows)
        action = "pickup" if order.delivery is None else "delivery"
        bare = [replace(order.item, penalty=None, **{f"{action}_window": [w]}) for w in windows]  # type: ignore[arg-type]
        if recurs := visit_count(order.item) > 1:
            daily = ({f"{action}_window": on_all_days(self._locked, w)} for w in windows)
            bare = [as_order(self._locked, replace(bare[0], **each)) for each in daily]  # type: ignore[arg-type]
        orders = [replace(order, item=each) for each in bare]
        if self._is_linked(order.item) or may_split(order.item):
            return [self._in_several_tours(*each) for each in zip(windows, orders, strict=True)]
        places = new_locations(day.ledger.places, [order])
        variants = [item_of(each, day.ledger.places, places) for each in orders]
        validate_items(day.ledger.problem, variants[:1], len(day.ledger.places) + len(places))
        problem, far = with_locations(day.remaining, places)
        terms = terms_of(roster, item)
        if refusal := terms.refusal or next(iter(far.values()), None):
            return [Quote(window, reason=refusal) for window in windows]
        indices = range(len(problem.items), len(problem.items) + len(variants))
        if recurs:
            problem = day.reduction.with_items(problem, list(map(any_visit, variants)))
            return [
                self._for_visits(problem, *each)
                for each in zip(indices, windows, orders, strict=True)
            ]
        problem = day.reduction.with_items(problem, variants)
        if item.id in problem.unreachable and (pickup, delivery) != (None, None):
            others = {name: why for name, why in problem.unreachable.items() if name != item.id}
            problem = replace(problem, unreachable=others)  # that was said of its old place
        found = roster.cheapest(problem, indices, terms.turns)
        reasons = self._reasons(problem, [k for k in indices if not found[k - indices[0]]])
        for position, routes in enumerate(found):
            for companion in terms.companions if routes else ():
                if not (more := roster.cheapest(problem, [companion], None, routes)[0]):
                    reasons[indices[position]] = (
                        f"Its group {item.group} is all_or_none, and {problem.items[companion].id} "
                        "does not fit beside it."
                    )
                routes |= more
        return [
            Quote(window, reason=reasons[index])
            if index in reasons
            else self._offer(problem, index, window, Booking(roster, each, routes))
            for index, window, each, routes in zip(indices, windows, orders, found, strict=True)
        ]

    def book(self, quote: Quote) -> Plan:
        """Add a quoted order to `problem` and `plan`, and return the plan. Other quotes lapse."""
        if quote._booking is None:
            raise InputError(f"that window cannot be booked. {quote.reason}")
        if quote._booking.roster is not vars(self).get("_roster"):
            raise InputError("that quote was made for another plan; ask for a new one")
        problem, plan = quote._booking.made(self._locked)
        if problem.roads is not None:
            from tdvrp.roads.driven.paths import add_paths

            tours = with_paths_of(quote._booking.roster.day.earlier.tours, plan.tours)
            plan = add_paths(problem, replace(plan, tours=tours))
        self._load(problem, plan, Status())
        self.plan = plan
        return plan

    def _load(self, problem: Problem, plan: Plan, status: Status) -> None:
        self._locked = with_status(problem, plan, replace(status, change_cost=0.0, amends=True))
        self.problem = replace(self._locked, status=None)
        vars(self).pop("_roster", None)

    @cached_property
    def _roster(self) -> Roster:
        return Roster(Day(self._locked))

    def _with_vehicles_apart(self, item: Item) -> Item:
        """Give each vehicle that the item tells from its like a type, and return the item for that.

        Earlier quotes then lapse.
        """
        problem = self._locked
        every = bool(problem.days and item.same_vehicle) and visit_count(item) > 1
        if singled_out(problem.vehicles, [item], every)[0] is problem.vehicles:
            return item
        vehicles, (*items, item) = singled_out(problem.vehicles, [*problem.items, item], every)
        self._locked = replace(problem, vehicles=vehicles, items=items)
        vars(self).pop("_roster", None)
        return item

    def _order(self, order: Order, windows: Sequence[Window]) -> Order:
        """Return the order as a log keeps it, or refuse it."""
        day = self._roster.day
        order = resolved(day.ledger.problem, day.ledger.places, order)
        subject = Subject(f"item {order.item.id!r}")
        subject.at_most(len(subject.pairs(windows, "windows")), MAX_WINDOWS, "windows to quote for")
        subject.windows(windows, "a window", inf)
        subject.require(order.item.visit is None, "is one visit; ask for the whole item")
        names = {each.id for each in visits_of(order.item, day.ledger.problem.days)}
        if any(event.cancelled in names for event in day.log.events):
            subject.refuse("was cancelled; give the new order another id")
        if not names.isdisjoint(self._roster.planned):
            raise InputError(f"item {order.item.id!r} is in the plan already")
        return replace(
            order, replaces=any(own_id(each) == order.item.id for each in day.ledger.problem.items)
        )

    def _is_linked(self, item: Item) -> bool:
        problem = self._roster.day.ledger.problem
        names = {own_id(problem.items[step.index]) for step in linked_steps(problem)}
        return item.id in names or (item.staff or 1) > 1

    def _in_several_tours(self, window: Window, order: Order) -> Quote:
        """Return the quote for an order with all its parts, or its staff and all linked to it."""
        problem = with_order(self._locked, order)
        validate_items(
            problem, [i for i in problem.items if own_id(i) == order.item.id], problem.travel.size
        )
        roster = Roster(day := Day(problem))
        own = (item.id for item in problem.items if own_id(item) == order.item.id)
        if (index := day.reduction.items.get(name := next(own))) is None:
            return Quote(window, reason=day.remaining.unreachable.get(name, "It is not needed."))
        if may_split(order.item):
            shares, routes = SplitOrder(roster, index).cheapest()
            day = day.as_cut(shares)
        else:
            routes = LinkedOrder(roster, index).cheapest()
        rows = enumerate(roster.rows)
        plan = day.timed([replace(routes.get(k, r.route), name=r.route.name) for k, r in rows])
        if not routes or plan.violations:
            reasons = (entry.reason for entry in plan.unserved if entry.item == name)
            return Quote(window, reason=next(reasons, None) or plan.violations[0])
        stops = ((k, t, s) for k, t in enumerate(plan.tours, 1) for s in t.stops if s.item == name)
        *_, (number, tour, stop) = stops
        booking = Booking(self._roster, order, routes, (problem, plan))
        known = number if number <= len(day.earlier.tours) else None
        cost, label = plan.cost - self.plan.cost, tour.name or tour.vehicle
        return Quote(window, cost, label, known, stop.start, None, booking)

    def _for_visits(self, problem: Problem, index: int, window: Window, order: Order) -> Quote:
        """Return the quote for all visits of an order, for which the item `index` stands."""
        roster, visits = self._roster, visits_of(order.item, problem.days)
        if routes := cheapest_visits(roster, problem, index, visits):
            return self._offer(problem, index, window, Booking(roster, order, routes))
        by = " with one vehicle" * (driver_price(order.item) == inf)
        return Quote(
            window, reason=f"No {len(visits)} days that fit together have room for it{by}."
        )

    def _offer(self, problem: Problem, index: int, window: Window, booking: Booking) -> Quote:
        day, item = booking.roster.day, booking.order.item
        position, route = next(iter(booking.routes.items()))
        (member, _, before), tour = booking.roster.rows[position], tour_of(problem, route)[0]
        vehicle, reduction = problem.vehicles[route.vehicle], day.reduction
        is_recast = vehicle.id in reduction.waited or vehicle.id in reduction.stretched
        if problem.rules or item.group or booking.order.replaces or len(booking.routes) > 1:
            cost = booking.made(self._locked)[1].cost - self.plan.cost
        elif member and (is_recast or (vehicle.so_far and vehicle.balance != Balance())):
            new = item_of(booking.order, Places(problem))
            cost = (
                day.cost_with(problem, new, member, tour)
                - day.stitcher.tour(member, before)[0].cost
            )
        else:  # the rest of the tour costs what the whole does, less what is past
            cost = tour.cost - (before.cost if before else 0.0)
        time = [stop.start for stop in tour.stops if stop.item == item.id][-1]
        name, number = (member.label, member.number) if member else (tour.vehicle, None)
        return Quote(window, cost, name, number, time, None, booking)

    def _reasons(self, problem: Problem, indices: Sequence[int]) -> dict[int, str]:
        now, reasons = self._roster.day.now, {}
        for index in indices:
            item = problem.items[index]
            (_, closes), *_ = item.pickup_window if item.delivery is None else item.delivery_window
            if now is not None and closes + item.max_late < now:
                reasons[index] = f"The window is over: it is {clock(problem, now)}."
        others = [index for index in indices if index not in reasons]
        return reasons | dict(zip(others, self._roster.reasons(problem, others), strict=True))
