"""Plans again during the day, by reducing the rest of the day to an ordinary problem.

1. Each tour of the earlier plan is cut at `now`. What is past becomes a record (`past/`).
2. Each vehicle becomes a vehicle of the remaining problem, with its place, its time, its cargo and
   what is left of its limits (`remaining/`).
3. That problem is solved like any other, so the search knows nothing of the past.
4. Its tours are joined to the records, and the checker's rules price the whole (`stitching.py`).
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from math import inf
from weakref import WeakKeyDictionary

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.routes import routes_of, surviving
from tdvrp.checker.timing.visits import SERVICES, Driver
from tdvrp.checker.tours import tour_of
from tdvrp.day.fleet import Member, members_of, single_out
from tdvrp.day.past.ledger import Ledger
from tdvrp.day.past.record import Recorder
from tdvrp.day.places import Places, with_locations
from tdvrp.day.remaining.reduction import Reduction
from tdvrp.day.remaining.routes import restated
from tdvrp.day.stitching import Stitcher
from tdvrp.day.unstitching import futures_of
from tdvrp.errors import InputError
from tdvrp.model.objective import shortfall
from tdvrp.model.plan import Plan, Route, Tour
from tdvrp.model.problem import Location, Problem
from tdvrp.model.status import Status
from tdvrp.model.validation.status import validate_status
from tdvrp.model.wording import clock

_known: WeakKeyDictionary[Problem, "Day"] = WeakKeyDictionary()


class Day:
    """A problem and its status, split into the past and the `remaining` problem."""

    def __init__(self, problem: Problem, status: Status) -> None:
        validate_status(status)
        assert status.plan is not None
        if status.plan.now is not None and status.now is not None and status.now < status.plan.now:
            raise InputError(
                f"it is {clock(problem, status.now)}, but the earlier plan has recorded the day "
                f"until {clock(problem, status.plan.now)}; use a plan that was made before"
            )
        status = replace(status, kept=status.kept or ())
        self.status = replace(status, now=status.plan.now) if status.now is None else status
        problem, far = _with_positions(replace(problem, status=None), self.status)
        self.ledger = Ledger(
            problem, Places(problem), {i.id: k for k, i in enumerate(problem.items)}
        )
        self.members = members_of(problem, self.status)
        for member in self.members:
            self._record(member)
        single_out(problem, self.status, self.members)
        self.reduction = Reduction(self.ledger, self.status, self.members, far)
        self.remaining = self.reduction.problem

    @staticmethod
    def of(problem: Problem, initial: Plan | None = None) -> "Day":
        """The day of a problem that has a status. Unless that names a plan, `initial` is driven."""
        status = problem.status
        assert status is not None
        if getattr(status, "plan", None) is not None:
            if problem not in _known:
                _known[problem] = Day(problem, status)
            return _known[problem]
        if initial is None:
            raise InputError(
                "a problem with a status needs initial=PLAN, the plan that is being driven"
            )
        validate_status(status)
        return Day(problem, replace(status, plan=initial))

    def start_from(self, initial: Plan | None) -> Plan:
        """What is still ahead of a plan for the whole day, as a plan to start the search from."""
        if initial is None or initial == self.status.plan:
            return Plan(0.0, [tour_of(self.remaining, route)[0] for _, route in self.carrying_on()])
        tours = futures_of(self.reduction, self.members, self.ledger.problem, initial)
        routes = {tour.vehicle: self._route(tour) for tour in tours}
        for name, secured in self.reduction.routes.items():
            if name not in routes or tour_of(self.remaining, routes[name])[1]:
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
        return plan if unchanged.violations else min(self.stitch(unchanged), plan, key=self._rank)

    def stitch(self, plan: Plan) -> Plan:
        """The records, continued by the tours of any plan for the remaining problem."""
        return Stitcher(self.ledger, self.status, self.members, self.reduction).whole(plan)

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
            f"{item.id} is aboard {name}, but is not delivered."
            for name, loaded in self.reduction.loaded.items()
            for item in loaded.due
            if item.id in left_out
        ]
        return replace(plan, violations=[*plan.violations, *faults])

    def carrying_on(self) -> list[tuple[Member, Route]]:
        """Who drives which route of the remaining problem if nothing is planned anew."""
        reduction, rows = self.reduction, []
        for member in self.members:
            name = member.id or (member.kind and member.kind.id) or ""
            if name in reduction.routes:
                rows.append((member, reduction.routes[name]))
            elif name in reduction.vehicles and member.record:
                vehicle = self.remaining.vehicles[reduction.vehicles[name]]
                outing = restated(self.remaining, vehicle, (), member.record.ahead)
                rows.append((member, self._route(outing)))
            elif name in reduction.vehicles and member.tour:
                rows.append((member, self._route(replace(member.tour, vehicle=name))))
        return [(member, route) for member, route in rows if route.steps]

    def _record(self, member: Member) -> None:
        problem, now = self.ledger.problem, -inf if self.status.now is None else self.status.now
        if member.tour is None:
            return
        if member.kind is not None:
            items = {item.id: item for item in problem.items}
            driver = Driver(problem, member.kind)
            recorder = Recorder(driver, self.ledger.places, items, self.status, member.news)
            member.record = recorder.record(member.tour.stops)
            return
        planned = {stop.item for stop in member.tour.stops if stop.item}
        if planned and (member.tour.stops[0].arrival < now or planned & set(self.status.kept)):
            raise InputError(
                f"the earlier plan has stops to lock on {member.label!r}, but the problem has no "
                "such vehicle, or too few. Keep it in the problem, and report it as broken"
            )

    def _route(self, tour: Tour) -> Route:
        index = self.reduction.vehicles[tour.vehicle]
        stops = surviving(
            self.remaining, self.remaining.vehicles[index], tour, self.reduction.items
        )
        return Route(index, [step for _, step in stops], tour.stops[0].arrival)

    def _with_all_cargo(self, found: Plan) -> Plan:
        """A search with longer travel times (`shrink`) may have left out what is aboard."""
        left_out = {entry.item for entry in found.unserved}
        loaded = self.reduction.loaded.values()
        if all(item.id not in left_out for each in loaded for item in each.due):
            return found
        secured = list(self.reduction.routes.values())
        taken = {step.index for route in secured for step in route.steps if step.action in SERVICES}
        others = [
            route
            for route in routes_of(self.remaining, found)
            if all(route.vehicle != each.vehicle for each in secured)
            if taken.isdisjoint(step.index for step in route.steps if step.action in SERVICES)
        ]
        return evaluate(self.remaining, [*secured, *others])

    def _rank(self, plan: Plan) -> tuple[Sequence[int], int, int, float]:
        problem = self.ledger.problem
        driven = sum(len(tour.stops) > 2 for tour in plan.tours) if problem.tours_first else 0
        return shortfall(problem, plan), len(plan.forced), driven, round(plan.cost, 4)


def _with_positions(problem: Problem, status: Status) -> tuple[Problem, dict[str, str]]:
    """Add the positions that the status reports, and those of earlier reports that still matter."""
    assert status.plan is not None
    places, now = Places(problem), -inf if status.now is None else status.now
    reported = {key: news.at for key, news in status.vehicles.items() if news.at is not None}
    for key, at in reported.items():
        if isinstance(at, str) and at not in places:
            raise InputError(f"status.vehicles.{key}: the problem has no location {at!r}")
    points = {places.id_of(at): at for at in reported.values() if not isinstance(at, str)}
    since = now - max((news.delay for news in status.vehicles.values()), default=0.0)
    points |= {
        stop.location: stop.parked_at
        for tour in status.plan.tours
        for stop in tour.stops
        if stop.location is not None and stop.parked_at is not None
        if stop.outcome == "broken"
        or (stop.action in ("start", "position") and stop.departure >= since)
    }
    new = [Location(name, *point) for name, point in points.items() if name not in places]
    problem, far = with_locations(problem, new)
    for key, at in reported.items():
        if (why := far.get(places.id_of(at))) and not status.vehicles[key].broken:
            raise InputError(f"status.vehicles.{key}: its position is out of reach: {why}")
    return problem, far
