"""Makes sure that a vehicle under way can do what it must: deliver its cargo and get home.

Mostly it can carry on as planned. Otherwise it sheds the work that it has not taken on yet. If the
rest still breaks a rule, that rule is stretched just enough, and the search pays a high price for
each late stop so that it avoids those that another order of the stops can avoid.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from math import inf
from typing import NamedTuple

from tdvrp.checker.rules.ride import rides
from tdvrp.checker.timing.timeline import Timeline, timeline
from tdvrp.checker.timing.visits import SERVICES, Driver
from tdvrp.checker.tours import tour_of
from tdvrp.day.past.ledger import usage_of
from tdvrp.day.past.stops import moment
from tdvrp.day.remaining.cargo import is_restated
from tdvrp.day.remaining.vehicles import without_overdue_breaks
from tdvrp.errors import InputError
from tdvrp.model.parts.using_up import stretched, without_limits
from tdvrp.model.parts.vehicle import SoFar
from tdvrp.model.plan import Route, Tour
from tdvrp.model.problem import Break, Item, Problem, Step, Vehicle, Window
from tdvrp.model.step import PLACED
from tdvrp.model.windows import ordered

LATE_STOP = 100.0
"""What the search pays for a forced late stop, in hours of the vehicle's wages."""
HORIZON = 24 * 14.0
"""By how many hours a limit can be stretched."""


class Secured(NamedTuple):
    """A problem in which `route` is feasible, and the `faults` for which it was stretched."""

    problem: Problem
    route: Route
    faults: Sequence[str] = ()
    tour: Tour | None = None  # the route as it was timed, if it has been


def secure(problem: Problem, planned: Route, at_all_costs: bool = False) -> Secured:
    """Find a feasible route for a vehicle with locked stops. What time cannot mend is refused.

    `at_all_costs`, the hours between breaks, the capacity and the range are stretched too.
    """
    index, vehicle = planned.vehicle, problem.vehicles[planned.vehicle]
    short = without_overdue_breaks(vehicle, problem.hour) if vehicle.so_far else None
    options = [with_vehicle(problem, index, each) for each in (short, vehicle) if each is not None]
    tour, faults = tour_of(options[0], planned)
    if not faults:
        return Secured(options[0], planned, tour=tour)
    routes = [planned.steps, *_least(problem, planned)]
    for option in options:
        if route := _first_feasible(option, index, routes):
            return Secured(option, route)
    locked, direct = routes[2][: len(vehicle.first_stops)], routes[2][len(vehicle.first_stops) :]
    turned = [[*locked, *direct[k:], *direct[:k]] for k in range(1, len(direct))]  # if a road lacks
    for relaxed in _relaxations(problem, planned, at_all_costs):
        if route := _first_feasible(relaxed, index, [*routes[::-1], *turned * at_all_costs]):
            return _within_wider_limits(problem, relaxed, planned, route)
    raise InputError(faults[0])


def least_route(problem: Problem, secured: Route) -> Route:
    """Return a secured route with only its locked stops and its cargo, if that is feasible."""
    return _first_feasible(problem, secured.vehicle, _least(problem, secured)[:1]) or secured


def _within_wider_limits(
    problem: Problem, relaxed: Problem, planned: Route, found: Route
) -> Secured:
    """Stretch the limits for a route of the relaxed problem, and keep to the plan if they allow.

    The search places breaks itself, and less well, so it may need some time to spare.
    """
    exact, steady = moment(problem.hour), _steadier(problem, relaxed, planned, found)
    spare = [(found, problem.hour * 4.0**power) for power in range(-3, 1)]
    for route, margin in [(steady, exact), (found, exact), *spare]:
        wider, faults = _stretched(problem, relaxed, route, margin), tour_of(problem, route)[1]
        for each in (planned, route):
            if not tour_of(wider, each)[1] and _first_feasible(wider, each.vehicle, [each.steps]):
                return Secured(wider, each, faults)
    return Secured(wider, found, faults)


def _steadier(problem: Problem, relaxed: Problem, planned: Route, found: Route) -> Route:
    """Return the planned route in place of one with the same work, unless that has fewer faults."""
    work = [[step[:2] for step in r.steps if step.action not in PLACED] for r in (planned, found)]
    if work[0] != work[1]:
        return found
    tour, faults = tour_of(relaxed, planned)
    timed = replace(planned, start=tour.stops[0].arrival)
    is_worse = faults or len(tour_of(problem, timed)[1]) > len(tour_of(problem, found)[1])
    return found if is_worse else timed


def _least(problem: Problem, planned: Route) -> list[list[Step]]:
    """Return ways to make only the locked stops and the deliveries that they entail."""
    vehicle = problem.vehicles[planned.vehicle]
    owed = {name for _, name in vehicle.first_stops}
    owed.update(vehicle.so_far.aboard if vehicle.so_far else ())
    work = [step for step in planned.steps if step.action not in PLACED]
    locked, later = work[: len(vehicle.first_stops)], work[len(vehicle.first_stops) :]
    later = [s for s in later if s.action == "reload" or problem.items[s.index].id in owed]
    direct = [step for step in later if step.action != "reload"]
    turns = {step.index: k for k, step in enumerate(locked, 1) if step.action == "pickup"}
    from_the_top = sorted(direct, key=lambda step: -turns.get(step.index, inf))
    stacked = [[*locked, *from_the_top]] * ("lifo" in vehicle.sorting)
    return [[*locked, *later], [*locked, *direct], *stacked]


def _first_feasible(problem: Problem, index: int, routes: Sequence[Sequence[Step]]) -> Route | None:
    from tdvrp.day.pricing import Pricer

    pricer = Pricer(problem, index, {s.index for r in routes for s in r if s.action in SERVICES})
    found = (route for steps in routes if (route := pricer.route(steps)))
    return next((route for route in found if not tour_of(problem, route)[1]), None)


def _relaxations(problem: Problem, planned: Route, at_all_costs: bool) -> Iterator[Problem]:
    """The problem without the tour's limits, and with ever more room for its breaks and cargo."""
    vehicle, items = problem.vehicles[planned.vehicle], list(problem.items)
    far = vehicle.shift[1] + HORIZON * problem.hour
    for index in {step.index for step in planned.steps if step.action in SERVICES}:
        item = replace(items[index], max_ride=inf)
        for action in SERVICES:
            windows = ordered(getattr(item, f"{action}_window"))
            if windows and not is_restated(vehicle, item, action):
                item = _with_windows(item, action, [*windows[:-1], (windows[-1][0], far)])
        items[index] = item
    free = without_limits(replace(vehicle, shift=(vehicle.shift[0], far)))
    loose = replace(problem, items=items)
    ample = {
        name: room + sum(item.size.get(name, 0.0) + item.returns.get(name, 0.0) for item in items)
        for name, room in vehicle.capacity.items()
    }
    capacities = (vehicle.capacity, ample)[: 1 + at_all_costs]
    for so_far, capacity in product(_more_range(vehicle, at_all_costs), capacities):
        for breaks in _looser_breaks(vehicle, problem.hour, at_all_costs):
            yield with_vehicle(
                loose,
                planned.vehicle,
                replace(free, breaks=breaks, capacity=capacity, so_far=so_far),
            )


def _more_range(vehicle: Vehicle, at_all_costs: bool) -> Iterator[SoFar | None]:
    """Yield what the vehicle brings along: as it is, then with its reserve, then with any range."""
    yield (so_far := vehicle.so_far)
    if at_all_costs and so_far and (battery := vehicle.battery):
        reserve = [share * battery.reserve_km for share in (0.25, 0.5, 1.0) if battery.reserve_km]
        beyond = [battery.reserve_km + battery.km * 4.0**power for power in range(-3, 4)]
        yield from (replace(so_far, drained_km=so_far.drained_km - km) for km in reserve + beyond)


def _looser_breaks(vehicle: Vehicle, hour: float, overruns: bool) -> Iterator[list[Break]]:
    """Yield ever looser breaks: with later windows, then with cargo, then after more hours.

    A break whose window has closed before the shift falls due later instead.
    """
    breaks, start = vehicle.breaks, vehicle.shift[0]
    has_windows = any(not rest.repeats for rest in breaks)
    repeats = overruns and any(rest.repeats for rest in breaks)
    delays = [0.0, *(hour * 2.0**power for power in range(-3, 6) if has_windows)]
    for factor in (1.0, *(1.0 + 2.0**power for power in range(-3, 5) if repeats)):
        for keeps_empty in (True, False)[: 1 + any(rest.empty or rest.max_load for rest in breaks)]:
            for delay in delays:
                yield [
                    replace(
                        rest,
                        window=(rest.window[0], rest.window[1] + delay),
                        after=rest.after
                        and rest.after + delay * (overruns or rest.window[1] < start),
                        empty=rest.empty and keeps_empty,
                        max_load=rest.max_load if keeps_empty else {},
                        after_driving=rest.after_driving * factor,
                        after_work=rest.after_work * factor,
                    )
                    for rest in breaks
                ]


def _stretched(problem: Problem, relaxed: Problem, route: Route, margin: float) -> Problem:
    """Return `problem` with limits that a route of the relaxed one keeps by `margin`."""
    vehicle, loose = problem.vehicles[route.vehicle], relaxed.vehicles[route.vehicle]
    driver = Driver(relaxed, loose)
    assert route.start is not None
    line = timeline(driver, driver.visits(route.steps), route.start)
    used, breaks = usage_of(line), list(loose.breaks)
    starts = {visit.step.index: timing.start for visit, timing in line.rows() if visit.rest}
    for k, rest in enumerate(vehicle.breaks):
        closes = max(rest.window[1], starts.get(k, -inf) + margin)
        breaks[k] = replace(breaks[k], window=(rest.window[0], closes))
    loads = [stop.load for stop in tour_of(relaxed, route)[0].stops]
    ample = {"duration": used.duration + margin, "driving": used.driving + margin}
    vehicle = replace(
        stretched(vehicle, used._asdict() | ample | {"km": used.km + 1e-6}),
        capacity={
            name: max(room, *(load.get(name, 0.0) for load in loads))
            for name, room in vehicle.capacity.items()
        },
        shift=(vehicle.shift[0], max(vehicle.shift[1], line.end + margin)),
        so_far=loose.so_far,
        breaks=breaks,
    )
    return with_vehicle(
        replace(problem, items=_stretched_items(problem, line, margin)), route.vehicle, vehicle
    )


def _stretched_items(problem: Problem, line: Timeline, margin: float) -> list[Item]:
    items = list(problem.items)
    strict = Driver(problem, line.driver.vehicle)
    visits = strict.visits([visit.step for visit in line.visits[1:-1]])
    for ride in rides(strict, visits):
        if (excess := ride.excess(line.timings)) > 0:
            index = visits[ride.delivered].step.index
            items[index] = replace(items[index], max_ride=ride.limit + excess + margin)
    used: dict[int, dict[str, tuple[Window, float]]] = {}
    for visit, timing in zip(visits, line.timings, strict=True):
        if visit.item and timing.window:
            window = next(each for each in visit.windows if each[0] == timing.window[0])
            used.setdefault(visit.step.index, {})[visit.step.action] = window, timing.start
    price = LATE_STOP * max(line.driver.vehicle.cost_per_hour, 1.0)
    for index, services in used.items():
        late = max(start - closes for (_, closes), start in services.values())
        if late > items[index].max_late + problem.tolerance / 4:
            item, added = items[index], late + margin - items[index].max_late
            items[index] = allowed_late(item, late + margin, price)
            for action, ((opens, closes), _) in services.items():
                closes -= added * is_restated(line.driver.vehicle, item, action)
                items[index] = _with_windows(items[index], action, [(opens, closes)])
    return items


def allowed_late(item: Item, late: float, price: float) -> Item:
    """Return the item with this `max_late`, and a price for passing its present one."""
    steps = [(offset, cost) for offset, cost in item.deadline_costs if offset < item.max_late]
    dearest = max((cost for _, cost in item.deadline_costs), default=0.0)
    return replace(item, max_late=late, deadline_costs=[*steps, (item.max_late, dearest + price)])


def _with_windows(item: Item, action: str, windows: Sequence[Window]) -> Item:
    return replace(item, **{f"{action}_window": windows})  # type: ignore[arg-type]


def with_vehicle(problem: Problem, index: int, vehicle: Vehicle) -> Problem:
    """Return the problem with another vehicle in the place of one."""
    vehicles = list(problem.vehicles)
    vehicles[index] = vehicle
    return replace(problem, vehicles=vehicles)
