"""The graph in which every path is legal: junctions are copied for what came before them."""

from collections import defaultdict
from enum import IntEnum

import numpy as np

from tdvrp.model.connected import connected_parts
from tdvrp.roads.geometry import Flags, Indices, offsets_of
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


_State = tuple[int, _Phase, Manoeuvre]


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
    """Return the graph of the usable links.

    A vertex is a junction, a phase, and the part of a banned manoeuvre that lies behind.
    """
    begun = {path[:length] for path in banned for length in range(1, len(path))}
    tails, heads, is_local = links.tails.tolist(), links.heads.tolist(), local.tolist()
    vertices: dict[_State, int] = {}
    states: list[_State] = []

    def after(link: int, phase: _Phase, behind: Manoeuvre) -> int:
        """Return the vertex that `link` leads to, or -1 if it may not be taken."""
        endings = [(*behind[start:], link) for start in range(len(behind) + 1)]
        if not banned.isdisjoint(endings) or (phase == _Phase.ARRIVING and not is_local[link]):
            return -1
        if not is_local[link]:
            phase = _Phase.PUBLIC
        elif phase == _Phase.PUBLIC:
            phase = _Phase.ARRIVING
        state = (heads[link], phase, next((path for path in endings if path in begun), ()))
        if state not in vertices:
            vertices[state] = len(states)
            states.append(state)
        return vertices[state]

    leaving, exits = defaultdict(list), np.full(len(usable), -1)
    for link in np.flatnonzero(usable).tolist():
        leaving[tails[link]].append(link)
        exits[link] = after(link, _Phase.LEAVING, ())
    arcs = [
        (vertex, head, link)
        for vertex, (junction, phase, behind) in enumerate(states)  # which grows meanwhile
        for link in leaving[junction]
        if (head := after(link, phase, behind)) >= 0
    ]
    arc_tails, arc_heads, arc_links = np.array(arcs, np.int64).reshape(-1, 3).T.copy()
    return RoadGraph(offsets_of(arc_tails, len(states)), arc_tails, arc_heads, arc_links, exits)
