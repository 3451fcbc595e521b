"""Plans again during the day, by reducing the rest of the day to an ordinary problem.

1. The status joins the log of the earlier plan (`events/`).
2. Each tour of that plan takes in the reports on it, and is cut at `now` (`past/`).
3. Each vehicle becomes a vehicle of the remaining problem, with its place, its time, its cargo and
   what is left of its limits (`remaining/`).
4. That problem is solved like any other, so the search knows nothing of the past.
5. Its tours are joined to the past, and the checker's rules price the whole (`stitching.py`).
"""

from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from weakref import WeakKeyDictionary

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import keeping_docks, routes_of, surviving
from tdvrp.checker.timing.visits import SERVICES
from tdvrp.checker.together.timing import waiting_together
from tdvrp.checker.tours import tour_of
from tdvrp.day.events.log import next_log, time_of
from tdvrp.day.events.news import take_in
from tdvrp.day.events.parts import require_same_sizes
from tdvrp.day.fleet import Member, members_of, single_out
from tdvrp.day.past.ledger import Ledger
from tdvrp.day.places import Places
from tdvrp.day.remaining.reduction import Reduction
from tdvrp.day.remaining.routes import restated
from tdvrp.day.remaining.rules import WholeTours
from tdvrp.day.stitching import Stitcher
from tdvrp.day.stored import CarriedOver, continued
from tdvrp.day.unstitching import futures_of
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.links.restating import pinned
from tdvrp.model.objective import rank
from tdvrp.model.plan import Plan, Route, Tour
from tdvrp.model.problem import Item, Problem
from tdvrp.model.shares.cutting import Shares, as_cut, cut, has_splits, shares_of

_known: WeakKeyDictionary[Problem, "Day"] = WeakKeyDictionary()


class Day:
    """A problem and its status, split into the past and the `remaining` problem.

    `log` is that of the plans that it makes, and `notes` has what the user should be told.
    """

    def __init__(self, problem: Problem) -> None:
        status = problem.status
        assert status is not None and status.plan is not None
        problem = as_cut(replace(problem, status=None), status.plan)
        self.earlier, self.now = status.plan, time_of(problem, status, status.plan)
        require_same_sizes(problem, self.earlier, self.now)
        self.members = members_of(problem, self.earlier)
        self.log = next_log(problem, replace(status, now=self.now), self.members)
        self.notes: list[str] = []
        whole = WholeTours(problem)
        problem, far = take_in(problem, self.log, self.now, self.members, self.notes)
        indices = {item.id: index for index, item in enumerate(problem.items)}
        self.ledger = Ledger(problem, Places(problem), indices)
        single_out(problem, self.log, self.members)
        self.reduction = Reduction(self.ledger, self.log, self.now, self.members, whole, far)
        self.remaining = self.reduction.problem
        self.notes += self.reduction.notes
        is_known = not isinstance(self.earlier, CarriedOver)
        self.stitcher = Stitcher(
            self.ledger,
            self.log,
            self.now,
            self.members,
            self.reduction,
            is_known,
            self.earlier.forced,
        )

    @staticmethod
    def of(problem: Problem, initial: Plan | None = None) -> "Day":
        """Return the day of a problem with a status. If that has no plan, `initial` is driven."""
        problem = continued(problem, initial)
        if problem not in _known:
            _known[problem] = Day(problem)
        return _known[problem]

    def as_cut(self, shares: Shares) -> "Day":
        """Return the day whose remaining problem has these parts of split items."""
        if not has_splits(self.remaining):
            return self
        day, reduction = copy(self), copy(self.reduction)
        day.remaining = reduction.problem = problem = cut(self.remaining, shares)
        reduction.items = {
            i.id: k for k, i in enumerate(problem.items) if i.id not in problem.unreachable
        }
        day.reduction, reduction.tours = reduction, dict.fromkeys(reduction.tours)
        return day

    def start_from(self, initial: Plan | None) -> Plan:
        """What is still ahead of a plan for the whole day, as a plan to start the search from."""
        if initial is None or initial is self.earlier or initial == self.earlier:
            return Plan(0.0, [self.tour_of(route)[0] for _, route in self.carrying_on()])
        tours = futures_of(self.reduction, self.members, self.ledger.problem, initial)
        tours = [tour for tour in tours if tour.vehicle in self.reduction.vehicles]
        day = self.as_cut(shares_of(initial))
        routes = {tour.vehicle: day._route(tour) for tour in tours}
        for name, secured in self.reduction.routes.items():
            if name not in routes or tour_of(day.remaining, routes[name])[1]:
                others = [tour for tour in tours if tour.vehicle != name]
                tours = [tour_of(self.remaining, secured)[0], *others]
        return Plan(0.0, [replace(tour, name=None) for tour in tours])

    def whole(self, found: Plan) -> Plan:
        """The plan for the whole day, from one that the search found for the remaining problem."""
        found = self._with_all_cargo(found)
        plan, routes = self.stitch(found), [route for _, route in self.carrying_on()]
        items = self.remaining.items
        planned = {items[s.index].id for r in routes for s in r.steps if s.action in SERVICES}
        served = {stop.item for tour in found.tours for stop in tour.stops}
        gained = served - planned
        if planned <= served and any(
            i.id in gained and i.penalty is None and not i.group for i in items
        ):
            return plan
        # The search ranks plans only nearly as the whole day does.
        unchanged = evaluate(self.remaining, routes)
        if unchanged.violations:
            return plan
        kept = self.stitch(unchanged)
        if self._rank(plan) < self._rank(kept):
            return plan
        if self.remaining.roads and any(s.parked_at for tour in found.tours for s in tour.stops):
            from tdvrp.roads.driven.paths import add_paths

            return self.stitch(add_paths(self.remaining, unchanged))
        return kept

    def stitch(self, plan: Plan) -> Plan:
        """Return the past, continued by the tours of any plan for the remaining problem."""
        return self.stitcher.whole(plan)

    def timed(self, routes: Sequence[Route]) -> Plan:
        """The whole day with any routes of the remaining problem, and the rules that they break.

        A route may name any vehicle that has stayed in its type.
        """
        routes = [route for route in routes if route.steps]
        found = evaluate(self.remaining, [replace(route, name=None) for route in routes])
        tours = [replace(t, name=r.name) for t, r in zip(found.tours, routes, strict=True)]
        plan = self.stitch(replace(found, tours=tours))
        left_out = {entry.item for entry in plan.unserved}
        names = Counter(route.name for route in routes if route.name)
        faults = [
            f"{name} drives {n} tours, but is one vehicle." for name, n in names.items() if n > 1
        ]
        faults += [
            f"{item.id} is aboard {self.reduction.glossary.vehicles[name]}, but is not delivered."
            for name, loaded in self.reduction.loaded.items()
            for item in loaded.due
            if item.id in left_out
        ]
        return replace(plan, violations=[*plan.violations, *faults])

    def cost_with(self, remaining: Problem, item: Item, member: Member, future: Tour) -> float:
        """Return a whole tour's cost with a new item, whose places `remaining` has."""
        old, travel = (
            self.ledger,
            remaining.vehicles[self.reduction.vehicles[future.vehicle]].travel,
        )
        items, indices = [*old.problem.items, item], {**old.indices, item.id: len(old.indices)}
        problem = replace(
            old.problem, travel=remaining.travel, locations=remaining.locations, items=items
        )
        stitcher = replace(self.stitcher, ledger=Ledger(problem, Places(problem), indices))
        driver = replace(member, kind=replace(member.vehicle, travel=travel))
        return stitcher.tour(driver, future)[0].cost

    def tour_of(self, route: Route) -> tuple[Tour, list[str]]:
        """Return a route of the remaining problem as timed, and the rules that it breaks."""
        name = self.remaining.vehicles[route.vehicle].id
        if self.reduction.routes.get(name) is route and (tour := self.reduction.tours[name]):
            return tour, []
        return tour_of(self.remaining, route)

    def carrying_on(self) -> list[tuple[Member, Route]]:
        """Return who drives which route of the remaining problem if nothing is planned anew."""
        reduction, rows = self.reduction, []
        for member in self.members:
            name = member.id or (member.kind and member.kind.id) or ""
            if name in reduction.routes:
                rows.append((member, reduction.routes[name]))
            elif name in reduction.vehicles and member.past:
                vehicle = self.remaining.vehicles[reduction.vehicles[name]]
                outing = restated(self.remaining, vehicle, (), member.past.ahead)
                rows.append((member, self._route(outing)))
            elif name in reduction.vehicles and member.tour:
                rows.append((member, self._route(replace(member.tour, vehicle=name))))
        rows = [(member, route) for member, route in rows if route.steps]
        return self._waiting(rows) if linked_steps(self.remaining) else rows

    def _waiting(self, rows: Sequence[tuple[Member, Route]]) -> list[tuple[Member, Route]]:
        """Return the rows with each linked stop as planned, or later if it waits for another."""
        stops = (stop for tour in self.earlier.tours for stop in tour.stops)
        starts, items = {(s.action, s.item): s.start for s in stops}, self.remaining.items
        planned = (
            (s, starts.get((s.action, items[s.index].id))) for s in linked_steps(self.remaining)
        )
        pins = {step: (time, time) for step, time in planned if time is not None}
        routes = [replace(route, steps=pinned(route.steps, pins)) for _, route in rows]
        timed = waiting_together(self.remaining, routes)
        return [(member, route) for (member, _), route in zip(rows, timed, strict=True)]

    def _route(self, tour: Tour) -> Route:
        index = self.reduction.vehicles[tour.vehicle]
        stops = surviving(
            self.remaining, self.remaining.vehicles[index], tour, self.reduction.items
        )
        route = Route(index, [step for _, step in stops], tour.stops[0].arrival)
        return keeping_docks(self.remaining, route, tour)

    def _with_all_cargo(self, found: Plan) -> Plan:
        """Return the plan with all that is aboard, which a search under `shrink` may leave out."""
        left_out = {entry.item for entry in found.unserved}
        loaded = self.reduction.loaded.values()
        if all(item.id not in left_out for each in loaded for item in each.due):
            return found
        secured = list(self.reduction.routes.values())
        taken = {step.index for route in secured for step in route.steps if step.action in SERVICES}
        remaining = as_cut(self.remaining, found)
        others = [
            route
            for route in routes_of(remaining, found)
            if all(route.vehicle != each.vehicle for each in secured)
            if taken.isdisjoint(step.index for step in route.steps if step.action in SERVICES)
        ]
        return evaluate(remaining, [*secured, *others])

    def _rank(self, plan: Plan) -> tuple[Sequence[int], int, int, float]:
        """Return a plan's rank, in which fewer forced faults come right after the items served."""
        shortfall, tours, cost = rank(self.ledger.problem, plan)
        return shortfall, len(plan.forced), tours, round(cost, 4)
