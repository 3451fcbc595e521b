"""The cheapest times of tied tours, as a linear program.

Its variables are the shifts of all starts from a given timetable. Each stop keeps its window and
its step of the deadline costs, each break its place, and each leg is linear in its departure. That
is exact under constant travel times. Otherwise it is a proposal, which the caller must price.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import inf

import numpy as np

from tdvrp.checker.rules.pay import time_costs
from tdvrp.checker.rules.ride import rides
from tdvrp.checker.rules.rule import Place, Tie
from tdvrp.checker.timing.timeline import Timeline, last_starts
from tdvrp.checker.timing.visits import interrupted
from tdvrp.checker.together.pins import Times, places_of, positions_of

_HASTE = 1e-3  # in money for each hour: of equally cheap times, the earliest are taken
_SECONDS = 2.0


def cheapest_times(
    lines: Mapping[int, Timeline], ties: Sequence[Tie], reach: float
) -> Times | None:
    """Return new times for the tied stops, at most `reach` from those in the timelines.

    The visits of the timelines have no pins. With a finite `reach`, legs follow the traffic.
    """
    program = _Program()
    columns = {number: _add_tour(program, line, reach) for number, line in lines.items()}
    positions = {number: positions_of(line) for number, line in lines.items()}
    column: dict[Place, int] = {}
    time: dict[Place, float] = {}
    for number, k in places_of(ties):
        line, position = lines[number], positions[number][k]
        column[number, k], time[number, k] = columns[number][position], line.timings[position].start
        program.costs[column[number, k]] += _HASTE / line.driver.problem.hour
    for first, then, low, high in ties:
        gap = time[then] - time[first]
        program.require({column[then]: 1, column[first]: -1}, low - gap, high - gap)
    shifts = program.solve(next(iter(lines.values())).driver.problem.hour)
    return None if shifts is None else {at: time[at] + shifts[column[at]] for at in time}


class _Program:
    def __init__(self) -> None:
        self.costs: list[float] = []
        self._bounds: list[tuple[float, float]] = []
        self._entries: list[tuple[float, int, int]] = []
        self._limits: list[tuple[float, float]] = []

    def variable(self, low: float, high: float, cost: float = 0.0) -> int:
        self.costs.append(cost)
        self._bounds.append((low, max(high, low)))
        return len(self.costs) - 1

    def require(self, terms: Mapping[int, float], low: float, high: float = inf) -> None:
        self._entries += [(factor, len(self._limits), column) for column, factor in terms.items()]
        self._limits.append((low, high))

    def charge(self, terms: Mapping[int, float], free: float, rate: float) -> None:
        """Charge `rate` for what the sum of the terms has beyond `free`."""
        if rate > 0:
            self.require({**terms, self.variable(0.0, inf, rate): -1}, -inf, free)

    def solve(self, hour: float) -> list[float] | None:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        factors, rows, columns = zip(*self._entries, strict=True)
        matrix = coo_array((factors, (rows, columns)), (len(self._limits), len(self.costs)))
        found = milp(
            hour * np.array(self.costs),
            constraints=LinearConstraint(matrix, *np.array(self._limits).T),
            bounds=Bounds(*np.array(self._bounds).T),
            options={"time_limit": _SECONDS},
        )
        return found.x.tolist() if found.success else None


def _add_tour(program: _Program, line: Timeline, reach: float) -> dict[int, int]:
    """Return the variable of each position. A break within a service moves with that."""
    vehicle, timings = line.driver.vehicle, line.timings
    own = [k for k, visit in enumerate(line.visits) if interrupted(visit.step) != "service"]
    columns = {position: _add_visit(program, line, position, reach) for position in own}
    for before, position in pairwise(own):
        slope, wait = _slope(line, position, reach), timings[position].start
        wait -= timings[position].arrival
        longest = vehicle.max_wait if line.visits[position].item else inf
        program.require({columns[position]: 1, columns[before]: -slope}, -wait, longest - wait)
    for ride in rides(line.driver, line.visits):
        terms = {columns[ride.delivered]: 1, columns[ride.loaded]: -1}
        program.require(terms, -inf, max(-ride.excess(timings), 0.0))
    start = columns[0] if vehicle.depart == "best" else program.variable(0.0, 0.0)
    _add_pay(program, line, start, columns[own[-1]])
    return columns


def _add_visit(program: _Program, line: Timeline, position: int, reach: float) -> int:
    vehicle, visit, timing = line.driver.vehicle, line.visits[position], line.timings[position]
    low, high = max(vehicle.shift[0], visit.release), min(vehicle.shift[1], visit.deadline)
    if position == 0 and vehicle.depart != "best" and not visit.duration:
        low = high = timing.start
    closes = inf
    if timing.window and timing.window in visit.windows:
        (opens, closes), used = timing.window, visit.windows.index(timing.window)
        steps = (closes + offset for offset, _ in (visit.item.deadline_costs if visit.item else ()))
        dearer = (time for time in steps if time >= timing.start - line.driver.problem.tolerance)
        low, high = max(low, opens), min(high, last_starts(visit)[used], *dearer)
    column = program.variable(max(low - timing.start, -reach), min(high - timing.start, reach))
    if visit.item and closes < inf:
        rate = visit.item.late_per_minute * 60 / line.driver.problem.hour
        program.charge({column: 1}, closes - timing.start, rate)
    return column


def _slope(line: Timeline, position: int, reach: float) -> float:
    """Return by how much the arrival at a position moves with the departure before it."""
    curve, departure = line.visits[position].leg.curve, line.timings[position - 1].departure
    if reach == inf or len(curve.xs) < 2:
        return 1.0
    return (curve.at(departure + reach) - curve.at(departure - reach)) / (2 * reach)


def _add_pay(program: _Program, line: Timeline, start: int, end: int) -> None:
    problem, vehicle = line.driver.problem, line.driver.vehicle
    duration, longer = line.end - line.start, {end: 1, start: -1}
    paid = duration - sum(v.rest.duration for v in line.visits if v.rest and not v.rest.paid)
    program.require(longer, -inf, vehicle.max_duration - duration)
    program.charge(longer, vehicle.min_paid - paid, vehicle.cost_per_hour / problem.hour)
    if overtime := vehicle.overtime:
        rate = (overtime.cost_per_hour - vehicle.cost_per_hour) / problem.hour
        program.charge(longer, overtime.after - paid, rate)
    second = problem.hour / 3600
    for column, time, sign in ((start, line.start, -1), (end, line.end, 1)):
        wages = time_costs(problem, vehicle, time, time + second)["wages"] / second
        balance = 2 * vehicle.balance.hours * duration / problem.hour**2
        program.costs[column] += sign * (wages + balance)
