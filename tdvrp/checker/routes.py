"""From a plan's ids back to routes."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from math import inf

from tdvrp.checker.rules.breaks import overload
from tdvrp.checker.rules.steps import exists
from tdvrp.checker.timing.timeline import serve
from tdvrp.checker.timing.visits import SERVICES, Driver, services
from tdvrp.errors import InputError
from tdvrp.model.docks import docked_ids
from tdvrp.model.links.resolved import linked_steps
from tdvrp.model.parts.units import LARGEST
from tdvrp.model.plan import Plan, Route, Stop, Tour
from tdvrp.model.problem import ANY_TIME, Problem, Step, Vehicle
from tdvrp.model.rules.breaks import is_moved, openings
from tdvrp.model.rules.waits import may_put_off
from tdvrp.model.wording import place_id


def routes_of(problem: Problem, plan: Plan) -> list[Route]:
    """The plan's routes with their stated starts. Whatever the problem lacks is an InputError."""
    vehicles = vehicle_indices(problem)
    items = {item.id: index for index, item in enumerate(problem.items)}
    routes = []
    for number, tour in enumerate(plan.tours, 1):
        index = vehicles.get(tour.vehicle, vehicles.get(tour.name or ""))
        if index is None:
            raise InputError(f"tour {number}: the problem has no vehicle {tour.vehicle!r}")
        steps = []
        for stop, step in _steps(problem, problem.vehicles[index], tour, items):
            if step is None:
                what = f"{stop.action} of {stop.item!r}" if stop.item else f"such {stop.action}"
                what = f"charging at {stop.location!r} for it" if stop.action == "charge" else what
                raise InputError(f"tour {number} ({tour.vehicle}): the problem has no {what}")
            steps.append(step)
        start = tour.stops[0].arrival if tour.stops and tour.stops[0].action == "start" else None
        routes.append(Route(index, steps, start, tour.name, loads_at(problem, tour)))
    return routes


def loads_at(problem: Problem, tour: Tour) -> float:
    """Return when a tour's loading begins if it takes a dock that can run short, or else -inf."""
    first = tour.stops[0] if tour.stops else None
    loads = first and first.action == "start" and _takes_a_dock(docked_ids(problem), first)
    return first.start if first and loads else -inf


def keeping_docks(problem: Problem, route: Route, tour: Tour) -> Route:
    """Return a route with the start and the loading of its tour, if that has stays at docks."""
    docked = docked_ids(problem)
    if not any(_takes_a_dock(docked, stop) for stop in tour.stops):
        return route
    return replace(route, start=tour.stops[0].arrival, loads_at=loads_at(problem, tour))


def _takes_a_dock(docked: Container[str | None], stop: Stop) -> bool:
    return stop.location in docked and stop.departure > stop.start


def vehicle_indices(problem: Problem) -> dict[str, int]:
    """The index of the vehicle type for its id, and for each name of one of its vehicles."""
    vehicles = enumerate(problem.vehicles)
    return {name: index for index, vehicle in vehicles for name in (*vehicle.ids, vehicle.id)}


def surviving(
    problem: Problem, vehicle: Vehicle, tour: Tour, items: Mapping[str, int]
) -> list[tuple[Stop, Step]]:
    """The stops of an earlier tour that still make sense, with their steps.

    An item needs all its steps, in order. A reload needs work to follow, unless it is locked.
    """
    stops = [(stop, step) for stop, step in _steps(problem, vehicle, tour, items) if step]
    planned = defaultdict(list)
    for _, step in stops:
        if step.action in SERVICES:
            planned[step.index].append(Step(step.action, step.index))
    whole = {index for index, steps in planned.items() if steps == services(problem, index)}
    stops = [pair for pair in stops if pair[1].action not in SERVICES or pair[1].index in whole]
    locked = sum(action == "reload" for action, _ in vehicle.first_stops)
    reloads = [k for k, (_, step) in enumerate(stops) if step.action == "reload"]
    idle = {
        k
        for k, following in pairwise([*reloads[locked:], len(stops)])
        if all(step.action not in SERVICES for _, step in stops[k:following])
    }
    kept = [pair for k, pair in enumerate(stops) if k not in idle] if whole or locked else []
    # Where a stop is gone, the breaks before and after it now share one leg.
    runs = groupby(kept, key=lambda pair: pair[1].action == "break")
    return [pair for _, run in runs for pair in sorted(run, key=_place_in_leg)]


def _place_in_leg(pair: tuple[Stop, Step]) -> tuple[bool, float]:
    return pair[1].ahead, pair[1].into


def _steps(
    problem: Problem, vehicle: Vehicle, tour: Tour, items: Mapping[str, int]
) -> Iterator[tuple[Stop, Step | None]]:
    """Each stop between start and end with its step, or with None if the problem has none such."""
    options = sorted(range(len(vehicle.breaks)), key=lambda k: tuple(vehicle.breaks[k].window))
    carried = (problem.items[items[s.item]] for s in tour.stops if s.item and s.item in items)
    puts_off = may_put_off(vehicle, carried)
    driver, linked = Driver(problem, vehicle), linked_steps(problem)
    docked = docked_ids(problem)
    origin: Stop | None = None
    on_the_road = False
    for stop in _in_order_of_steps(tour.stops):
        origin = origin or stop
        if stop.action in ("start", "end", "position"):
            continue
        if stop.action == "break":
            index = min(
                options, key=lambda k: _misfit(driver, tour.stops[0].arrival, k, stop), default=-1
            )
            options = [k for k in options if k != index or vehicle.breaks[k].repeats]
            arrived = on_the_road or stop.location != origin.location
            ahead = stop.during == "service" if stop.during else arrived
            step = Step("break", index, ahead, (stop.into or 0.0) if stop.during else 0.0)
            if index >= 0 and is_moved(vehicle.breaks[index], stop.window):
                step = step._replace(moved=True)
            if (step.moved or stop.window is None) and not stop.during and _is_put_off(stop):
                step = step._replace(not_before=stop.start)
            on_the_road |= stop.during == "driving"
        else:
            index = items.get(stop.item or "", -1) if stop.action in SERVICES else 0
            step, origin, on_the_road = Step(stop.action, index), stop, False
            if stop.action == "charge":
                step = _charge(problem, vehicle, stop, tour.stops)
            may_wait = puts_off and stop.action != "delivery"
            if step in linked:
                step = step._replace(not_before=stop.start, not_after=stop.start)
            elif _takes_a_dock(docked, stop):
                step = step._replace(not_before=stop.start, not_after=LARGEST)
            elif may_wait and (_is_put_off(stop) or _skips_a_window(driver, step, stop)):
                step = step._replace(not_before=stop.start)
        yield stop, step if exists(problem, vehicle, step) else None


def _charge(problem: Problem, vehicle: Vehicle, stop: Stop, stops: Sequence[Stop]) -> Step:
    """Return the step of a charge, whose own time is without the breaks that interrupt it."""
    stations = (
        [place_id(problem, at) for at in vehicle.battery.charge_at] if vehicle.battery else []
    )
    within = (s for s in stops if s.during == "service" and stop.start < s.start < stop.departure)
    lasts = stop.departure - stop.start - sum(s.departure - s.start for s in within)
    index = stations.index(stop.location) if stop.location in stations else -1
    return Step("charge", index, lasts=max(lasts, 0.0))


def _in_order_of_steps(stops: Sequence[Stop]) -> list[Stop]:
    """A plan lists a break after the service that it interrupts, but a route has it before."""
    ordered: list[Stop] = []
    for stop in stops:
        ordered.insert(len(ordered) - (stop.during == "service"), stop)
    return ordered


def _is_put_off(stop: Stop) -> bool:
    return stop.start > max(stop.arrival, stop.window[0] if stop.window else stop.arrival)


def _skips_a_window(driver: Driver, step: Step, stop: Stop) -> bool:
    """Whether a pickup waits for a later window than the first that is open on arrival."""
    if step.action != "pickup" or not exists(driver.problem, driver.vehicle, step):
        return False
    visit = driver.service(step)
    soonest = serve(visit, stop.arrival, driver.problem.tolerance).start
    return len(visit.windows) > 1 and stop.start > soonest


def _misfit(driver: Driver, start: float, index: int, stop: Stop) -> tuple[float, ...]:
    """Return how unlike a break is to this stop of a tour from `start`: by its times and terms."""
    rest = driver.vehicle.breaks[index]
    windows, moved = openings(rest), is_moved(rest, stop.window)
    if moved:
        windows = [(since, until) for k, since, until in driver.stretches if k == index]
    window = tuple(stop.window or ANY_TIME)
    overdue = round(abs(window[1] - start - rest.after), 3) if moved else inf
    return (
        moved or window not in windows,
        overdue > 0,
        moved or window[0] not in [opens for opens, _ in windows],
        overdue,
        rest.repeats != (stop.window is None),
        min((max(a - stop.start, stop.start - b, 0.0) for a, b in windows), default=inf),
        round(abs(stop.departure - stop.start - rest.duration), 6),
        rest.paid != (stop.unpaid is None),
        stop.during is not None and stop.during not in rest.interrupts,
        overload(rest, stop.load) is not None,
        rest.empty,
        -sum(rest.max_load.values()) if rest.max_load else -inf,
    )
