"""Try an item in the tours of a plan as it stands, and on a tour of its own.

The work for one plan is bounded. Once it is used up, costs are estimated, and then nothing is tried
in the tours any more, so that each further item takes the same short time.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules import ride, windows
from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.plan.docks import stays_in
from tdvrp.checker.rules.register import joint_faults, route_faults
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.break_placements import first_fit
from tdvrp.checker.timing.put_offs import with_put_offs
from tdvrp.checker.timing.schedule import Schedule
from tdvrp.checker.timing.timeline import timeline
from tdvrp.checker.timing.visits import SERVICES, Driver, Visit, services
from tdvrp.checker.tours import scheduled, tour_of
from tdvrp.checker.unserved.impossible import FleetLimits
from tdvrp.checker.unserved.least_trips import ROW_EFFORT
from tdvrp.checker.unserved.openings import Gaps, GroupPlace, inserted, movable
from tdvrp.checker.unserved.range import recharged
from tdvrp.model.docks import Stay, scarce_docks, without_dock_pins
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.links.restating import pinned, terms_of_links
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Step
from tdvrp.model.rules.stock import can_reload, loads_at_start
from tdvrp.model.week.drivers import limits_hours

EFFORT = 80_000
"""How much `Driver.effort` is spent in all to try items in tours: about half a second."""
GAPS = 20_000_000
"""How many gaps between stops are looked at in all."""
TRIALS = 4
"""How many openings are tried for one item."""
SHORT_TOUR = 8
"""Up to so many steps, each placing of breaks is tried from many starts; beyond, only the best."""
LONG_TOUR = 150
"""A tour with more steps keeps its start in a trial."""
_QUEUEING = 40  # about how often a trial is timed while it waits for docks


class Trial(NamedTuple):
    """What serving an item in one way adds to the cost, or the rule that it breaks.

    `route` is the tour with the item, and `position` its number from 0, unless it is a new tour.
    """

    cost: float
    where: str
    fault: str = ""
    new_tour: bool = False
    route: Route | None = None
    position: int = 0


UNTRIED = Trial(inf, "", "not tried")


@dataclass
class WorkLeft:
    """The work that is left for one plan."""

    effort: float
    gaps: float


class ItemTrials:
    """The tours of a plan, ready to try items in."""

    def __init__(self, fleet: FleetLimits, routes: Sequence[Route], tours: Sequence[Tour]) -> None:
        self.fleet, self.problem, self.routes, self.tours = fleet, fleet.problem, routes, tours
        self.budget = WorkLeft(EFFORT, GAPS)
        self.used = Counter(route.vehicle for route in routes)
        self.spare = [kind for kind in fleet.kinds if self._is_spare(kind)]
        self.homes: dict[str, int] = {}  # the tour of each group that must share one
        for position, route in enumerate(routes if self.problem.groups else ()):
            for step in route.steps:
                name = self.problem.items[step.index].group if step.action in SERVICES else None
                if name is not None and self.problem.groups[name] in ("same_vehicle", "in_order"):
                    self.homes[name] = position

    @cached_property
    def gaps(self) -> dict[int, Gaps]:
        """The gaps of the plan's tours, by vehicle type."""
        tours: dict[int, dict[int, tuple[Route, Tour]]] = defaultdict(dict)
        for position, route in enumerate(self.routes):
            tours[route.vehicle][position] = route, self.tours[position]
        return {kind: self._gaps(kind, own) for kind, own in tours.items()}

    def home(self, index: int) -> int | None:
        """The only tour in which the item's group allows it, if there is such a tour."""
        group = self.problem.items[index].group
        return None if group is None else self.homes.get(group)

    def open_to(self, index: int) -> list[Gaps] | None:
        """The gaps of the tours that may carry the item, or None if no work is left to look."""
        if self.budget.gaps < 0 and self.routes:
            return None
        home = self.home(index)
        kinds = self.gaps if home is None else [self.routes[home].vehicle]
        found = [self.gaps[kind] for kind in kinds if self.fleet.may_carry(kind, index)]
        self.budget.gaps -= ROW_EFFORT * len(kinds) + sum(len(g.gaps["tour"]) for g in found)
        return found

    def in_tours(self, index: int, gaps: Sequence[Gaps] | None) -> Iterator[Trial]:
        """The most promising ways to serve the item in `gaps`."""
        if gaps is None:
            yield UNTRIED
            return
        turn, (new, barred) = self._turn(index), self._linked(index)
        count = TRIALS * (4 if any(step.is_pinned for step in new) else 1)
        openings = sorted(found for some in gaps for found in some.openings(index, count, turn))
        openings = [opening for opening in openings if opening[1] not in barred]
        penalty = self.problem.items[index].penalty
        for estimate, position, places in openings[:count]:
            route, tour = self.routes[position], self.tours[position]
            where = f"in tour {position + 1} ({tour.name or tour.vehicle})"
            if self.budget.effort < len(route.steps):
                dear = penalty is not None and estimate >= penalty
                yield Trial(estimate, f"{where}, by estimate,") if dear else UNTRIED
                return
            steps = inserted(movable(without_dock_pins(self.problem, route.steps)), new, places)
            trial = self._try(Route(route.vehicle, steps, route.start, tour.name), where)
            yield self._beside_others(
                trial._replace(cost=trial.cost - tour.cost, position=position)
            )

    def alone(self, index: int) -> Iterator[Trial]:
        """The item on a tour of its own, for each type of spare vehicle that may carry it."""
        steps, item = self._linked(index)[0], self.problem.items[index]
        for kind in self.spare if self.home(index) is None else ():
            if not self.fleet.may_carry(kind, index):
                continue
            vehicle = self.problem.vehicles[kind]
            where = f"on a tour of its own ({vehicle.id})"
            trial = self._try(Route(kind, steps), where)
            if trial.fault and item.pickup is None and can_reload(vehicle):
                reloaded = self._try(Route(kind, [Step("reload"), *steps]), where)
                trial = trial if reloaded.fault and loads_at_start(vehicle, item) else reloaded
            yield self._beside_others(trial._replace(new_tour=True))
            if self.budget.effort <= 0:
                return

    def after(self, trial: Trial) -> "ItemTrials":
        """The plan once a feasible trial has been carried out. It shares this plan's budget."""
        assert trial.route is not None
        route, changed = trial.route, copy(self)
        position = len(self.routes) if trial.new_tour else trial.position
        tour, kind = tour_of(self.problem, route)[0], route.vehicle
        changed.routes = [*self.routes[:position], route, *self.routes[position + 1 :]]
        changed.tours = [*self.tours[:position], tour, *self.tours[position + 1 :]]
        vars(changed).pop("_stays", None)
        changed.used = self.used + Counter([kind] * trial.new_tour)
        changed.spare = [spare for spare in self.spare if changed._is_spare(spare)]
        if self.budget.gaps < 0:
            gaps = None
        elif kind in self.gaps:
            gaps = self.gaps[kind].with_tour(position, route, tour)
        else:
            gaps = self._gaps(kind, {position: (route, tour)})
        changed.gaps = self.gaps | ({kind: gaps} if gaps else {})
        return changed

    def fault_with(self, trials: Sequence[Trial]) -> str:
        """Return a clause on a rule that the plan's tours break together after these trials."""
        if not self._are_tied:
            return ""
        carried_out = [(trial, trial.route) for trial in trials if trial.route]
        replaced = {trial.position for trial, _ in carried_out if not trial.new_tour}
        tours = [tour for k, tour in enumerate(self.tours) if k not in replaced]
        tours += [tour_of(self.problem, route)[0] for _, route in carried_out]
        self.budget.effort -= len(tours)
        faults = (each for each in joint_faults(self.problem, tours) if each not in self._broken)
        return next((f"{each[0].lower()}{each[1:-1]}" for each in faults), "")

    @cached_property
    def _are_tied(self) -> bool:
        return limits_hours(self.problem.vehicles) or bool(scarce_docks(self.problem))

    @cached_property
    def _stays(self) -> list[tuple[int, Stay]]:
        return list(stays_in(self.problem, self.tours))

    @cached_property
    def _broken(self) -> set[str]:
        return set(joint_faults(self.problem, self.tours))

    def _beside_others(self, trial: Trial) -> Trial:
        fault = ""
        if trial.route and scarce_docks(self.problem):
            trial, fault = self._at_docks(trial, trial.route)
        if trial.route and not fault and limits_hours(self.problem.vehicles):
            fault = self.fault_with([trial])
        return trial._replace(cost=inf, fault=fault, route=None) if fault else trial

    def _linked(self, index: int) -> tuple[list[Step], set[int]]:
        """The item's steps within the times that its served partners leave, and their tours."""
        steps = services(self.problem, index)
        if linked_steps(self.problem).isdisjoint(steps):
            return steps, set()
        served = {
            (s.action, s.item): (k, s.start) for k, t in enumerate(self.tours) for s in t.stops
        }
        bounds, barred = terms_of_links(self.problem, index, served)
        limited = {step: (low, min(high, LARGEST)) for step, (low, high) in bounds.items()}
        return pinned(steps, limited), barred

    def _at_docks(self, trial: Trial, route: Route) -> tuple[Trial, str]:
        from tdvrp.checker.unserved.docks import after_waiting

        others = [stay for k, stay in self._stays if trial.new_tour or k != trial.position]
        waiting, fault = after_waiting(self.problem, route, others)
        before, after = (tour_of(self.problem, each)[0].cost for each in (route, waiting))
        self.budget.effort -= _QUEUEING * (len(route.steps) + 2) + len(others)
        return trial._replace(cost=trial.cost + after - before, route=waiting), fault

    def _turn(self, index: int) -> GroupPlace | None:
        """Where the item's group allows it, if that is in one tour only."""
        if (home := self.home(index)) is None:
            return None
        items, steps = self.problem.items, movable(self.routes[home].steps)
        group, first, last = items[index].group, 0, len(steps)
        for position, step in enumerate(
            steps if self.problem.groups[group or ""] == "in_order" else ()
        ):
            if step.action in SERVICES and items[step.index].group == group:
                first = position + 1 if step.index < index else first
                last = min(last, position) if step.index > index else last
        return GroupPlace(home, first, last)

    def _is_spare(self, kind: int) -> bool:
        count = self.problem.vehicles[kind].count
        return count is None or self.used[kind] < count

    def _gaps(self, kind: int, tours: dict[int, tuple[Route, Tour]]) -> Gaps:
        driver = self.fleet.drivers[kind]
        return Gaps(driver, self.fleet.bounds[driver.travel].rows, tours)

    def _try(self, route: Route, where: str) -> Trial:
        """The cost of a route, or infinity and a rule that it breaks. Its breaks may move."""
        driver = self.fleet.drivers[route.vehicle]
        before = driver.effort
        route = replace(route, steps=recharged(driver, route.steps))
        faults = Cargo(self.problem, driver.vehicle, route.steps).faults
        if faults := faults or _incurable(driver, route.steps):
            trial = Trial(inf, where, faults[0])
        else:
            visits, schedule = _timed(driver, route, hurry=self.budget.effort <= 0)
            trial = Trial(inf, where, next(iter(schedule.faults), ""))
            if not trial.fault:
                trial = Trial(
                    schedule.cost, where, route=scheduled(driver, route, visits, schedule)
                )
        self.budget.effort -= len(route.steps) + driver.effort - before
        return trial


def _incurable(driver: Driver, steps: Sequence[Step]) -> list[str]:
    """The late stops and long rides that no other start and no placing of breaks would mend."""
    visits = driver.visits([step for step in steps if step.action != "break"])
    line = timeline(driver, visits, driver.vehicle.shift[0])
    if late := list(windows.time_faults(line)):
        return late
    line = with_put_offs(line, move_start=driver.vehicle.depart == "best")
    return [*ride.time_faults(line), *windows.time_faults(line)]


def _timed(driver: Driver, route: Route, hurry: bool) -> tuple[list[Visit], Schedule]:
    """A good schedule, or else the nearest miss."""
    if len(route.steps) <= SHORT_TOUR:
        return first_fit(driver, route.steps, route.start, 4 if hurry else 30)
    visits, schedule = first_fit(driver, route.steps, route.start, 0)
    if len(route.steps) > LONG_TOUR or any(route_faults(driver, visits)):
        return visits, schedule
    return visits, best_schedule(driver, visits, 8, schedule.timings[0].arrival)
