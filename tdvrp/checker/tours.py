"""From one route to its tour: the stops with their times and loads, and the rules it breaks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.own_rules import under_own_rules
from tdvrp.checker.rules.cargo import cargo_of
from tdvrp.checker.rules.register import route_faults
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.break_placements import first_fit
from tdvrp.checker.timing.charging import with_levels
from tdvrp.checker.timing.preference import Merit, merit_of, preferred
from tdvrp.checker.timing.put_offs import with_put_offs
from tdvrp.checker.timing.schedule import Schedule, drive, judge
from tdvrp.checker.timing.timeline import Timing, serve, timeline
from tdvrp.checker.timing.visits import Driver, Visit, interrupted
from tdvrp.model.plan import Route, Stop, Tour
from tdvrp.model.problem import ANYWHERE, Amounts, Problem
from tdvrp.model.rules.breaks import can_fall_due
from tdvrp.model.rules.waits import may_put_off
from tdvrp.model.shares.cutting import share_of
from tdvrp.model.wording import place_id

_ROUNDS = 8  # of moving or dropping breaks, and then looking for the best start again


def tour_of(problem: Problem, route: Route) -> tuple[Tour, list[str]]:
    """The timed tour, and a clause for each rule that it breaks."""
    vehicle = problem.vehicles[route.vehicle]
    driver = Driver(problem, vehicle, route.loads_at)
    visits = driver.visits(route.steps)
    if route.start is None:
        schedule = best_schedule(driver, visits)
    else:
        schedule = drive(driver, visits, float(route.start))
    loads = cargo_of(driver, visits).loads
    stops = _stops(driver, zip(visits, schedule.timings, loads, strict=True))
    stops = with_levels(problem, vehicle, stops)
    km = None if driver.travel.distances is None else sum(t.km for t in schedule.timings)
    tour = Tour(vehicle.id, stops, schedule.cost, schedule.costs, km, route.name)
    tour, broken = under_own_rules(problem, route, tour)
    return tour, [*route_faults(driver, visits), *schedule.faults, *broken]


def retimed(problem: Problem, route: Route) -> Route:
    """Return the route with its best start and its least put-offs, and with no needless break.

    A stated start stays unless another is better. Breaks that repeat or interrupt move if they no
    longer fit, as a driver would move them. Retiming the result changes nothing.
    """
    driver = Driver(problem, problem.vehicles[route.vehicle], route.loads_at)
    for _ in range(_ROUNDS):
        options = _timetables(driver, route)
        before, route = route, options[preferred(problem, [rank for rank, _ in options])][1]
        if route == before or (len(route.steps) == len(before.steps) and not _may_move(driver)):
            break
    return route


def _may_move(driver: Driver) -> bool:
    """Whether the places of some of the vehicle's breaks depend on a tour's times."""
    breaks = enumerate(driver.vehicle.breaks)
    flexible = (k for k, rest in breaks if rest.repeats or rest.interrupts or rest.after)
    return any(can_fall_due(driver.vehicle, k) for k in flexible)


def _timetables(driver: Driver, route: Route) -> list[tuple[Merit, Route]]:
    """Return some ways to time a route, each with its merit. The stated start comes first."""
    eager = [step if step.is_pinned else step._replace(not_before=-inf) for step in route.steps]
    steps = [s if s.action == "break" else e for s, e in zip(route.steps, eager, strict=True)]
    visits, found = driver.visits(steps), []
    if route.start is not None:
        schedule = judge(with_put_offs(timeline(driver, visits, route.start)))
        if not schedule.faults or any(step.into for step in steps):
            found.append(_option(driver, route, visits, schedule))
    for each in [visits] if steps == eager else [visits, driver.visits(eager)]:
        found.append(_option(driver, route, each, best_schedule(driver, each)))
    all_fail = all(rank.faults for rank, _ in found)
    if route.start is not None and (driver.problem.rules or (all_fail and steps != [*route.steps])):
        stated = driver.visits(route.steps)
        found.append(_ranked(driver, route, stated, drive(driver, stated, route.start)))
    best, likely = min(found, key=lambda option: option[0])
    if _may_move(driver) and (best.faults or best.early_breaks):
        work = [step for step in eager if best.faults or step.action != "break"]
        start = likely.start if route.start is None else route.start
        found.append(_option(driver, route, *first_fit(driver, work, start)))
    return found


def _option(
    driver: Driver, route: Route, visits: Sequence[Visit], schedule: Schedule
) -> tuple[Merit, Route]:
    return _ranked(driver, route, *_without_needless(driver, visits, schedule))


def _ranked(
    driver: Driver, route: Route, visits: Sequence[Visit], schedule: Schedule
) -> tuple[Merit, Route]:
    """Return the merit of a schedule under all rules, a user's own too, and its route."""
    rank, route = merit_of(driver, visits, schedule), scheduled(driver, route, visits, schedule)
    faults, added = [*route_faults(driver, visits), *schedule.faults], 0.0
    if driver.problem.rules:
        tour, faults = tour_of(driver.problem, route)
        added = tour.cost - schedule.cost
    return rank._replace(faults=len(set(faults)), rank=rank.rank + added), route


def _without_needless(
    driver: Driver, visits: Sequence[Visit], schedule: Schedule
) -> tuple[Sequence[Visit], Schedule]:
    """Drop each break without which a valid timetable stays valid, from the first one on."""
    steps, start = [visit.step for visit in visits[1:-1]], schedule.timings[0].arrival
    position = 0
    while position < len(steps) and not schedule.faults:
        if steps[position].action == "break":
            others = [*steps[:position], *steps[position + 1 :]]
            fewer = driver.visits(others)
            shorter = judge(with_put_offs(timeline(driver, fewer, start)))
            if not shorter.faults and not any(route_faults(driver, fewer)):
                steps, visits, schedule = others, fewer, shorter
                continue
        position += 1
    return visits, schedule


def scheduled(driver: Driver, route: Route, visits: Sequence[Visit], schedule: Schedule) -> Route:
    """Return `route` with the steps of `visits`, and the start and the put-offs of `schedule`."""
    steps, limited = [], may_put_off(driver.vehicle, (v.item for v in visits if v.item))
    for visit, timing in zip(visits[1:-1], schedule.timings[1:-1], strict=True):
        put_off = limited and timing.start > serve(visit, timing.arrival, 0.0).start
        loads = put_off and visit.step.action in ("pickup", "reload") and not visit.step.is_pinned
        steps.append(visit.step._replace(not_before=timing.start) if loads else visit.step)
    return replace(route, steps=steps, start=schedule.timings[0].arrival)


def _stops(driver: Driver, rows: Iterable[tuple[Visit, Timing, Amounts]]) -> list[Stop]:
    """A break within a service is listed after it, and no interruption has a leg of its own."""
    stops: list[Stop] = []
    within: list[Stop] = []
    km = 0.0
    for visit, timing, load in rows:
        km += timing.km
        during = interrupted(visit.step)
        stop = _stop(driver, visit, timing, 0.0 if during else km, load)
        if during == "service":
            within.append(stop)
            continue
        stops.append(stop)
        for pause in within:
            stops.append(replace(pause, load=load))
        within, km = [], km if during else 0.0
    return stops


def _stop(driver: Driver, visit: Visit, timing: Timing, km: float, load: Amounts) -> Stop:
    problem, window, during = driver.problem, timing.window, interrupted(visit.step)
    place = ANYWHERE if during == "driving" else visit.place
    extra = problem.locations[place].extra if problem.locations and place != ANYWHERE else {}
    return Stop(
        action=visit.step.action,
        item=visit.item.id if visit.item else None,
        location=place_id(problem, place),
        arrival=float(timing.arrival),
        start=float(timing.start),
        departure=float(timing.departure),
        window=window,
        slack=None if window is None else float(window[1] - timing.start),
        load=load,
        km=None if driver.travel.distances is None else km,
        extra={**extra, **(visit.item.extra if visit.item else {})},
        during=during,
        into=float(visit.step.into) if during else None,
        unpaid=float(visit.rest.duration) if visit.rest and not visit.rest.paid else None,
        share=share_of(visit.item) if visit.item else None,
    )
