"""Joining addresses to the hierarchy, and growing their cones."""

from collections import defaultdict
from collections.abc import Sequence
from copy import copy

import numpy as np

from tdvrp.roads.functions.store import GrowingStore
from tdvrp.roads.functions.stretches import stretch_functions
from tdvrp.roads.geometry import offsets_of
from tdvrp.roads.hierarchy.budget import LINK_ERROR
from tdvrp.roads.hierarchy.cones import Cone, grow_cone
from tdvrp.roads.hierarchy.contraction import Hierarchy
from tdvrp.roads.hierarchy.meeting import ConeSet
from tdvrp.roads.hierarchy.skeleton import DOWN, UP
from tdvrp.roads.network.arrays import DAY, RoadNetwork, Span
from tdvrp.roads.snapping import Address

_Stretch = tuple[int, float, float]
"""A rank, and the positions on a link between which an address is joined to it."""


class Cones:
    """The cones of addresses. The hierarchy is only read, so it serves any number of them.

    Address `u` also has a rank of its own, above all others, at which its forward cone meets those
    of the addresses ahead of it on the same link.
    """

    def __init__(self, network: RoadNetwork, hierarchy: Hierarchy, addresses: Sequence[Address]):
        self.network, self.hierarchy = network, hierarchy
        graph = network.graph
        by_link = np.argsort(graph.links, kind="stable")
        self.entries = hierarchy.rank[graph.tails[by_link]]
        self.entry_offsets = offsets_of(graph.links[by_link], len(graph.exits))
        self._place(addresses)

    def of(self, addresses: Sequence[Address]) -> "Cones":
        """Return the cones of other addresses on the same map."""
        other = copy(self)
        other._place(addresses)
        return other

    def forward(self, index: int, span: Span) -> Cone:
        """Return the functions from an address, for departures within `span`."""
        address, rank = self.addresses[index], self.network.graph.size + index
        own = [(rank, position, position) for _, position in address.sides[:1]]
        return Cone(*joined([self.leaving(address, span), self._stretches(own)])[1:])

    def backward(self, index: int) -> Cone:
        """Return the daily functions to an address."""
        address, behind = self.addresses[index], {}
        for link, position in address.sides:
            for rank, start in self.on_link[link]:
                if start <= position:
                    behind[rank] = (rank, start, position)
        return Cone(*joined([self.arriving(address), self._stretches(sorted(behind.values()))])[1:])

    def leaving(self, address: Address, span: Span) -> Cone:
        """Return the part of a forward cone that lies in the hierarchy."""
        offsets, exits = self.network.shapes.offsets, self.network.graph.exits
        roots = [
            (self.hierarchy.rank[exits[link]], position, offsets[link + 1] - 1)
            for link, position in address.sides
        ]
        return grow_cone(self.hierarchy, self._stretches(roots), UP, span)

    def arriving(self, address: Address) -> Cone:
        """Return the part of a backward cone that lies in the hierarchy."""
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


def joined(cones: list[Cone]) -> ConeSet:
    """Return one cone after the other. It empties the list as it goes, to free their memory."""
    starts = np.cumsum([0, *(len(cone.ranks) for cone in cones)])
    ranks = np.concatenate([cone.ranks for cone in cones])
    growing = GrowingStore(len(ranks), sum(len(cone.store.points) for cone in cones))
    cones.reverse()
    while cones:
        growing.extend([cones.pop().store])
    return ConeSet(starts, ranks, growing.store)


def alone(cone: Cone) -> ConeSet:
    """Return a set of one cone, without copying it."""
    return ConeSet(np.array([0, len(cone.ranks)]), *cone)
