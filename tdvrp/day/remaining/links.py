"""What becomes of the links once the day is under way.

A link to a service that has begun becomes bounds on the other one. A set of which an item has begun
or is locked has no choice left: its other items are required, and come before all others. A link
that events have broken is kept as nearly as the plan allows, and the whole plan lists it as forced.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.rules.plan.links import link_faults
from tdvrp.checker.rules.register import ties_of
from tdvrp.checker.timing.timeline import timeline
from tdvrp.checker.timing.visits import SERVICES, Driver
from tdvrp.checker.together.pins import earliest_times, work_of
from tdvrp.checker.together.timing import timed_together
from tdvrp.checker.tours import tour_of
from tdvrp.checker.unserved.impossible import FleetLimits
from tdvrp.day.fleet import Member
from tdvrp.day.past.stops import moment
from tdvrp.day.remaining.obligations import LATE_STOP, allowed_late
from tdvrp.model.links.resolved import StopLink, stop_links
from tdvrp.model.links.restating import with_links
from tdvrp.model.links.sets import linked_sets, sets_of
from tdvrp.model.plan import Route
from tdvrp.model.problem import Problem, Step, Window
from tdvrp.model.week.names import split_day

Task = tuple[str, str]
"""An action, and the id of its item."""

_LATE_HOURS = 2.0


class RemainingLinks:
    """The links of the `whole` problem, once its members have their pasts."""

    def __init__(self, whole: Problem, members: Sequence[Member], now: float) -> None:
        self._whole, self._now = whole, now
        self._past: dict[Task, tuple[float, Member]] = {
            (stop.action, stop.item): (stop.start, member)
            for member in members
            for stop in (member.past.stops if member.past else ())
            if stop.item and stop.outcome != "failed"
        }
        broken = (member.tour for member in members if member.broken and member.tour)
        self._stranded = {stop.item for tour in broken for stop in tour.stops}
        self._limits: dict[Task, Window] = {}
        self._barred: dict[str, set[str]] = {}
        self._ahead: list[StopLink] = []
        for link in stop_links(whole):
            first, then = map(self._task, link[:2])
            if first in self._past and then not in self._past:
                self._follow(then, first, link.min, link.max, link.apart)
            elif then in self._past and first not in self._past:
                self._follow(first, then, -link.max, -link.min, link.apart)
            elif first not in self._past:
                self._ahead.append(link)

    def owed(self, taken: Collection[str]) -> set[str]:
        """Return the items that share a set with one of those that are `taken`."""
        items, links = self._whole.items, stop_links(self._whole)
        sets = ({items[index].id for index in each} for each in sets_of(links))
        return {name for names in sets if not names.isdisjoint(taken) for name in names}

    def with_floors(self, problem: Problem, floors: Mapping[Task, float]) -> Problem:
        """Return the remaining problem without links, but with the earliest times that they set."""
        steps, items = _steps_of(problem), list(problem.items)
        lows = {task: low for task, (low, _) in self._limits.items()} | dict(floors)
        for index, item in enumerate(items):
            if (barred := self._barred.get(item.id)) and not _is_held(problem, item.id):
                names = item.vehicles or [vehicle.id for vehicle in problem.vehicles]
                allowed = [name for name in names if barred.isdisjoint((name, split_day(name)[0]))]
                items[index] = replace(item, vehicles=allowed if item.vehicles != [] else [])
        bounds = {steps[task]: (low, inf) for task, low in lows.items() if task in steps}
        return with_links(replace(problem, items=items), [], bounds)

    def linked(self, problem: Problem, routes: Sequence[Route], owed: Collection[str]) -> Problem:
        """Return the remaining problem with the links ahead, and the latest times for the others.

        A service may be as late as it is on these `routes`, which vehicles under way drive.
        """
        steps, reached, bounds = _steps_of(problem), _earliest(problem, routes), {}
        for task, (_, high) in self._limits.items():
            if step := steps.get(task):
                is_lost = step not in reached and (high < self._now or task[1] in self._stranded)
                low = getattr(problem.items[step.index], f"{step.action}_bounds")[0]
                late = max(reached.get(step, -inf), low) + moment(problem.hour)
                is_late = late - moment(problem.hour) > high + problem.tolerance / 4
                bounds[step] = low, inf if is_lost else late if is_late else high
        links = []
        for link in self._ahead:
            first, then = map(self._task, link[:2])
            if first in steps and then in steps:
                is_free = link.binding and first[1] not in owed
                links.append(link._replace(first=steps[first], then=steps[then], binding=is_free))
        return with_links(problem, links, bounds)

    def _task(self, step: Step) -> Task:
        return step.action, self._whole.items[step.index].id

    def _follow(self, task: Task, done: Task, least: float, most: float, apart: bool) -> None:
        (start, member), (low, high) = self._past[done], self._limits.get(task, (-inf, inf))
        self._limits[task] = max(low, start + least), min(high, start + most)
        if apart and member.id:
            is_single = member.vehicle.count == 1 and member.vehicle.day is not None
            names = {member.id, *[split_day(member.id)[0]] * is_single}
            self._barred.setdefault(task[1], set()).update(names)


def with_late_sets(problem: Problem, owed: Collection[str]) -> Problem:
    """Let an `owed` set start late at a high price, if no vehicle can reach one of it in time."""
    sets = [each for each in linked_sets(problem) if problem.items[each[0]].id in owed]
    linked = {index for each in sets for index in each}
    sets += [[k] for k, item in enumerate(problem.items) if item.id in owed and k not in linked]
    if not sets:
        return problem
    price = LATE_STOP * max(1.0, *(vehicle.cost_per_hour for vehicle in problem.vehicles))
    late, hours = list(problem.items), _LATE_HOURS * problem.hour
    for index in (k for each in sets for k in each if late[k].max_late < hours):
        late[index] = allowed_late(late[index], hours, price)
    now, later = FleetLimits(problem), FleetLimits(replace(problem, items=late))
    items = list(problem.items)
    for each in sets:
        free = (index for index in each if not _is_held(problem, items[index].id))
        if any(now.impossible(k) and not later.impossible(k) for k in free):
            for index in each:
                items[index] = late[index]
    return problem if items == list(problem.items) else replace(problem, items=items)


def waits_of(problem: Problem, routes: Sequence[Route]) -> dict[Task, float]:
    """Return when linked stops can start at the earliest, if these routes wait for each other."""
    drivers = {k: Driver(problem, problem.vehicles[r.vehicle]) for k, r in enumerate(routes)}
    times = earliest_times(drivers, dict(enumerate(routes)), ties_of(problem, routes), {}) or {}
    steps = {(number, k): work_of(routes[number])[k] for number, k in times}
    return {(s.action, problem.items[s.index].id): times[at] for at, s in steps.items()}


def can_keep_links(problem: Problem, routes: Sequence[Route]) -> bool:
    """Whether these routes have times at which they keep their own rules and the links."""
    if not ties_of(problem, routes):
        return True
    timed = [tour_of(problem, route) for route in timed_together(problem, routes)]
    tours = [tour for tour, _ in timed]
    return not any(faults for _, faults in timed) and not any(link_faults(problem, tours))


def without_lost_links(problem: Problem, routes: Sequence[Route]) -> Problem:
    """Return the problem with only so many links between these routes as they can keep."""
    served = {Step(*step[:2]) for route in routes for step in route.steps}
    kept = [link for link in stop_links(problem) if not served.issuperset(link[:2])]
    for link in (link for link in stop_links(problem) if served.issuperset(link[:2])):
        ways = (link, link._replace(max=inf))
        fitting = (w for w in ways if can_keep_links(with_links(problem, [*kept, w]), routes))
        kept += [way] if (way := next(fitting, None)) else []
    return with_links(problem, kept)


def _steps_of(problem: Problem) -> dict[Task, Step]:
    return {
        (action, item.id): Step(action, index)  # type: ignore[arg-type]
        for index, item in enumerate(problem.items)
        for action in SERVICES
        if getattr(item, action) is not None
    }


def _is_held(problem: Problem, name: str) -> bool:
    return any(name == item for vehicle in problem.vehicles for _, item in vehicle.first_stops)


def _earliest(problem: Problem, routes: Sequence[Route]) -> dict[Step, float]:
    times: dict[Step, float] = {}
    for route in routes:
        driver = Driver(problem, problem.vehicles[route.vehicle])
        line = timeline(driver, driver.visits(route.steps), driver.vehicle.shift[0])
        times |= {Step(*visit.step[:2]): timing.start for visit, timing in line.rows()}
    return times
