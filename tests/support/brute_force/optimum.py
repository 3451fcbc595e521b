"""Optima of tiny problems, by trying everything with the checker.

Only a tour's first trip may be empty, or a trip that locked stops leave empty: a reload is not
used as a mere detour. Likewise no repeating break is taken that the tour could do without.

Orders of stops are enumerated, and so are the places of breaks beside stops. Where a break repeats
or interrupts, its moment is tried for a few starts only, and pickups are put off no more than they
must be. With those rules, a plan can therefore be slightly cheaper than the one found here.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import combinations, product
from math import inf
from typing import NamedTuple

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.rules import stock
from tdvrp.checker.rules.balance import balance_cost
from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.plan import groups
from tdvrp.checker.rules.register import obstacle, route_faults
from tdvrp.checker.rules.ride import rides
from tdvrp.checker.rules.territories import territory_cost
from tdvrp.checker.rules.windows import late_costs
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.break_placements import placements
from tdvrp.checker.timing.preference import merit_of
from tdvrp.checker.timing.schedule import grace, serve
from tdvrp.checker.timing.visits import Driver, services
from tdvrp.checker.tours import scheduled
from tdvrp.model.objective import shortfall
from tdvrp.model.packing.breaks import moved_breaks
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem, Step
from tdvrp.model.rules.groups import members


class Rank(NamedTuple):
    """Lower is better. `tours` is 0 unless the problem ranks them.

    `unserved` counts the required items left out. One of a higher priority counts for more than all
    of lower ones together.
    """

    unserved: int
    tours: int
    cost: float


NO_PLAN = Rank(inf, 0, inf)


class Totals(NamedTuple):
    """The least that a sequence takes so far, and the latest start that its windows allow."""

    work: float
    km: float
    tolls: float
    latest_start: float
    driving: float = 0.0
    late: float = 0.0


def rank(problem: Problem, plan: Plan) -> Rank:
    """How good a plan is."""
    required = 0
    for count in shortfall(problem, plan):
        required = required * (len(problem.items) + 1) + count
    return Rank(required, len(plan.tours) if problem.tours_first else 0, plan.cost)


def best_route(problem: Problem, vehicle: int, steps: Sequence[Step]) -> tuple[float, Route] | None:
    """The cost and the route with the best breaks and start for these steps, if any is feasible."""
    driver = Driver(problem, problem.vehicles[vehicle])
    work = [step for step in steps if step.action != "break"]
    cargo = Cargo(problem, driver.vehicle, work)
    if cargo.faults or cargo.undelivered:
        return None
    cost, route = _timed(driver, vehicle, work)
    return None if route is None else (cost, route)


def optimum(problem: Problem, tours_of: "type[Tours] | None" = None) -> Plan | None:
    """A best plan, or None if the locked stops allow none."""
    fleet = [
        (tours_of or Tours)(problem, index)
        for index, vehicle in enumerate(problem.vehicles)
        if vehicle.count != 0
    ]
    items = [i for i, item in enumerate(problem.items) if item.id not in problem.unreachable]
    unreachable = frozenset(range(len(problem.items))) - set(items)
    shared = ("same_vehicle", "in_order")
    together = [set(m) for name, m in members(problem).items() if problem.groups[name] in shared]

    @cache
    def best(kind: int, driven: int, left: frozenset[int]) -> tuple[Rank, tuple[Route, ...]]:
        """For the items `left`, with the types from `kind` on, of which `driven` are out."""
        if kind == len(fleet):
            return _left_out(problem, left | unreachable), ()
        tours, vehicle = fleet[kind], fleet[kind].driver.vehicle
        found = (NO_PLAN, ())
        if driven or not vehicle.first_stops:
            found = best(kind + 1, 0, left)
        if driven == vehicle.count:
            return found
        options = []
        for chosen in _subsets(left, empty=bool(vehicle.first_stops)):
            parted = any(group & chosen and group - left - unreachable for group in together)
            if tours.bound(chosen) < inf and not parted:
                rest, routes = best(kind, driven + 1 if vehicle.count else 0, left - chosen)
                rest = rest._replace(tours=rest.tours + problem.tours_first)
                options.append((_plus(rest, tours.bound(chosen)), rest, routes, chosen))
        for bound, rest, routes, chosen in sorted(options, key=lambda option: option[0]):
            if bound < found[0]:
                cost, route = tours.best(chosen)
                if route is not None and _plus(rest, cost) < found[0]:
                    found = _plus(rest, cost), (*routes, route)
        return found

    score, routes = best(0, 0, frozenset(items))
    return evaluate(problem, routes) if score.cost < inf else None


def _left_out(problem: Problem, left: frozenset[int]) -> Rank:
    """What it counts and costs to serve all items but these."""
    counted = set(left)
    for name, indices in members(problem).items():
        served = len(set(indices) - left)
        if problem.groups[name] == "all_or_none" and 0 < served < len(indices):
            return NO_PLAN
        if problem.groups[name] == "one_of":
            if served > 1:
                return NO_PLAN
            counted -= set(indices if served else indices[1:])
    items = [problem.items[index] for index in counted]
    levels = sorted({item.priority for item in problem.items})
    base = len(problem.items) + 1
    required = sum(base ** levels.index(item.priority) for item in items if item.penalty is None)
    return Rank(required, 0, sum(item.penalty or 0.0 for item in items))


class Tours:
    """The best tour of one vehicle type for each set of items, worked out when it is asked for."""

    def __init__(self, problem: Problem, index: int) -> None:
        self.problem, self.index = problem, index
        self.driver = Driver(problem, problem.vehicles[index])
        vehicle = self.driver.vehicle
        ids = {item.id: position for position, item in enumerate(problem.items)}
        self.locked = [Step(action, ids.get(item, 0)) for action, item in vehicle.first_stops]
        self.items = [
            position
            for position, item in enumerate(problem.items)
            if item.id not in problem.unreachable and not obstacle(problem, vehicle, item)
        ]
        self.rate = min(vehicle.cost_per_hour, (vehicle.overtime or vehicle).cost_per_hour)
        terms = ((item.group, item.stock_at, item.max_ride) for item in problem.items)
        self.has_terms = any(term != (None, None, inf) for term in terms)
        self.legs = cache(self._leg)
        self.best = cache(self._best)
        self.sequences: dict[frozenset[int], list[tuple[float, list[Step]]]] = {}
        latest_start = vehicle.shift[vehicle.depart == "best"]
        self._extend([], vehicle.start, vehicle.shift[0], Totals(0.0, 0.0, 0.0, latest_start))
        for sequences in self.sequences.values():
            sequences.sort(key=lambda sequence: sequence[0])

    def bound(self, items: frozenset[int]) -> float:
        """No tour with just these items costs less."""
        return self.sequences[items][0][0] if items in self.sequences else inf

    def _best(self, items: frozenset[int]) -> tuple[float, Route | None]:
        found: tuple[float, Route | None] = (inf, None)
        for bound, steps in self.sequences[items]:
            if bound >= found[0] - 1e-9:
                break
            found = min(found, _timed(self.driver, self.index, steps), key=lambda f: f[0])
        return found

    def _extend(self, steps: list[Step], here: int, now: float, totals: Totals) -> None:
        """Keep the sequences that begin with `steps` and are not ruled out by simple bounds.

        `now` is the earliest departure, without breaks and without waiting for stock.
        """
        vehicle, tolerance = self.driver.vehicle, self.problem.tolerance
        served = frozenset(step.index for step in steps if step.action != "reload")
        aboard = [
            step for index in served for step in services(self.problem, index) if step not in steps
        ]
        locked = len(steps) <= len(self.locked)
        ends = steps and (locked or steps[-1].action != "reload")
        if ends and not aboard and len(steps) >= len(self.locked):
            end, whole = self._drive(here, vehicle.final, now, totals)
            if self._within_limits(end, whole):
                bound = self._least_cost(steps, end, whole)
                self.sequences.setdefault(served, []).append((bound, steps))
        for step in self._next_steps(steps, served, aboard):
            visit = self.driver.service(step)
            arrival, onward = self._drive(here, visit.place, now, totals)
            timing = serve(visit, arrival, tolerance)
            deadline = visit.windows[-1][1] + grace(visit) if visit.windows else inf
            latest_start = min(onward.latest_start, deadline - onward.work)
            onward = onward._replace(work=onward.work + visit.duration, latest_start=latest_start)
            if timing.start > deadline + tolerance:
                continue
            if len(visit.windows) == 1:
                onward = onward._replace(
                    late=onward.late + late_costs(self.problem, visit, timing)[1]
                )
            longer = [*steps, step]
            if self._within_limits(timing.departure, onward) and self._mendable(longer):
                self._extend(longer, visit.place, timing.departure, onward)

    def _next_steps(self, steps: list[Step], served: frozenset[int], aboard: list[Step]) -> list:
        if len(steps) < len(self.locked):
            return [self.locked[len(steps)]]
        options = aboard + [services(self.problem, i)[0] for i in self.items if i not in served]
        reload = self.driver.vehicle.reload
        allowed = reload and (reload.limit is None or steps.count(Step("reload")) < reload.limit)
        return options + [Step("reload")] * bool(allowed and steps[-1:] != [Step("reload")])

    def _mendable(self, steps: list[Step]) -> bool:
        """More steps never mend a fault of loading or of order, too many stops or a long ride."""
        driver, vehicle = self.driver, self.driver.vehicle
        if Cargo(self.problem, vehicle, steps).faults:
            return False
        if vehicle.max_stops is not None and _stops(steps) > vehicle.max_stops:
            return False
        if not self.has_terms:
            return True
        visits = driver.visits(steps)
        for ride in rides(driver, visits):
            way = visits[ride.loaded + 1 : ride.delivered + 1]
            least = sum(v.leg.curve.least_time() + v.leg.parking + v.duration for v in way)
            if least - way[-1].duration > ride.limit + 1e-3:
                return False
        return not any(any(rule.RULE.route_faults(driver, visits)) for rule in (groups, stock))

    def _least_cost(self, steps: list[Step], end: float, totals: Totals) -> float:
        driver, vehicle, hour = self.driver, self.driver.vehicle, self.problem.hour
        duration = max(totals.work, end - totals.latest_start)
        paid = duration if all(rest.paid for rest in vehicle.breaks) else totals.work
        bound = vehicle.fixed_cost + max(paid, vehicle.min_paid) / hour * self.rate + totals.tolls
        bound += totals.km * vehicle.cost_per_km + balance_cost(driver, duration, _stops(steps))
        return bound + totals.late + territory_cost(vehicle, list(map(driver.service, steps)))

    def _drive(self, here: int, place: int, now: float, totals: Totals) -> tuple[float, Totals]:
        leg, time, km, toll = self.legs(here, place)
        arrival = leg.curve.at(now, self.problem.tolerance) + leg.parking
        return arrival, totals._replace(
            work=totals.work + time,
            km=totals.km + km,
            tolls=totals.tolls + toll,
            driving=totals.driving + time - leg.parking,
        )

    def _leg(self, here: int, place: int) -> tuple:
        leg = self.driver.leg(here, place)
        time = min((y - x for x, y in zip(*leg.curve, strict=True)), default=inf)
        return leg, time + leg.parking, min(leg.km.values), min(leg.toll.values)

    def _within_limits(self, now: float, totals: Totals) -> bool:
        vehicle, margin = self.driver.vehicle, 1e-3 + self.problem.tolerance
        return (
            now <= vehicle.shift[1] + margin
            and max(totals.work, now - totals.latest_start) <= vehicle.max_duration + margin
            and totals.driving <= vehicle.max_driving + margin
            and totals.km <= vehicle.max_km + margin
        )


def _timed(driver: Driver, vehicle: int, steps: Sequence[Step]) -> tuple[float, Route | None]:
    """The cost is that of the preferred timetable, so it saves no wages by needless breaks.

    A break is in the first quarter of its hours only if no placing for the same start avoids that.
    """
    judged: dict[tuple[Step, ...], tuple[int, float, float, Route] | None] = {}
    by_start: dict[object, list] = {}
    for placed, start in _placings(driver, steps):
        if (key := tuple(s._replace(into=round(s.into, 9)) for s in placed)) not in judged:
            visits, judged[key] = driver.visits(placed), None
            if not any(route_faults(driver, visits)):
                schedule = best_schedule(driver, visits, 10**9, start)
                faults, early, rank, *_ = merit_of(driver, visits, schedule)
                route = scheduled(driver, Route(vehicle, placed), visits, schedule)
                judged[key] = None if faults else (early, round(rank, 9), schedule.cost, route)
        if judged[key]:
            by_start.setdefault((start, any(s.moved for s in placed)), []).append(judged[key])
    bests = [min(found, key=lambda each: each[:2]) for found in by_start.values()]
    return min(bests, key=lambda each: each[1])[2:] if bests else (inf, None)


def _placings(driver: Driver, steps: Sequence[Step]) -> Iterator[tuple[list[Step], float | None]]:
    """Each with the start that it was made for: the earliest, or near the best without breaks."""
    vehicle = driver.vehicle
    movable = frozenset(stretch.rest for stretch in moved_breaks(driver.problem, vehicle))
    sets = list(_subsets(movable, empty=True))
    if not any(rest.repeats or rest.interrupts for rest in vehicle.breaks):
        yield from ((placed, None) for placed in placements(driver, steps))
        if not (sets := sets[1:]):
            return
    restless = Driver(driver.problem, replace(vehicle, breaks=(), so_far=None))
    visits = restless.visits(steps)
    bare = best_schedule(restless, visits)
    put_off = scheduled(driver, Route(0, steps), visits, bare).steps
    starts = [None]
    if vehicle.depart == "best":
        durations = [rest.duration for rest in vehicle.breaks]
        leads = sorted({0.0, *durations, sum(durations), 2 * min(durations)})
        starts += [bare.timings[0].arrival - lead for lead in leads]
        starts += [rest.window[1] for rest in vehicle.breaks if not rest.repeats]
    for start, work in product(starts, [steps] if put_off == list(steps) else [steps, put_off]):
        for placed in (p for moved in sets for p in placements(driver, work, start, None, moved)):
            yield (
                [
                    s if s.action == "break" or s.is_pinned else s._replace(not_before=-inf)
                    for s in placed
                ],
                start,
            )


def _stops(steps: Sequence[Step]) -> int:
    return sum(step.action != "reload" for step in steps)


def _subsets(items: frozenset[int], empty: bool) -> Iterator[frozenset[int]]:
    for count in range(0 if empty else 1, len(items) + 1):
        yield from map(frozenset, combinations(sorted(items), count))


def _plus(score: Rank, cost: float) -> Rank:
    return score._replace(cost=score.cost + cost)
