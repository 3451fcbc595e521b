"""The matrix of arrival time functions and distances between addresses."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from tdvrp.cores import usable_memory
from tdvrp.errors import InputError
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
from tdvrp.roads.network.arrays import Network
from tdvrp.roads.network.components import offsets_of
from tdvrp.roads.network.driving import DAY
from tdvrp.roads.snapping import Address
from tdvrp.roads.threads import in_threads

_SAMPLE, _SAMPLED_FROM = 16, 500  # addresses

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
        self.network, self.hierarchy = network, hierarchy
        graph = network.graph
        by_link = np.argsort(graph.links, kind="stable")
        self.entries = hierarchy.rank[graph.tails[by_link]]
        self.entry_offsets = offsets_of(graph.links[by_link], len(graph.exits))
        self._place(addresses)

    def of(self, addresses: Sequence[Address]) -> "Cones":
        """The cones of other addresses on the same map."""
        other = copy(self)
        other._place(addresses)
        return other

    def forward(self, index: int, span: Span) -> Cone:
        """The functions from an address, for departures within `span`."""
        address, rank = self.addresses[index], self.network.graph.size + index
        own = [(rank, position, position) for _, position in address.sides[:1]]
        return joined([self.leaving(address, span), self._stretches(own)])

    def backward(self, index: int) -> Cone:
        """The daily functions to an address."""
        address, behind = self.addresses[index], {}
        for link, position in address.sides:
            for rank, start in self.on_link[link]:
                if start <= position:
                    behind[rank] = (rank, start, position)
        return joined([self.arriving(address), self._stretches(sorted(behind.values()))])

    def leaving(self, address: Address, span: Span) -> Cone:
        """The part of a forward cone that lies in the hierarchy."""
        offsets, exits = self.network.shapes.offsets, self.network.graph.exits
        roots = [
            (self.hierarchy.rank[exits[link]], position, offsets[link + 1] - 1)
            for link, position in address.sides
        ]
        return grow_cone(self.hierarchy, self._stretches(roots), UP, span)

    def arriving(self, address: Address) -> Cone:
        """The part of a backward cone that lies in the hierarchy."""
        roots = [
            (rank, self.network.shapes.offsets[link], position)
            for link, position in address.sides
            for rank in self.entries[self.entry_offsets[link] : self.entry_offsets[link + 1]]
        ]
        return grow_cone(self.hierarchy, self._stretches(roots), DOWN, (0.0, DAY))

    def _place(self, addresses: Sequence[Address]) -> None:
        self.addresses = addresses
        self.on_link: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for rank, address in enumerate(addresses, self.network.graph.size):
            for link, position in address.sides:
                self.on_link[link].append((rank, position))

    def _stretches(self, stretches: list[_Stretch]) -> Cone:
        ranks, starts, ends = np.array(stretches, np.float64).reshape(-1, 3).T.copy()
        store = stretch_functions(self.network.traffic, starts, ends, LINK_ERROR)
        return Cone(ranks.astype(np.int64), store)


def build_matrix(cones: Cones, span: Span, advance: Callable[[float], None]) -> Matrix:
    """All arcs for departures within `span`, on all cores. `advance` is told the share done.

    Each backward cone lives only while its column is computed.
    """
    size = len(cones.addresses)
    if size >= _SAMPLED_FROM:
        sample = build_matrix(cones.of(cones.addresses[:: size // _SAMPLE]), span, lambda _: None)
        require_room(size, sum(each.nbytes for each in sample) / len(sample.offsets))
    parts = []
    for cone in in_threads(lambda index: cones.forward(index, span), range(size)):
        parts.append(cone)
        advance(0.15 * len(parts) / size)
    starts = np.cumsum([0, *(len(cone.ranks) for cone in parts)])
    forward = [joined(parts)]

    def column(target: int) -> tuple[Column, Column]:
        return meet(forward[0], starts, cones.backward(target), span)

    times, distances = [], []
    for breakpoints, steps in in_threads(column, range(size)):
        times.append(breakpoints)
        distances.append(steps)
        advance(0.15 + 0.85 * len(times) / size)
    forward.clear()
    return Matrix(*_by_rows(times), *_by_rows(distances))


def require_room(size: int, arc_bytes: float) -> None:
    """Refuse a matrix that will not fit into memory. Building one takes about twice its size."""
    needed, free = 2 * arc_bytes * size**2 / 2**30, usable_memory() / 2**30
    if needed > free:
        raise InputError(
            f"this needs the travel times between all {size:,} addresses, which would take about "
            f"{needed:,.1f} GiB, but {free:,.1f} GiB of memory are free"
        )


def joined(cones: list[Cone]) -> Cone:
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
