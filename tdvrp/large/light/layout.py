"""A plain problem as a light walk reads it. Its stops are numbered so that near ones are close."""

from typing import NamedTuple

import numpy as np

from tdvrp.decomposition.outline import Indices
from tdvrp.kernels.compiler.struct import IndexTable
from tdvrp.large.outline import ProblemOutline
from tdvrp.model.packing.fleet import SIZE_UNIT, UNLIMITED
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Floats

_FRIENDS = 40
_NEAR = 5  # friends, whose distance is the unit of temperatures
_COLDEST = 0.05  # stop, as a share of the mean


class LightLayout(NamedTuple):
    """Arrays are by stop. The depot is at the origin, and lengths are straight lines."""

    items: Indices
    points: Floats
    sizes: Indices
    friends: IndexTable
    warmth: Floats  # the length that stands for a temperature of 1
    capacity: int
    rate: float  # the money that a unit of length costs
    fixed_cost: float
    rounds: bool

    def part(self, stops: Indices) -> "LightLayout":
        """Of two or more stops. A friend that is not among them gives way to one that is."""
        if len(stops) == len(self.items):
            return self
        number = np.full(len(self.items), -1, np.int32)
        number[stops] = own = np.arange(len(stops))
        friends = np.column_stack([number[self.friends[stops]], np.roll(own, 1)])
        counts = np.maximum((friends >= 0).sum(axis=1, keepdims=True) - 1, 1)
        inside = np.take_along_axis(friends, np.argsort(friends < 0, axis=1, kind="stable"), 1)
        friends = np.take_along_axis(inside, np.arange(self.friends.shape[1]) % counts, 1)
        by_stop = {name: getattr(self, name)[stops] for name in ("items", "points", "sizes")}
        return self._replace(**by_stop, warmth=self.warmth[stops], friends=friends.astype(np.int32))


def layout_of(outline: ProblemOutline) -> LightLayout:
    """Where stops lie sparse, legs are long, and so it is warmer there."""
    from scipy.spatial import KDTree

    problem, vehicle = outline.problem, outline.problem.vehicles[0]
    ((dimension, capacity),) = vehicle.capacity.items()
    items = KDTree(outline.positions, leafsize=8).indices
    points = outline.positions[items] - outline.points[vehicle.start]
    away, near = KDTree(points).query(points, min(_FRIENDS + 1, len(items)))
    is_own = near == np.arange(len(items))[:, None]
    is_own[~is_own.any(axis=1), -1] = True  # among many at one point
    counted = (away > 0) & ((away > 0).cumsum(axis=1) <= _NEAR)
    legs = (away * counted).sum(axis=1) / np.maximum(counted.sum(axis=1), 1)
    sizes = np.array([item.size.get(dimension, 0) for item in problem.items], float)
    assert isinstance(problem.travel.times, ComputedTable)
    lines = np.array([0.4, 0.6, 1000.4, 1000.6])
    lengths = problem.travel.times.formula(lines)
    rate = (
        (vehicle.cost_per_km + vehicle.cost_per_hour / problem.hour) * lengths[-2:].mean() / 1000.5
    )
    return LightLayout(
        items=items,
        points=points,
        sizes=np.rint(sizes[items] * SIZE_UNIT).astype(np.int64),
        friends=near[~is_own].reshape(len(items), -1).astype(np.int32),
        warmth=np.maximum(legs, _COLDEST * (legs.mean() or 1.0)),
        capacity=round(min(capacity * SIZE_UNIT, UNLIMITED)),
        rate=rate,
        fixed_cost=vehicle.fixed_cost / (rate or 1.0),
        rounds=np.array_equal(lengths, np.rint(lines)),
    )
