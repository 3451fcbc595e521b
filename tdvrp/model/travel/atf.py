"""Arrival time functions as Python objects."""

from collections.abc import Callable
from functools import reduce
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tdvrp.errors import InputError
from tdvrp.kernels.atf.approximate import approximate
from tdvrp.kernels.atf.compose import compose, compose_many
from tdvrp.kernels.atf.costs import compose_costs, cost_at, select_costs
from tdvrp.kernels.atf.envelope import minimum_many
from tdvrp.kernels.atf.evaluate import evaluate, invert
from tdvrp.kernels.atf.minimum import minimum, winners
from tdvrp.kernels.atf.tighten import tighten
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.travel.sampling import arcs_from


class ATF:
    """The arrival for each departure: piecewise linear, and never earlier for a later departure.

    `points` are (departure, arrival) breakpoints. Equal departures make a step, at which the lower
    arrival counts. Beyond either end the travel time stays as it is at that end. A first departure
    of -inf makes a wait, a last arrival of inf a deadline, and without points nothing arrives.

    `costs` are (departure, cost) pairs, such as tolls or distances. Each holds from its time on,
    and the first also before.

    >>> road = ATF([(0, 10), (60, 90), (120, 130)])
    >>> visit = road.then(ATF.window(50, 110, service=5))
    >>> visit(0), visit(60), visit(100), visit.invert(95)
    (55.0, 95.0, inf, 60.0)
    """

    def __init__(self, points: ArrayLike, costs: ArrayLike = ()) -> None:
        self._points, self._costs = _pairs(points, "points"), _pairs(costs, "costs")
        _check_points(self._points)
        _check_costs(self._costs)

    @classmethod
    def constant(cls, duration: float, cost: float = 0.0) -> "ATF":
        """Travel that always takes `duration`."""
        return cls([] if duration == inf else [(0, duration)], [(0, cost)] if cost else [])

    @classmethod
    def window(cls, opens: float, closes: float, service: float = 0.0) -> "ATF":
        """From the arrival at a stop to the end of a service that must start within a window.

        Either end may be infinite. Several windows are the `minimum` of their ATFs.
        """
        if not (opens <= closes and opens < inf and closes > -inf):
            raise InputError(f"ATF window: no time lies between {opens} and {closes}")
        if not 0 <= service < inf:
            raise InputError(f"ATF window: the service time {service} is not a duration")
        starts = sorted({time for time in (opens, closes) if abs(time) < inf}) or [0.0]
        wait = [(-inf, opens + service)] if opens > -inf else []
        deadline = [(closes, inf)] if closes < inf else []
        return cls([*wait, *((start, start + service) for start in starts), *deadline])

    @classmethod
    def arc(cls, travel: Travel, origin: int, destination: int) -> "ATF":
        """The way between two locations of a problem's travel, with its tolls as costs."""
        for location in (origin, destination):
            if not 0 <= location < travel.size:
                raise InputError(f"ATF arc: {location} is not among {travel.size} locations")
        if origin == destination:
            return cls.constant(0)
        points, offsets = arcs_from(travel, origin)
        points = points[offsets[destination] : offsets[destination + 1]]
        if not np.isfinite(points[:, 1]).any():
            return cls([])
        arc, tolls = origin * travel.size + destination, travel.tolls
        return cls(points, tolls.steps[slice(*tolls.offsets[arc : arc + 2])] if tolls else [])

    @property
    def points(self) -> Floats:
        """A copy of the (departure, arrival) breakpoints."""
        return self._points.copy()

    @property
    def costs(self) -> Floats:
        """A copy of the (departure, cost) pairs."""
        return self._costs.copy()

    def __call__(self, departure: ArrayLike) -> Any:
        """The arrival, or inf past a deadline. Like `invert` and `cost`, it also takes arrays."""
        return _each(_arrival, self._points, departure)

    def invert(self, arrival: ArrayLike) -> Any:
        """The latest departure that arrives by `arrival`, or -inf if none does."""
        return _each(invert, self._points, arrival)

    def cost(self, departure: ArrayLike) -> Any:
        """The cost of a departure that arrives."""
        return _each(cost_at, self._costs, departure)

    def then(self, *later: "ATF") -> "ATF":
        """The composition: this, followed by each of `later`. Costs add up."""
        if len(later) > 1 and not any(len(atf._costs) for atf in later):
            points, offsets = _flat(self, *later)
            return ATF(_run(compose_many, points, offsets), self._costs)
        return _in_pairs(_compose, self, *later)

    def minimum(self, *others: "ATF") -> "ATF":
        """The earliest arrival of all, at the cost of the function that gives it."""
        if len(others) > 1 and not any(len(atf._costs) for atf in (self, *others)):
            return ATF(_run(minimum_many, *_flat(self, *others)))
        return _in_pairs(_minimum, self, *others)

    def approximate(self, error: float) -> "ATF":
        """An upper bound within `error`, with the fewest breakpoints between the steps."""
        if not 0 <= error < inf:
            raise InputError(f"ATF approximation: the error {error} is not a duration")
        rough = _run(approximate, self._points, float(error))
        return ATF(rough[: tighten(self._points, rough, float(error))], self._costs)

    def __repr__(self) -> str:
        costs = f", costs={list(map(tuple, self._costs.tolist()))}" if len(self._costs) else ""
        return f"ATF({list(map(tuple, self._points.tolist()))}{costs})"


def _compose(first: ATF, second: ATF) -> ATF:
    points = _run(compose, first._points, second._points)
    if len(second._costs) == 0:
        return ATF(points, first._costs)
    return ATF(points, _run(compose_costs, first._points, first._costs, second._costs))


def _minimum(first: ATF, second: ATF) -> ATF:
    points = _run(minimum, first._points, second._points)
    if len(first._costs) == len(second._costs) == 0:
        return ATF(points)
    turns = _run(winners, first._points, second._points)
    return ATF(points, _run(select_costs, turns, first._costs, second._costs))


def _in_pairs(join: Callable[[ATF, ATF], ATF], *atfs: ATF) -> ATF:
    if len(atfs) <= 2:
        return reduce(join, atfs)
    half = len(atfs) // 2
    return join(_in_pairs(join, *atfs[:half]), _in_pairs(join, *atfs[half:]))


def _flat(*atfs: ATF) -> tuple[Floats, np.ndarray]:
    points = [atf._points for atf in atfs]
    return np.concatenate(points), np.cumsum([0, *map(len, points)], dtype=np.int64)


def _run(kernel: Callable[..., int], *arguments: Any) -> Floats:
    out = np.empty((2 * sum(map(np.size, arguments)) + 4, 2))
    while (count := kernel(*arguments, out)) < 0:
        out = np.empty((2 * len(out), 2))
    return out[:count]


def _arrival(points: Floats, departure: float) -> float:
    if departure == -inf and len(points):
        return float(points[0, 1]) if points[0, 0] == -inf else -inf
    return evaluate(points, departure)


def _each(kernel: Callable[[Floats, float], float], rows: Floats, times: ArrayLike) -> Any:
    times = np.asarray(times, float)
    if np.isnan(times).any():
        raise InputError("ATF: a time is not a number")
    values = [kernel(rows, time) for time in times.ravel().tolist()]
    return np.reshape(values, times.shape) if times.ndim else values[0]


def _pairs(given: ArrayLike, name: str) -> Floats:
    try:
        rows = np.array(given, float, order="C")
    except (TypeError, ValueError):
        rows = np.array([np.nan])
    if (rows.size and rows.shape[1:] != (2,)) or np.isnan(rows).any():
        raise InputError(f"ATF {name}: expected pairs of numbers, such as [(0, 10), (60, 90)]")
    return rows.reshape(-1, 2)


def _check_points(points: Floats) -> None:
    departures, arrivals = points.T
    misplaced = np.isinf(departures) | np.isinf(arrivals)
    if len(points) > 1:
        misplaced[0] &= not (departures[0] == -inf and arrivals[0] == arrivals[1])
        misplaced[-1] &= not (arrivals[-1] == inf and departures[-1] == departures[-2])
    faults = {
        "is infinite, but neither a wait nor a deadline": misplaced,
        "arrives before it departs": arrivals < departures,
        "departs before the point before it": np.r_[False, departures[1:] < departures[:-1]],
        "arrives before the point before it": np.r_[False, arrivals[1:] < arrivals[:-1]],
    }
    for cause, wrong in faults.items():
        if wrong.any():
            row = wrong.argmax()
            raise InputError(f"ATF points[{row}]: {tuple(points[row].tolist())} {cause}")


def _check_costs(costs: Floats) -> None:
    if not (np.isfinite(costs[:, 1]).all() and np.all(costs[1:, 0] > costs[:-1, 0])):
        raise InputError("ATF costs: the times must rise, and the costs must be finite")
