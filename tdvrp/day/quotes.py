"""Quotes for a new order: what it would add to a plan in each of several windows.

The plan's other stops keep their vehicles and their order, so a quote holds whatever a later search
finds. Every place in every tour is priced exactly, and so is a tour on each spare vehicle.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from math import inf

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.tours import tour_of
from tdvrp.checker.unserved.reasons import explain
from tdvrp.day.day import Day
from tdvrp.day.fleet import Member
from tdvrp.day.insertion import Insertions
from tdvrp.day.locking import lock
from tdvrp.day.new_orders import Address, addressed, in_windows, with_order
from tdvrp.day.places import with_locations
from tdvrp.day.stitching import renumbered
from tdvrp.errors import InputError
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Item, Location, Problem, Step, Window
from tdvrp.model.rules.skills import refusal
from tdvrp.model.status import Status
from tdvrp.model.wording import clock, listing


@dataclass(frozen=True)
class _Booking:
    """What `book` needs: the item, its new places, and the route that replaces one of `day`'s."""

    day: Day
    item: Item
    places: Sequence[Location]
    position: int
    route: Route


@dataclass(frozen=True)
class Quote:
    """The extra `cost` of serving an order in `window`, or the `reason` why that is impossible.

    `vehicle` would serve it at `time`, in the tour with the number `tour`, or in a new one.
    """

    window: Window
    cost: float | None = None
    vehicle: str | None = None
    tour: int | None = None
    time: float | None = None
    reason: str | None = None
    _booking: _Booking | None = field(default=None, repr=False, compare=False)


class Quotes:
    """Keeps a `plan` and its `problem` loaded, to quote for new orders and to book them.

    What has begun by `now` stays as it is. By default that is the time of the problem's status or
    of the plan's last change; without either, the day has not begun.
    """

    def __init__(self, problem: Problem, plan: Plan, *, now: float | None = None) -> None:
        status = problem.status or Status()
        if plan.now is not None and (status.now is None or status.now <= plan.now):
            status = Status(plan.now)  # the plan has taken the events in already
        elif status.plan is not None:
            status = Status(status.now)
        now = status.now if now is None else now
        self.problem, self.plan = replace(problem, status=None), plan
        self._load(Day.of(lock(self.problem, plan, status=replace(status, now=now))))

    def quote(
        self,
        item: Item,
        windows: Sequence[Window],
        *,
        pickup: Address | None = None,
        delivery: Address | None = None,
    ) -> list[Quote]:
        """A quote for each window of the item's delivery, or of its pickup if it has none.

        `pickup` and `delivery` replace the item's places, each by a location's id or by (lat, lon).
        """
        day = self._day
        if any(stop.item == item.id for tour in self.plan.tours for stop in tour.stops):
            raise InputError(f"item {item.id!r} is in the plan already")
        item, places = addressed(day.ledger, item, pickup, delivery)
        variants = in_windows(day.ledger.problem, item, windows, len(places))
        problem, far = with_locations(day.remaining, places)
        if far:
            return [Quote(window, reason=next(iter(far.values()))) for window in windows]
        terms, first = day.reduction.terms, len(problem.items)
        restated = [terms.restated(each, terms.allowed(each)) for each in variants]
        problem = replace(problem, items=[*problem.items, *restated])
        indices = range(first, first + len(variants))
        tables = {
            position: Insertions(problem, route, indices)
            for position, (_, route) in enumerate(self._rows)
            if restated and not refusal(restated[0], problem.vehicles[route.vehicle])
        }
        found = [self._cheapest(problem, tables, index) for index in indices]
        reasons = self._reasons(problem, [k for k in indices if found[k - first] is None])
        return [
            Quote(window, reason=reasons[index])
            if best is None
            else self._offer(
                problem, index, window, best[0], _Booking(day, each, places, *best[1:])
            )
            for index, window, each, best in zip(indices, windows, variants, found, strict=True)
        ]

    def book(self, quote: Quote) -> Plan:
        """Add a quoted order to `problem` and `plan`, and return the plan. Other quotes lapse."""
        booking = quote._booking
        if booking is None:
            raise InputError(f"that window cannot be booked. {quote.reason}")
        if booking.day is not self._day:
            raise InputError("that quote was made for another plan; ask for a new one")
        old, item = self._day, booking.item
        problem = with_order(with_locations(old.ledger.problem, booking.places)[0], item)
        day = Day(problem, old.status)
        routes = [route for _, route in self._rows]
        routes[booking.position] = booking.route
        names = [each.id for each in old.remaining.items]
        routes = [_reindexed(route, names, item.id, day) for route in routes]
        plan = day.stitch(evaluate(day.remaining, routes))
        if plan.violations:
            raise RuntimeError(f"the checker rejects the booking: {plan.violations[0]}")
        if problem.roads is not None:
            from tdvrp.roads.paths import add_paths

            plan = add_paths(problem, plan)
        self.problem, self.plan = problem, plan
        self._load(Day(problem, Status(old.status.now, plan=plan)))
        return plan

    def _load(self, day: Day) -> None:
        """`_rows` has each route with its driver, and then an empty one for each spare vehicle."""
        self._day, problem, driven = day, day.remaining, day.carrying_on()
        self._tours = []
        for member, route in driven:
            tour, faults = tour_of(problem, route)
            if faults:
                raise InputError(
                    f"tour {member.number} ({member.label}) does not fit the problem: {faults[0]}. "
                    "Plan again before you quote"
                )
            self._tours.append(tour)
        kept = {stop.item for tour in self._tours for stop in tour.stops}
        planned = {stop.item for tour in self.plan.tours for stop in tour.stops}
        if lost := sorted(
            day.reduction.items.keys() & planned - kept - {u.item for u in self.plan.unserved}
        ):
            raise InputError(f"no vehicle is left for {listing(lost)}. Plan again before you quote")
        self._rows: list[tuple[Member | None, Route]] = [*driven]
        used, busy = Counter(route.vehicle for _, route in driven), {id(m) for m, _ in driven}
        idle = [member for member in day.members if member.kind and id(member) not in busy]
        for index, vehicle in enumerate(problem.vehicles):
            if used[index] != vehicle.count:
                alike = (m for m in idle if (m.id or m.vehicle.id) == vehicle.id)
                self._rows.append((next(alike, None), Route(index, [])))

    def _cheapest(
        self, problem: Problem, tables: dict[int, Insertions], index: int
    ) -> tuple[float, int, Route] | None:
        """The extra cost, the position in `_rows` and the new route."""
        options = []
        for position, table in tables.items():
            cost, steps = table.cheapest(index)
            if cost < inf:
                another_tour = problem.tours_first and position >= len(self._tours)
                options.append((another_tour, cost, position, steps))
        if not options:
            return None
        _, cost, position, steps = min(options)
        route = tables[position].trials.route(steps)
        return None if route is None else (cost, position, route)

    def _offer(
        self, problem: Problem, index: int, window: Window, cost: float, booking: _Booking
    ) -> Quote:
        member, tour = self._rows[booking.position][0], tour_of(problem, booking.route)[0]
        time = [stop.start for stop in tour.stops if stop.item == problem.items[index].id][-1]
        name, number = (member.label, member.number) if member else (tour.vehicle, None)
        return Quote(window, cost, name, number, time, None, booking)

    def _reasons(self, problem: Problem, indices: Sequence[int]) -> dict[int, str]:
        now, reasons = self._day.status.now, {}
        for index in indices:
            item = problem.items[index]
            (_, closes), *_ = item.pickup_window if item.delivery is None else item.delivery_window
            if now is not None and closes + item.max_late < now:
                reasons[index] = f"The window is over: it is {clock(problem, now)}."
        if others := [index for index in indices if index not in reasons]:
            rows = self._rows[: len(self._tours)]
            names = {
                f"{position} ({tour.vehicle})": f"{member.number} ({member.label})"
                for position, ((member, _), tour) in enumerate(
                    zip(rows, self._tours, strict=True), 1
                )
                if member is not None
            }
            entries = explain(problem, [route for _, route in rows], self._tours, others)
            reasons |= {
                k: renumbered(e.reason, names) for k, e in zip(others, entries, strict=True)
            }
        return reasons


def _reindexed(route: Route, names: Sequence[str], new: str, day: Day) -> Route:
    """A route over the items with these `names`, and any beyond them, for the booked `day`."""

    def step_of(step: Step) -> Step:
        if step.action not in ("pickup", "delivery"):
            return step
        name = names[step.index] if step.index < len(names) else new
        return step._replace(index=day.reduction.items[name])

    return replace(route, steps=[step_of(step) for step in route.steps])
