"""Optima of tiny problems, by trying everything with the checker.

Only a tour's first trip may be empty, or a trip that locked stops leave empty: a reload is not
used as a mere detour.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from math import inf
from typing import NamedTuple

from tdvrp.checker.evaluation import evaluate
from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.register import obstacle, route_faults
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.break_placements import placements
from tdvrp.checker.timing.schedule import grace, serve
from tdvrp.checker.timing.visits import Driver, services
from tdvrp.model.plan import Plan, Route
from tdvrp.model.problem import Problem, Step


class Rank(NamedTuple):
    """Lower is better. `tours` is 0 unless the problem ranks them."""

    unserved: int
    tours: int
    cost: float


class Totals(NamedTuple):
    """The least that a sequence takes so far, and the latest start that its windows allow."""

    work: float
    km: float
    tolls: float
    latest_start: float


def rank(problem: Problem, plan: Plan) -> Rank:
    """How good a plan is."""
    required = sum(entry.penalty is None for entry in plan.unserved)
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


def optimum(problem: Problem) -> Plan | None:
    """A best plan, or None if the locked stops allow none."""
    fleet = [
        Tours(problem, index)
        for index, vehicle in enumerate(problem.vehicles)
        if vehicle.count != 0
    ]
    items = [i for i, item in enumerate(problem.items) if item.id not in problem.unreachable]

    @cache
    def best(kind: int, driven: int, left: frozenset[int]) -> tuple[Rank, tuple[Route, ...]]:
        """For the items `left`, with the types from `kind` on, of which `driven` are out."""
        if kind == len(fleet):
            penalties = [problem.items[index].penalty for index in left]
            return Rank(penalties.count(None), 0, sum(filter(None, penalties))), ()
        tours, vehicle = fleet[kind], fleet[kind].driver.vehicle
        found = (Rank(len(problem.items) + 1, 0, inf), ())
        if driven or not vehicle.first_stops:
            found = best(kind + 1, 0, left)
        if driven == vehicle.count:
            return found
        options = []
        for chosen in _subsets(left, empty=bool(vehicle.first_stops)):
            if tours.bound(chosen) < inf:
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
                hours = max(whole.work, end - whole.latest_start) / self.problem.hour
                bound = vehicle.fixed_cost + hours * self.rate + whole.tolls
                bound += whole.km * vehicle.cost_per_km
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
            longer = [*steps, step]
            # More steps never mend a fault of loading.
            if self._within_limits(timing.departure, onward) and self._loadable(longer):
                self._extend(longer, visit.place, timing.departure, onward)

    def _next_steps(self, steps: list[Step], served: frozenset[int], aboard: list[Step]) -> list:
        if len(steps) < len(self.locked):
            return [self.locked[len(steps)]]
        options = aboard + [services(self.problem, i)[0] for i in self.items if i not in served]
        reload = self.driver.vehicle.reload
        allowed = reload and (reload.limit is None or steps.count(Step("reload")) < reload.limit)
        return options + [Step("reload")] * bool(allowed and steps[-1:] != [Step("reload")])

    def _loadable(self, steps: list[Step]) -> bool:
        return not Cargo(self.problem, self.driver.vehicle, steps).faults

    def _drive(self, here: int, place: int, now: float, totals: Totals) -> tuple[float, Totals]:
        leg, time, km, toll = self.legs(here, place)
        arrival = leg.curve.at(now, self.problem.tolerance) + leg.parking
        return arrival, Totals(
            totals.work + time, totals.km + km, totals.tolls + toll, totals.latest_start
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
            and totals.km <= vehicle.max_km + margin
        )


def _timed(driver: Driver, vehicle: int, steps: Sequence[Step]) -> tuple[float, Route | None]:
    found: tuple[float, Route | None] = (inf, None)
    for placed in placements(driver, steps):
        visits = driver.visits(placed)
        schedule = best_schedule(driver, visits)
        better = schedule.cost < found[0] - 1e-9 and not schedule.faults
        if better and not any(route_faults(driver, visits)):
            found = schedule.cost, Route(vehicle, placed, schedule.timings[0].arrival)
    return found


def _subsets(items: frozenset[int], empty: bool) -> Iterator[frozenset[int]]:
    for count in range(0 if empty else 1, len(items) + 1):
        yield from map(frozenset, combinations(sorted(items), count))


def _plus(score: Rank, cost: float) -> Rank:
    return score._replace(cost=score.cost + cost)
