"""The matrix of arrival time functions and distances between addresses."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel
from tdvrp.roads.functions.envelope import Span
from tdvrp.roads.functions.store import GrowingStore
from tdvrp.roads.functions.stretches import stretch_functions
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.budget import LINK_ERROR
from tdvrp.roads.hierarchy.columns import Column, meet, scatter
from tdvrp.roads.hierarchy.cones import Cone, grow_cone
from tdvrp.roads.hierarchy.contraction import Hierarchy
from tdvrp.roads.hierarchy.skeleton import DOWN, UP
from tdvrp.roads.network.build import Network
from tdvrp.roads.network.components import offsets_of
from tdvrp.roads.network.driving import DAY
from tdvrp.roads.snapping import Address
from tdvrp.roads.threads import in_threads

_Stretch = tuple[int, float, float]
"""A rank, and the positions on a link between which an address is joined to it."""


class Matrix(NamedTuple):
    """The arrays of an explicit `Travel`, and of its distances in km."""

    offsets: Indices
    points: Floats
    km_offsets: Indices
    km_steps: Floats

    def travel(self) -> Travel:
        """The matrix as the model has it."""
        distances = StepMatrix(self.km_offsets, self.km_steps)
        return Travel(offsets=self.offsets, points=self.points, distances=distances)


class Cones:
    """The cones of addresses. The hierarchy is only read, so it serves any number of them.

    Address `u` also has a rank of its own, above all others, at which its forward cone meets those
    of the addresses ahead of it on the same link.
    """

    def __init__(self, network: Network, hierarchy: Hierarchy, addresses: Sequence[Address]):
        self.network, self.hierarchy, self.addresses = network, hierarchy, addresses
        graph = network.graph
        by_link = np.argsort(graph.links, kind="stable")
        self.entries = hierarchy.rank[graph.tails[by_link]]
        self.entry_offsets = offsets_of(graph.links[by_link], len(graph.exits))
        self.on_link = defaultdict(list)
        for index, address in enumerate(addresses):
            for link, position in address.sides:
                self.on_link[link].append((graph.size + index, position))

    def forward(self, index: int, span: Span) -> Cone:
        """The functions from an address, for departures within `span`."""
        offsets, graph = self.network.shapes.offsets, self.network.graph
        sides = self.addresses[index].sides
        roots = [
            (self.hierarchy.rank[graph.exits[link]], position, offsets[link + 1] - 1)
            for link, position in sides
        ]
        own = [(graph.size + index, position, position) for _, position in sides[:1]]
        return self._cone(roots, own, UP, span)

    def backward(self, index: int) -> Cone:
        """The daily functions to an address."""
        roots, behind = [], {}
        for link, position in self.addresses[index].sides:
            entries = self.entries[self.entry_offsets[link] : self.entry_offsets[link + 1]]
            roots += [(rank, self.network.shapes.offsets[link], position) for rank in entries]
            for rank, start in self.on_link[link]:
                if start <= position:
                    behind[rank] = (rank, start, position)
        return self._cone(roots, sorted(behind.values()), DOWN, (0.0, DAY))

    def _cone(self, roots: list[_Stretch], direct: list[_Stretch], side: int, span: Span) -> Cone:
        grown = grow_cone(self.hierarchy, self._stretches(roots), side, span)
        return _joined([grown, self._stretches(direct)])

    def _stretches(self, stretches: list[_Stretch]) -> Cone:
        ranks, starts, ends = np.array(stretches, np.float64).reshape(-1, 3).T.copy()
        store = stretch_functions(self.network.traffic, starts, ends, LINK_ERROR)
        return Cone(ranks.astype(np.int64), store)


def build_matrix(cones: Cones, span: Span, advance: Callable[[float], None]) -> Matrix:
    """All arcs for departures within `span`, on all cores. `advance` is told the share done.

    Each backward cone lives only while its column is computed.
    """
    size = len(cones.addresses)
    parts = []
    for cone in in_threads(lambda index: cones.forward(index, span), range(size)):
        parts.append(cone)
        advance(0.15 * len(parts) / size)
    starts = np.cumsum([0, *(len(cone.ranks) for cone in parts)])
    forward = [_joined(parts)]

    def column(target: int) -> tuple[Column, Column]:
        return meet(forward[0], starts, cones.backward(target), span)

    times, distances = [], []
    for breakpoints, steps in in_threads(column, range(size)):
        times.append(breakpoints)
        distances.append(steps)
        advance(0.15 + 0.85 * len(times) / size)
    forward.clear()
    return Matrix(*_by_rows(times), *_by_rows(distances))


def _joined(cones: list[Cone]) -> Cone:
    """One cone after the other. It empties the list as it goes, to free their memory."""
    ranks = np.concatenate([cone.ranks for cone in cones])
    growing = GrowingStore(len(ranks))
    cones.reverse()
    while cones:
        growing.extend([cones.pop().store])
    return Cone(ranks, growing.store)


def _by_rows(columns: list[Column]) -> tuple[Indices, Floats]:
    counts = np.array([np.diff(column.offsets) for column in columns])
    offsets = np.append(0, np.cumsum(counts.T))
    rows = np.empty((offsets[-1], 2))
    while columns:
        scatter(columns.pop(), len(columns), offsets, rows)
    return offsets, rows
