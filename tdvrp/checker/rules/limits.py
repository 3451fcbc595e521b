"""The limits on a whole tour: its shift, duration, distance, driving time and number of stops."""

from collections.abc import Iterator, Sequence
from math import inf

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.checker.timing.visits import Driver, Visit
from tdvrp.model.problem import Item, Problem, Vehicle
from tdvrp.model.wording import clock, rounded, span


def overruns(driver: Driver, start: float, end: float, tolerance: float) -> Iterator[str]:
    """The limits that any tour passes by running from `start` to `end`."""
    problem, vehicle = driver.problem, driver.vehicle
    if end > vehicle.shift[1] + tolerance:
        yield (
            f"it ends at {clock(problem, end)}, {span(problem, end - vehicle.shift[1])} after its "
            f"shift ends at {clock(problem, vehicle.shift[1])}"
        )
    if end - start > vehicle.max_duration + tolerance:
        yield (
            f"it lasts {span(problem, end - start)}, but max_duration is "
            f"{span(problem, vehicle.max_duration)}"
        )


def _route_faults(driver: Driver, visits: Sequence[Visit]) -> Iterator[str]:
    limit = driver.vehicle.max_stops
    if limit is not None and (stops := sum(v.item is not None for v in visits)) > limit:
        yield f"it makes {stops} stops, but max_stops is {limit}"


def _time_faults(line: Timeline) -> Iterator[str]:
    problem, vehicle, start = line.driver.problem, line.driver.vehicle, line.start
    opens, fixed, tolerance = vehicle.shift[0], vehicle.depart != "best", problem.tolerance
    if start < opens - tolerance or (fixed and start > opens + tolerance):
        rule = "it must start with its shift" if fixed else "its shift begins"
        yield f"it starts at {clock(problem, start)}, but {rule} at {clock(problem, opens)}"
    yield from overruns(line.driver, start, line.end, tolerance)
    if (km := sum(timing.km for timing in line.timings)) > vehicle.max_km + tolerance:
        yield f"it drives {rounded(km)} km, but max_km is {rounded(vehicle.max_km)}"
    for excess in _driving_excess(line):
        if excess > tolerance:
            yield (
                f"it drives for {span(problem, vehicle.max_driving + excess)}, but max_driving is "
                f"{span(problem, vehicle.max_driving)}"
            )


def _driving_excess(line: Timeline) -> Iterator[float]:
    if (limit := line.driver.vehicle.max_driving) < inf:
        yield sum(timing.driving for timing in line.timings) - limit


def _obstacle(problem: Problem, vehicle: Vehicle, item: Item) -> str | None:
    stops = (item.pickup is not None) + (item.delivery is not None)
    if vehicle.max_stops is not None and stops > vehicle.max_stops:
        return f"it takes {'a stop' if stops == 1 else '2 stops'}, max_stops is {vehicle.max_stops}"
    return None


RULE = RuleChecks(
    route_faults=_route_faults,
    time_faults=_time_faults,
    thresholds=_driving_excess,
    obstacle=_obstacle,
)
