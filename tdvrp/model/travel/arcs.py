"""One arc of a `Travel` in plain Python: its arrival time function, distance and toll."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from tdvrp.model.travel.matrices import StepMatrix, Table, Travel


class ArcCurve(NamedTuple):
    """A rising, piecewise linear function of time, with slope 1 beyond both ends.

    Equal `xs` make a step, at which the lower value counts. Without breakpoints it is infinite.
    """

    xs: Sequence[float]
    ys: Sequence[float]

    def at(self, x: float, tolerance: float = 0.0) -> float:
        """The value at `x`, or at a step that is at most `tolerance` earlier."""
        xs, ys = self
        if not xs:
            return inf
        k = bisect_left(xs, x)
        for near in range(bisect_left(xs, x - tolerance, 0, k), min(k, len(xs) - 1)):
            if xs[near] == xs[near + 1] and ys[near] < ys[near + 1]:
                return max(ys[near], x)
        if k == len(xs):
            return x + (ys[-1] - xs[-1])
        if xs[k] == x:
            return ys[k]
        if k == 0:
            return x + (ys[0] - xs[0])
        return ys[k - 1] + (x - xs[k - 1]) / (xs[k] - xs[k - 1]) * (ys[k] - ys[k - 1])

    def least_time(self) -> float:
        """The shortest time from a departure to its arrival."""
        return min((y - x for x, y in zip(self.xs, self.ys, strict=True)), default=inf)


class Stairs(NamedTuple):
    """Values that hold from their times on. The first also holds before its time."""

    times: Sequence[float] = (0.0,)
    values: Sequence[float] = (0.0,)

    def at(self, time: float, tolerance: float = 0.0) -> float:
        """The value at `time`, or at a change that is at most `tolerance` later."""
        return self.values[max(bisect_right(self.times, time + tolerance) - 1, 0)]


STAY = ArcCurve((0.0,), (0.0,))
NO_ROAD = ArcCurve((), ())


def arrival(travel: Travel, u: int, v: int, departure: float, tolerance: float = 0.0) -> float:
    """When a vehicle that leaves `u` at `departure` reaches `v`: never, without a road."""
    return curve(travel, u, v).at(departure, tolerance)


def distance(
    travel: Travel, u: int, v: int, departure: float, tolerance: float = 0.0
) -> float | None:
    """The length of the arc for that departure, or None if `travel` has no distances."""
    if travel.distances is None:
        return None
    return stairs(travel.distances, travel.size, u, v).at(departure, tolerance)


def toll(travel: Travel, u: int, v: int, departure: float, tolerance: float = 0.0) -> float:
    """What driving the arc costs in tolls for that departure."""
    return stairs(travel.tolls, travel.size, u, v).at(departure, tolerance)


def breakpoints(travel: Travel, u: int, v: int) -> list[tuple[float, float]]:
    """The arc's (departure, arrival) breakpoints as explicit travel would hold them."""
    return list(zip(*curve(travel, u, v), strict=True))


def stairs(matrix: Table | StepMatrix | None, size: int, u: int, v: int) -> Stairs:
    """The arc's entry in a matrix of distances or tolls between `size` locations."""
    if matrix is None or u == v:
        return Stairs()
    if not isinstance(matrix, StepMatrix):
        return Stairs(values=(float(matrix[u, v]),))
    if matrix.source is not None:
        rows = matrix.source.arc(u, v)[1]
    else:
        rows = matrix.steps[matrix.offsets[u * size + v] : matrix.offsets[u * size + v + 1]]
    return Stairs(*rows.T.tolist()) if len(rows) else Stairs()


def curve(travel: Travel, u: int, v: int, horizon: float = -inf) -> ArcCurve:
    """The arc's arrival time function. A profiled one also gets a breakpoint at `horizon`."""
    if u == v:
        return STAY
    if travel.source is not None:
        return ArcCurve(*travel.source.arc(u, v)[0].T.tolist())
    if travel.offsets is not None and travel.points is not None:
        arc = u * travel.size + v
        return ArcCurve(*travel.points[travel.offsets[arc] : travel.offsets[arc + 1]].T.tolist())
    assert travel.times is not None
    length = float(travel.times[u, v])
    if length == inf:
        return NO_ROAD
    if travel.boundaries is None or travel.speeds is None or length == 0:
        return ArcCurve((0.0,), (length,))
    speeds = travel.speeds[0 if travel.classes is None else travel.classes[u, v]]
    return _profiled(length, travel.boundaries.tolist(), speeds.tolist(), horizon)


def _profiled(
    length: float, boundaries: list[float], speeds: list[float], horizon: float
) -> ArcCurve:
    """Breakpoints lie wherever the departure or the arrival meets a boundary.

    From the first boundary to `horizon`, they are rounded as in MAMUT-routing's reference checker.
    """
    xs, ys, left = [], [], length
    for k in range(1, len(boundaries)):
        left -= (boundaries[k] - boundaries[k - 1]) * speeds[k - 1]
        if left > 0:
            xs.append(boundaries[0] - left / speeds[0])
            ys.append(boundaries[k])

    departure = boundaries[0]
    while departure < inf:
        period = bisect_right(boundaries, departure) - 1
        reached = max([_drive(length, boundaries, speeds, departure), *ys[-1:]])
        xs.append(departure)
        ys.append(reached)
        events = [horizon, *boundaries[period + 1 : period + 2]]
        for k in range(bisect_right(boundaries, reached), len(boundaries)):
            events.append(departure + (boundaries[k] - reached) * speeds[k - 1] / speeds[period])
            if events[-1] > departure:
                break
        departure = min((event for event in events if event > departure), default=inf)
    return ArcCurve(xs, ys)


def _drive(length: float, boundaries: list[float], speeds: list[float], departure: float) -> float:
    """The arrival for a departure that is not before the first boundary."""
    now, period = departure, bisect_right(boundaries, departure) - 1
    while period + 1 < len(boundaries) and now + length / speeds[period] > boundaries[period + 1]:
        length -= speeds[period] * (boundaries[period + 1] - now)
        period += 1
        now = boundaries[period]
    return departure + (now + length / speeds[period] - departure)
