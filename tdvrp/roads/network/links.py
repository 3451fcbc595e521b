"""Cutting ways into links: stretches between junctions, in one direction."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.config import Kind
from tdvrp.roads.geometry import Flags, Indices, meters_between
from tdvrp.roads.network.tags import Access, blocks, free_kmh, may_stop, way_access
from tdvrp.roads.osm import Extract, Way


class Shapes(NamedTuple):
    """Link `k` runs through the points `offsets[k]:offsets[k + 1]`.

    Segment `i` leads from point `i` to the next; at a link's last point it has no length. A
    position on a link is a segment's index plus the share of it that lies behind. `reverse` is the
    link that runs the other way, or -1. The links of a way come in driving order.
    """

    offsets: Indices
    reverse: Indices
    way_ids: Indices
    node_ids: Indices
    places: Floats
    meters: Floats

    def links_of_points(self) -> Indices:
        """The link that each point lies on."""
        return np.repeat(np.arange(len(self.reverse)), np.diff(self.offsets))

    def segments(self) -> Indices:
        """The points at which a segment begins."""
        return np.delete(np.arange(len(self.meters)), self.offsets[1:] - 1)


class Links(NamedTuple):
    """The links that a kind may drive. `tails` and `heads` number the junctions at their ends."""

    shapes: Shapes
    tails: Indices
    heads: Indices
    highways: NDArray[np.str_]
    free_kmh: Floats
    local: Flags
    may_stop: Flags


class _Link(NamedTuple):
    way: Way
    direction: str
    nodes: list[int]
    stretch: int
    """Numbers the stretch of road, which both directions share."""


def cut_links(extract: Extract, kind: Kind) -> Links:
    """Cut the ways that `kind` may use at junctions, barriers and the extract's edge."""
    barriers = {node for node, tags in extract.barriers.items() if blocks(tags, kind)}
    links = list(_links(extract, kind, barriers))
    junctions: dict[tuple[int, int], int] = {}

    def junction(link: _Link, end: int) -> int:
        node = link.nodes[end]
        side = link.stretch if node in barriers else -1  # each side of a barrier is a dead end
        return junctions.setdefault((node, side), len(junctions))

    return Links(
        shapes=_shapes(links, extract),
        tails=np.array([junction(link, 0) for link in links], np.int64),
        heads=np.array([junction(link, -1) for link in links], np.int64),
        highways=np.array([link.way.tags["highway"] for link in links], str),
        free_kmh=np.array([free_kmh(link.way.tags, kind, link.direction) for link in links]),
        local=np.array(
            [way_access(link.way.tags, kind, link.direction) == Access.LOCAL for link in links]
        ),
        may_stop=np.array([may_stop(link.way.tags, kind) for link in links]),
    )


def _links(extract: Extract, kind: Kind, barriers: set[int]) -> Iterator[_Link]:
    usable = []
    for way in extract.ways:
        if directions := [d for d in ("forward", "backward") if way_access(way.tags, kind, d)]:
            usable.append(
                (way._replace(nodes=[node for node, _ in groupby(way.nodes)]), directions)
            )
    uses = Counter(chain.from_iterable(way.nodes for way, _ in usable))
    cuts = barriers | {node for node, count in uses.items() if count > 1}
    count = 0
    for way, directions in usable:
        stretches = list(enumerate(_stretches(way, extract, cuts), count))
        count += len(stretches)
        for direction in directions:
            step = 1 if direction == "forward" else -1
            for stretch, nodes in stretches[::step]:
                yield _Link(way, direction, nodes[::step], stretch)


def _stretches(way: Way, extract: Extract, cuts: set[int]) -> Iterator[list[int]]:
    for intact, run in groupby(way.nodes, extract.places.__contains__):
        nodes = list(run)
        if intact:
            ends = [i for i, node in enumerate(nodes) if node in cuts or i in (0, len(nodes) - 1)]
            yield from (nodes[first : last + 1] for first, last in pairwise(ends))


def _shapes(links: list[_Link], extract: Extract) -> Shapes:
    offsets = np.cumsum([0, *(len(link.nodes) for link in links)])
    nodes = [node for link in links for node in link.nodes]
    places = np.array([extract.places[node] for node in nodes]).reshape(-1, 2)
    meters = meters_between(places, np.roll(places, -1, axis=0))
    meters[offsets[1:] - 1] = 0
    reverse = np.full(len(links), -1)
    seen: dict[int, int] = {}
    for index, link in enumerate(links):
        if (other := seen.setdefault(link.stretch, index)) != index:
            reverse[index], reverse[other] = other, index
    way_ids = np.array([link.way.id for link in links], np.int64)
    return Shapes(offsets, reverse, way_ids, np.array(nodes, np.int64), places, meters)
