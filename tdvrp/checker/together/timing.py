"""The best times of tours that are tied to each other.

Each tied stop gets a pin, which its tour sees as a window of one moment. The pins begin as they are
stated, or as early as the ties allow. A linear program over all tied tours then proposes better
ones, which are kept if the tours, each timed on its own, cost no more for them.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules.register import ties_of
from tdvrp.checker.rules.rule import Tie
from tdvrp.checker.timing.timeline import Timeline, timeline
from tdvrp.checker.timing.visits import Driver
from tdvrp.checker.together.pins import (
    Times,
    bounded,
    earliest_times,
    places_of,
    work_of,
)
from tdvrp.checker.together.program import cheapest_times
from tdvrp.checker.tours import retimed, tour_of
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.links.sets import joined
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.plan import Route
from tdvrp.model.problem import ANY_TIME, Problem, Step

Retimer = Callable[[Route], Route]
"""Gives a route the best start and breaks for its pins."""

_MENDINGS = 4
_REACHES = (1.0, 0.25, 0.25, 0.05)  # in hours, how far the rounds that follow the traffic may shift


def retimed_together(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Return all routes with their best starts, and tied ones with their best pins too."""
    tied = {number for number, _ in places_of(ties_of(problem, routes))}
    alone = [retimed(problem, r if k in tied else _freed(r)) for k, r in enumerate(routes)]
    return timed_together(problem, alone)


def _freed(route: Route) -> Route:
    pinned = (k for k, step in enumerate(work_of(route)) if step.is_pinned)
    return bounded(route, dict.fromkeys(pinned, ANY_TIME))


def timed_together(
    problem: Problem, routes: Sequence[Route], retime: Retimer | None = None
) -> list[Route]:
    """Return the routes with the best pins that are found. Those without a tie stay as they are."""
    timed = list(routes)
    for tied in _tied_tours(problem, routes, retime or partial(retimed, problem)):
        for number, route in tied.best().items():
            timed[number] = route
    return timed


def with_pins(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Return the routes with a pin on each tied stop. Stated moments and starts are kept."""
    timed = list(routes)
    for tied in _tied_tours(problem, routes, partial(retimed, problem)):
        if not tied.is_pinned:
            has_starts = any(route.start is not None for route in tied.routes.values())
            for number, route in (tied.waiting() if has_starts else tied.best()).items():
                timed[number] = route
    return timed


def waiting_together(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Return the routes with pins that are as stated, or as much later as the ties demand."""
    timed = list(routes)
    for tied in _tied_tours(problem, routes, partial(retimed, problem)):
        for number, route in tied.waiting().items():
            timed[number] = route
    return timed


def _tied_tours(problem: Problem, routes: Sequence[Route], retime: Retimer) -> list["_TiedTours"]:
    ties = ties_of(problem, routes)
    sets = joined((tie.first[0], tie.then[0]) for tie in ties)
    homes = {number: k for k, numbers in enumerate(sets) for number in numbers}
    own: list[list[Tie]] = [[] for _ in sets]
    for tie in ties:
        own[homes[tie.first[0]]].append(tie)
    return [
        _TiedTours(problem, {number: routes[number] for number in numbers}, own[k], retime)
        for k, numbers in enumerate(sets)
    ]


def _has_moment(problem: Problem, step: Step) -> bool:
    """Whether a tied step has its time. One that is only at a dock need only wait for it."""
    is_linked = Step(step.action, step.index) in linked_steps(problem)
    return step.not_before == step.not_after if is_linked else step.is_pinned


class _Option(NamedTuple):
    """Timed routes by their numbers, with the number of faults and the cost of each."""

    routes: dict[int, Route]
    merits: dict[int, tuple[int, float]]
    times: Times

    @property
    def rank(self) -> tuple[int, float]:
        faults, costs = zip(*self.merits.values(), strict=True)
        return sum(faults), round(sum(costs), 7)


class _TiedTours:
    """Some routes, by their numbers, that these ties join."""

    def __init__(
        self, problem: Problem, routes: dict[int, Route], ties: Sequence[Tie], retime: Retimer
    ) -> None:
        self.routes, self._problem, self._ties, self._retime = routes, problem, ties, retime
        self._drivers = {k: Driver(problem, problem.vehicles[r.vehicle]) for k, r in routes.items()}
        self._tied: dict[int, list[int]] = {number: [] for number in routes}
        for number, k in places_of(ties):
            self._tied[number].append(k)
        work = {number: work_of(route) for number, route in routes.items()}
        steps = {(number, k): work[number][k] for number, k in places_of(ties)}
        self._stated = {at: step.not_before for at, step in steps.items() if step.is_pinned}
        self.is_pinned = all(_has_moment(problem, step) for step in steps.values())

    def waiting(self) -> dict[int, Route]:
        """Return the routes as they wait for each other from their stated starts."""
        times = earliest_times(self._drivers, self.routes, self._ties, self._stated, self.routes)
        return {k: self._pinned(k, r, times) if times else r for k, r in self.routes.items()}

    def best(self) -> dict[int, Route]:
        """Return the routes with the best pins that are found."""
        best = self._option(self._stated, None)
        if self._stated and (best is None or best.rank[0]):
            best = self._better(best, {})
        if best is None:  # they wait for each other in a ring
            return {k: self._retime(_freed(r)) for k, r in self.routes.items()}
        best = self._with_room(best)
        lines = self._lines(best)
        has_traffic = any(len(v.leg.curve.xs) > 1 for line in lines.values() for v in line.visits)
        for hours in (inf, *_REACHES[: None if has_traffic else 0]):
            if times := cheapest_times(lines, self._ties, hours * self._problem.hour):
                before, best = best, self._better(best, times) or best
                lines = lines if best is before else self._lines(best)
        return best.routes

    def _with_room(self, option: _Option) -> _Option:
        """Let the tours that cannot keep their pins place their breaks, and pin them later."""
        best = option
        for _ in range(_MENDINGS):
            if not (faulty := [number for number, (faults, _) in option.merits.items() if faults]):
                break
            routes = dict(option.routes)
            for number in faulty:
                floors = {k: (option.times[number, k], LARGEST) for k in self._tied[number]}
                routes[number] = self._retime(bounded(routes[number], floors))
            later = self._option(option.times, _Option(routes, {}, option.times))
            if later is None or later.times == option.times:
                break
            option, best = later, min(best, later, key=lambda each: each.rank[0])
        return best

    def _better(self, known: _Option | None, floors: Times) -> _Option | None:
        other = self._option(floors, known)
        return other if other and (known is None or other.rank <= known.rank) else known

    def _option(self, floors: Times, known: _Option | None) -> _Option | None:
        """Return the routes with the earliest pins from `floors` on. Few differ from `known`."""
        routes, slack = dict(known.routes if known else self.routes), 2 * self._problem.tolerance
        floors = {at: round(t) if abs(round(t) - t) <= slack else t for at, t in floors.items()}
        if (times := earliest_times(self._drivers, routes, self._ties, floors)) is None:
            return None
        merits = dict(known.merits) if known else {}
        for number, route in routes.items():
            pinned = self._pinned(number, route, times)
            if pinned != route or route.start is None:
                pinned = self._retime(pinned)
            if pinned != route or number not in merits:
                tour, faults = tour_of(self._problem, pinned)
                routes[number], merits[number] = pinned, (len(faults), tour.cost)
        return _Option(routes, merits, times)

    def _pinned(self, number: int, route: Route, times: Times) -> Route:
        return bounded(route, {k: (float(times[number, k]),) * 2 for k in self._tied[number]})

    def _lines(self, option: _Option) -> Mapping[int, Timeline]:
        """Return the option's timelines, with the visits as they are without pins."""
        lines = {}
        for number, route in option.routes.items():
            driver = self._drivers[number]
            assert route.start is not None
            pinned = Driver(self._problem, driver.vehicle, route.loads_at)
            line = timeline(driver, pinned.visits(route.steps), route.start)
            free = [step._replace(not_before=-inf, not_after=inf) for step in route.steps]
            lines[number] = line._replace(visits=driver.visits(free))
        return lines
