"""The graph in which every path is legal: junctions are copied for what came before them."""

from enum import IntEnum

import numpy as np

from tdvrp.model.connected import connected_parts
from tdvrp.roads.geometry import Flags, Indices, offsets_of, ranges
from tdvrp.roads.network.arrays import RoadGraph
from tdvrp.roads.network.links import Links
from tdvrp.roads.network.restrictions import Manoeuvre

ISLAND = 500
"""A component with this many vertices is well connected, however short its roads."""


class _Phase(IntEnum):
    """A leg leaves by local roads, goes on by public ones, and arrives by local ones."""

    LEAVING = 0
    PUBLIC = 1
    ARRIVING = 2


def build_graph(links: Links, open_links: Flags, banned: set[Manoeuvre]) -> RoadGraph:
    """Return the graph of the well-connected links.

    A component counts if it has `ISLAND` vertices, or half the metres of the longest. A public
    road that can be reached only over local ones counts as local itself.
    """
    graph = _expand(links, open_links, np.zeros_like(open_links), banned)
    region = connected_parts(graph.size, graph.tails, graph.heads, strongly=True)
    sizes = np.bincount(region, minlength=graph.size)
    inside = region[graph.tails] == region[graph.heads]
    lengths = links.shapes.lengths()[graph.links[inside]]
    meters = np.bincount(region[graph.tails[inside]], lengths, graph.size)
    large = (sizes >= ISLAND) | (meters >= meters.max(initial=0) / 2)
    inside &= large[region[graph.tails]]
    public = inside & ~links.local[graph.links]
    parts = connected_parts(graph.size, graph.tails[public], graph.heads[public], strongly=True)
    core = _cores(region, parts)
    connected, local = np.zeros_like(open_links), np.ones_like(open_links)
    connected[graph.links[inside]] = True
    local[graph.links[public & core[graph.tails] & core[graph.heads]]] = False
    return _expand(links, connected, local, banned)


def _cores(region: Indices, part: Indices) -> Flags:
    """Return which vertices lie in the largest part of their region."""
    by_size = np.argsort(np.bincount(part)[part], kind="stable")
    largest = dict(zip(region[by_size].tolist(), part[by_size].tolist(), strict=True))
    return np.isin(part, list(largest.values()))


def _expand(links: Links, usable: Flags, local: Flags, banned: set[Manoeuvre]) -> RoadGraph:
    """Return the graph of the usable links. Its vertices are the states that a leg can reach."""
    states, every = _States(links, local, banned), np.flatnonzero(usable)
    leaving = every[np.argsort(links.tails[every], kind="stable")]
    offsets = offsets_of(links.tails[leaving], max(links.tails.max(), links.heads.max()) + 1)
    firsts = states.after(np.zeros_like(every), every)
    known = fresh = np.unique(firsts[firsts >= 0])
    found = [np.empty((3, 0), np.int64)]
    while len(fresh):
        junctions = fresh // states.per_junction
        counts = offsets[junctions + 1] - offsets[junctions]
        tails, taken = np.repeat(fresh, counts), leaving[ranges(offsets[junctions], counts)]
        heads = states.after(tails, taken)
        found.append(np.array([tails, heads, taken])[:, heads >= 0])
        fresh = np.setdiff1d(found[-1][1], known)
        known = np.union1d(known, fresh)
    arcs = np.hstack(found)
    tails, heads, taken = arcs[:, np.argsort(arcs[0], kind="stable")]
    tails, heads, exits = *np.searchsorted(known, [tails, heads]), np.full(len(usable), -1)
    exits[every] = np.where(firsts >= 0, np.searchsorted(known, firsts), -1)
    return RoadGraph(offsets_of(tails, len(known)), tails, heads, taken.copy(), exits)


class _States:
    """A state is one number for a junction, the part of a banned manoeuvre behind, and a phase."""

    def __init__(self, links: Links, local: Flags, banned: set[Manoeuvre]) -> None:
        self._heads, self._local, self._banned = links.heads, local, banned
        self._begun = [(), *sorted({path[:k] for path in banned for k in range(1, len(path))})]
        self._numbers = {path: number for number, path in enumerate(self._begun)}
        self._is_named = np.isin(np.arange(len(local)), [link for path in banned for link in path])
        self.per_junction = len(self._begun) * len(_Phase)

    def after(self, states: Indices, links: Indices) -> Indices:
        """Return the state that each link leads to from its state, or -1 if it may not be taken."""
        before, phases = np.divmod(states % self.per_junction, len(_Phase))
        behind, named, local = np.zeros_like(before), self._is_named[links], self._local[links]
        behind[named] = list(map(self._behind, before[named].tolist(), links[named].tolist()))
        is_legal = (behind >= 0) & (local | (phases != _Phase.ARRIVING))
        phases = np.where(local, _Phase.ARRIVING * (phases != _Phase.LEAVING), _Phase.PUBLIC)
        after = self._heads[links] * self.per_junction + behind * len(_Phase) + phases
        return np.where(is_legal, after, -1)

    def _behind(self, before: int, link: int) -> int:
        behind = self._begun[before]
        endings = [(*behind[start:], link) for start in range(len(behind) + 1)]
        if not self._banned.isdisjoint(endings):
            return -1
        return next((self._numbers[path] for path in endings if path in self._numbers), 0)
