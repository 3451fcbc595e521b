"""Why each unserved item is left out.

"Impossible" is proven. The other reasons come from trying the item in the plan as it stands.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.register import obstacle as unfit
from tdvrp.checker.timing.break_placements import first_fit
from tdvrp.checker.timing.visits import Driver, services
from tdvrp.checker.unserved.least_trips import ROW_EFFORT, Bounds
from tdvrp.checker.unserved.obstacles import Reach
from tdvrp.checker.unserved.openings import Gaps, inserted
from tdvrp.model.plan import Route, Tour, Unserved
from tdvrp.model.problem import Item, Problem, Step
from tdvrp.model.rules.groups import members
from tdvrp.model.rules.stock import can_reload
from tdvrp.model.wording import listing, number, rounded

TRIAL_STOPS = 4_000
"""How many stops are timed in all to try items in tours. Then costs are estimated."""
GAPS = 20_000_000
"""How many gaps between stops are looked at in all. Then reasons are less precise."""
TRIALS = 4
"""How many openings are tried for one item, and how many ways to place breaks for one opening."""


class Trial(NamedTuple):
    """What serving an item in one way adds to the cost, or the rule that it breaks."""

    cost: float
    where: str
    fault: str = ""
    new_tour: bool = False


UNTRIED = Trial(inf, "", "not tried")


def explain(
    problem: Problem, routes: Sequence[Route], tours: Sequence[Tour], left_out: Sequence[int]
) -> list[Unserved]:
    """A reason for each of the items `left_out` by `routes`, which `tours` has timed."""
    if not left_out:
        return []
    reasons = Reasons(problem, routes, tours)
    excused, alternatives = set(), set()
    missing = set(left_out)
    for name, indices in members(problem).items():
        if problem.groups[name] == "one_of":
            (alternatives if missing.issuperset(indices) else excused).update(indices)
            alternatives.discard(indices[0])
    found = [(index, reasons.explain(index)) for index in left_out if index not in excused]
    return [replace(entry, penalty=0.0) if i in alternatives else entry for i, entry in found]


class Reasons:
    """What the reasons for one plan's unserved items share."""

    def __init__(self, problem: Problem, routes: Sequence[Route], tours: Sequence[Tour]) -> None:
        self.problem, self.routes, self.tours = problem, routes, tours
        self.drivers = [Driver(problem, vehicle) for vehicle in problem.vehicles]
        self.bounds = {t: Bounds(problem, t) for t in {driver.travel for driver in self.drivers}}
        self.reach = [Reach(driver, self.bounds[driver.travel]) for driver in self.drivers]
        used = Counter(route.vehicle for route in routes)
        counts = [inf if vehicle.count is None else vehicle.count for vehicle in problem.vehicles]
        self.fleet = [kind for kind, count in enumerate(counts) if count]
        self.spare = {kind for kind, count in enumerate(counts) if used[kind] < count}
        self.stops_left, self.gaps_left = TRIAL_STOPS, GAPS

    def explain(self, index: int) -> Unserved:
        """The reason for one item."""
        item = self.problem.items[index]
        fit = [
            kind
            for kind in self.fleet
            if not unfit(self.problem, self.problem.vehicles[kind], item)
        ]
        if reason := self.problem.unreachable.get(item.id, self._impossible(index, fit)):
            return Unserved(item.id, reason, "impossible", item.penalty)
        trials = [*self._in_tours(index, fit), *self._alone(index, fit)]
        feasible = [trial for trial in trials if not trial.fault]
        if not feasible:
            return Unserved(item.id, self._no_room(item, fit, trials), "no_room", item.penalty)
        ranked = self.problem.tours_first
        best = min(feasible, key=lambda trial: (ranked and trial.new_tour, trial.cost))
        offer = f"{best.where} adds {rounded(max(best.cost, 0))}"
        if item.penalty is None:
            reason = f"It is not planned, though it fits: serving it {offer} to the cost."
            return Unserved(item.id, reason, "not_planned")
        offer = f"serving it {offer}, its penalty is {rounded(item.penalty)}"
        if ranked and best.new_tour:
            reason = f"Not worth another tour, as the number of tours ranks first: {offer}."
        elif best.cost >= item.penalty - 1e-6:
            reason = f"Not worth its cost: {offer}."
        else:
            reason = f"It is not planned, though it may pay: {offer}."
            return Unserved(item.id, reason, "not_planned", item.penalty)
        return Unserved(item.id, reason, "not_worth_it", item.penalty)

    def _impossible(self, index: int, fit: Sequence[int]) -> str | None:
        """The vehicles that come nearest to carrying the item are named first."""
        item, vehicles = self.problem.items[index], self.problem.vehicles
        if item.id in self.problem.unreachable:
            return None
        obstacles = defaultdict(list)
        for kind in [*fit, *sorted(set(self.fleet) - set(fit))]:
            obstacle = unfit(self.problem, vehicles[kind], item) or self.reach[kind].obstacle(index)
            if obstacle is None:
                return None
            obstacles[obstacle].append(vehicles[kind].id)
        if len(obstacles) < 2:
            return f"Impossible on any vehicle: {next(iter(obstacles), 'every count is 0')}."
        parts = [f"On {listing(ids, 3)}: {cause}." for cause, ids in islice(obstacles.items(), 3)]
        others = ["The others cannot carry it either."] * (len(obstacles) > 3)
        return " ".join(["Impossible on any vehicle.", *parts, *others])

    @cached_property
    def gaps(self) -> dict[int, Gaps]:
        """By vehicle type, for those that drive."""
        tours: dict[int, dict[int, tuple[Route, Tour]]] = defaultdict(dict)
        for position, route in enumerate(self.routes):
            tours[route.vehicle][position] = route, self.tours[position]
        return {
            kind: Gaps(self.drivers[kind], self.bounds[self.drivers[kind].travel].rows, own)
            for kind, own in tours.items()
        }

    def _in_tours(self, index: int, fit: Sequence[int]) -> Iterator[Trial]:
        gaps = [self.gaps[kind] for kind in fit if kind in self.gaps]
        self.gaps_left -= sum(ROW_EFFORT + len(some.gaps["tour"]) for some in gaps)
        if gaps and self.gaps_left < 0:
            yield UNTRIED
            return
        openings = sorted(opening for some in gaps for opening in some.openings(index, TRIALS))
        new, penalty = services(self.problem, index), self.problem.items[index].penalty
        for estimate, position, places in openings[:TRIALS]:
            route, tour = self.routes[position], self.tours[position]
            where = f"in tour {position + 1} ({tour.vehicle})"
            if self.stops_left <= 0:
                dear = penalty is not None and estimate >= penalty
                yield Trial(estimate, f"{where}, by estimate,") if dear else UNTRIED
                return
            cost, fault = self._price(route.vehicle, inserted(route.steps, new, places))
            yield Trial(cost - tour.cost, where, fault)

    def _alone(self, index: int, fit: Sequence[int]) -> Iterator[Trial]:
        steps, item = services(self.problem, index), self.problem.items[index]
        spare = [kind for kind in fit if kind in self.spare]
        for kind in spare if self.stops_left > 0 else spare[:1]:
            vehicle = self.problem.vehicles[kind]
            cost, fault = self._price(kind, steps)
            if fault and item.pickup is None and can_reload(vehicle):
                cost, fault = min((cost, fault), self._price(kind, [Step("reload"), *steps]))
            yield Trial(cost, f"on a tour of its own ({vehicle.id})", fault, new_tour=True)

    def _price(self, kind: int, steps: Sequence[Step]) -> tuple[float, str]:
        """The cost of a route, or infinity and a rule that it breaks. Its breaks may move."""
        driver = self.drivers[kind]
        problem, vehicle = self.problem, driver.vehicle
        self.stops_left -= len(steps)
        if faults := Cargo(problem, vehicle, steps).faults:
            return inf, faults[0]
        _, schedule = first_fit(driver, steps)
        return (inf, schedule.faults[0]) if schedule.faults else (schedule.cost, "")

    def _no_room(self, item: Item, fit: Sequence[int], trials: Sequence[Trial]) -> str:
        gaps = [self.gaps[kind] for kind in fit if kind in self.gaps]
        tried = [trial for trial in trials if not trial.new_tour]
        causes = []
        if UNTRIED in tried:
            price = "" if item.penalty is None else f" for less than {rounded(item.penalty)}"
            causes.append(f"the search found no place for it in the tours{price}")
        elif gaps and not any(some.roomy(item).any() for some in gaps):
            causes.append(_too_full(item, gaps))
        elif tried:
            causes.append(f"with it {tried[0].where}, the nearest fit, {tried[0].fault}")
        elif gaps:
            count = sum(route.vehicle in fit for route in self.routes)
            causes.append(
                f"no tour that may carry it was found to have the time ({count} looked at)"
            )
        alone = next((trial for trial in trials if trial.new_tour), None)
        causes.append(f"{alone.where}, {alone.fault}" if alone else "no vehicle for it is spare")
        verdict = "No tour was found for it" if alone else "No room beside the others"
        return f"{verdict}: {'; '.join(causes)}."


def _too_full(item: Item, gaps: Sequence[Gaps]) -> str:
    for name, amount in item.size.items():
        free = max(max(g.most_room(item, name) if name in g.room else inf for g in gaps), 0.0)
        if free < amount - 1e-6:
            return f"its size is {number(amount)}, at most {number(free)} is free ({name})"
    return "no tour has room for it in all dimensions at once"
