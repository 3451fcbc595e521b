"""The source of a travel on demand (`model.travel.matrices.ArcSource`) on a map."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tdvrp.model.problem import Problem
from tdvrp.model.travel.computed import ComputedTable
from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.model.travel.on_demand import on_demand
from tdvrp.roads.functions.envelope import Span
from tdvrp.roads.geometry import Indices, in_space
from tdvrp.roads.hierarchy.columns import Column
from tdvrp.roads.hierarchy.matrix import Matrix, require_room
from tdvrp.roads.near.building import Neighbourhood, in_a_row, likely_arcs
from tdvrp.roads.near.far_arcs import FarArcs
from tdvrp.roads.near.labels import edges_of, fill_matrix
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.snapping import Address

_SHRINKING = 0.99  # of straight lines, so that no rounding makes one longer than a road


def near_travel(
    problem: Problem, prepared: Prepared, addresses: Sequence[Address], span: Span
) -> Travel:
    """The travel of one kind of vehicle, with only the likely arcs computed."""
    pairs = zip(addresses, problem.locations, strict=True)
    points = in_space(
        np.array([to.parked_at if to.sides else (at.lat, at.lon) for to, at in pairs])
    )
    near = prepared.neighbourhood(addresses, span, likely_arcs(problem, points))
    traffic = prepared.network.traffic
    speed = (traffic.meters / np.maximum(traffic.seconds.min(axis=0), 1e-9)).max() / 1000
    km, seconds = (
        ComputedTable(points, partial(np.multiply, _SHRINKING / each), is_metric=True)
        for each in (1.0, speed)
    )
    far = FarArcs(prepared.source, prepared.kind, addresses, span)
    is_limited = any(np.isfinite(vehicle.max_km) for vehicle in problem.vehicles)
    floor = Travel(times=seconds, distances=km)
    return on_demand(NearArcs(floor, near, far, near.keys, near.arcs, speed * is_limited))


@dataclass(frozen=True, eq=False)
class NearArcs:
    """`keys` and `known` are the near arcs, and then those that `knowing` has added.

    Where distances are limited, a far arc counts as driven at the top speed, `km_per_second`.
    """

    floor: Travel
    near: Neighbourhood
    far: FarArcs
    keys: Indices
    known: Matrix
    km_per_second: float

    def digest(self) -> str:
        """Of the near arcs."""
        digest = hashlib.sha256()
        for array in (self.near.keys, *self.near.arcs):
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()

    def arc(self, origin: int, place: int) -> tuple[Floats, Floats]:
        """Its breakpoints and its steps in km."""
        if (k := self._number(origin, place)) is None:
            times, distances = self.far.arc(origin, place)
            return times.rows, distances.rows
        offsets, points, km_offsets, steps = self.near.arcs
        return points[offsets[k] : offsets[k + 1]], steps[km_offsets[k] : km_offsets[k + 1]]

    def knowing(self, legs: Iterable[tuple[int, int]]) -> "NearArcs":
        """The same arcs, of which `between` gives these exactly too."""
        far = sorted(leg for leg in set(legs) if self._number(*leg) is None)
        if not far:
            return self
        columns = [(Column(*self.known[:2]), Column(*self.known[2:]))]
        columns += [self.far.arc(*leg) for leg in far]
        keys = np.append(self.keys, [place * self.floor.size + origin for origin, place in far])
        return replace(self, keys=keys, known=in_a_row(columns))

    def between(self, places: Indices) -> Travel:
        """The matrix of these different places, with an upper bound for each unknown arc."""
        size, count, edges = self.floor.size, len(places), edges_of(self.far.span)
        require_room(count, 16 * (len(edges) + 2))
        number = np.full(size, -1)
        number[places] = np.arange(count)
        ends = np.flatnonzero((number >= 0)[self.keys // size])
        inside = ends[number[self.keys[ends] % size] >= 0]
        which = np.full((count, count), -1, np.int32)
        which[number[self.keys[inside] % size], number[self.keys[inside] // size]] = inside
        room = [
            each * count**2 + (offsets[inside + 1] - offsets[inside]).sum()
            for each, offsets in ((len(edges), self.known.offsets), (1, self.known.km_offsets))
        ]
        offsets, km_offsets = np.zeros((2, count**2 + 1), np.int64)
        out = Matrix(offsets, np.empty((room[0], 2)), km_offsets, np.empty((room[1], 2)))
        labels = self.near.forward, self.near.backward
        fill_matrix(labels, edges, places, self.known, which, self.km_per_second, out)
        points, steps = out.points[: offsets[-1]], out.km_steps[: km_offsets[-1]]
        return Matrix(offsets, points, km_offsets, steps).travel()

    def whole(self) -> Travel:
        """All arcs, exactly."""
        return self.far.whole

    def _number(self, origin: int, place: int) -> int | None:
        keys, key = self.near.keys, place * self.floor.size + origin
        k = int(keys.searchsorted(key))
        return k if k < len(keys) and keys[k] == key else None
