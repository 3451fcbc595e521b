"""From one route to its tour: the stops with their times and loads, and the rules it breaks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from tdvrp.checker.own_rules import under_own_rules
from tdvrp.checker.rules.cargo import Cargo
from tdvrp.checker.rules.register import route_faults
from tdvrp.checker.timing.best_start import best_schedule
from tdvrp.checker.timing.break_placements import first_fit
from tdvrp.checker.timing.schedule import Schedule, drive
from tdvrp.checker.timing.timeline import Timing, serve
from tdvrp.checker.timing.visits import Driver, Visit, interrupted
from tdvrp.model.plan import Route, Stop, Tour
from tdvrp.model.problem import ANYWHERE, Amounts, Problem
from tdvrp.model.rules.ride import has_ride_limit
from tdvrp.model.wording import place_id


def tour_of(problem: Problem, route: Route) -> tuple[Tour, list[str]]:
    """The timed tour, and a clause for each rule that it breaks."""
    vehicle = problem.vehicles[route.vehicle]
    driver = Driver(problem, vehicle)
    visits = driver.visits(route.steps)
    if route.start is None:
        schedule = best_schedule(driver, visits)
    else:
        schedule = drive(driver, visits, float(route.start))
    loads = Cargo(problem, vehicle, route.steps).loads
    stops = _stops(driver, zip(visits, schedule.timings, loads, strict=True))
    km = None if driver.travel.distances is None else sum(t.km for t in schedule.timings)
    tour = Tour(vehicle.id, stops, schedule.cost, schedule.costs, km, route.name)
    tour, broken = under_own_rules(problem, route, tour)
    return tour, [*route_faults(driver, visits), *schedule.faults, *broken]


def retimed(problem: Problem, route: Route) -> Route:
    """The route with its start and its put-offs left open, unless the stated ones do better.

    Breaks that repeat or interrupt move if they no longer fit, as a driver would move them.
    """
    driver = Driver(problem, problem.vehicles[route.vehicle])
    steps = [step._replace(not_before=-inf) for step in route.steps]
    options = [replace(route, steps=steps, start=None)]
    if problem.rules or steps != list(route.steps) or any(step.into for step in steps):
        options.append(route)
    movable = any(rest.repeats or rest.interrupts for rest in driver.vehicle.breaks)
    if len(options) == 1 and not movable:
        return options[0]
    scores = [_score(problem, option) for option in options]
    if movable and min(scores)[0]:
        visits, schedule = first_fit(driver, steps, route.start)
        options.append(scheduled(route, visits, schedule))
        scores.append(_score(problem, options[-1]))
    return options[scores.index(min(scores))]


def scheduled(route: Route, visits: Sequence[Visit], schedule: Schedule) -> Route:
    """`route` with the steps of `visits`, and the start and the put-offs of `schedule`."""
    steps, limited = [], any(visit.item and has_ride_limit(visit.item) for visit in visits)
    for visit, timing in zip(visits[1:-1], schedule.timings[1:-1], strict=True):
        put_off = limited and timing.start > serve(visit, timing.arrival, 0.0).start
        loads = put_off and visit.step.action in ("pickup", "reload")
        steps.append(visit.step._replace(not_before=timing.start) if loads else visit.step)
    return replace(route, steps=steps, start=schedule.timings[0].arrival)


def _score(problem: Problem, route: Route) -> tuple[int, float]:
    tour, faults = tour_of(problem, route)
    return len(faults), round(tour.cost, 6)


def _stops(driver: Driver, rows: Iterable[tuple[Visit, Timing, Amounts]]) -> list[Stop]:
    """A break within a service is listed after it, and no interruption has a leg of its own."""
    stops: list[Stop] = []
    within: list[Stop] = []
    km = 0.0
    for visit, timing, load in rows:
        km += timing.km
        during = interrupted(visit.step)
        stop = _stop(driver, visit, timing._replace(km=0.0 if during else km), load)
        if during == "service":
            within.append(stop)
            continue
        stops += [stop, *(replace(pause, load=load) for pause in within)]
        within, km = [], km if during else 0.0
    return stops


def _stop(driver: Driver, visit: Visit, timing: Timing, load: Amounts) -> Stop:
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
        km=None if driver.travel.distances is None else timing.km,
        extra={**extra, **(visit.item.extra if visit.item else {})},
        during=during,
        into=float(visit.step.into) if during else None,
        unpaid=float(visit.rest.duration) if visit.rest and not visit.rest.paid else None,
    )
