"""What a tour costs by the day, by the hour and by the road."""

from collections.abc import Iterator, Sequence
from math import inf

from tdvrp.checker.rules.rule import RuleChecks
from tdvrp.checker.timing.timeline import Timeline
from tdvrp.model.problem import Problem, Vehicle, Window


def time_costs(
    problem: Problem, vehicle: Vehicle, start: float, end: float, unpaid: Sequence[Window] = ()
) -> dict[str, float]:
    """What the vehicle's time from `start` to `end` costs, without the `unpaid` stretches."""
    paid = end - start - sum(until - since for since, until in unpaid)
    regular, overtime = paid, 0.0
    if vehicle.overtime is not None and paid > vehicle.overtime.after:
        overtime = (paid - vehicle.overtime.after) * vehicle.overtime.cost_per_hour
        regular = vehicle.overtime.after
    regular += max(vehicle.min_paid - paid, 0.0)
    wages = _wages(vehicle, start, end) - sum(_wages(vehicle, *stretch) for stretch in unpaid)
    return {
        "time": regular * (vehicle.cost_per_hour / problem.hour),
        "overtime": overtime / problem.hour,
        "wages": wages / problem.hour,
    }


def _wages(vehicle: Vehicle, start: float, end: float) -> float:
    wages, until = 0.0, inf
    for since, rate in reversed(vehicle.extra_per_hour):
        wages += rate * max(min(end, until) - max(start, since), 0.0)
        until = since
    return wages


def _unpaid(line: Timeline) -> list[Window]:
    return [(t.start, t.departure) for v, t in line.rows() if v.rest and not v.rest.paid]


def _costs(line: Timeline) -> dict[str, float]:
    problem, vehicle = line.driver.problem, line.driver.vehicle
    return {
        "fixed": float(vehicle.fixed_cost),
        **time_costs(problem, vehicle, line.start, line.end, _unpaid(line)),
        "distance": sum(timing.km for timing in line.timings) * vehicle.cost_per_km,
        "tolls": sum(timing.toll for timing in line.timings),
    }


def _thresholds(line: Timeline) -> Iterator[float]:
    for change, _ in line.driver.vehicle.extra_per_hour:
        yield from (time - change for stretch in _unpaid(line) for time in stretch)


RULE = RuleChecks(costs=_costs, thresholds=_thresholds)
