"""The arrays of a road network, as they are kept on disk and handed to kernels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Flags, Indices

DAY = 86_400.0
Span = tuple[float, float]

CLOSED = 1e8
"""The seconds that a closed segment takes: a vehicle waits, and arrival times stay continuous."""


class Traffic(NamedTuple):
    """From `starts[p]` to `starts[p + 1]` on every day, segment `i` takes `seconds[p, i]`."""

    starts: Floats
    seconds: NDArray[np.float32]
    meters: Floats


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
        """Return the link that each point lies on."""
        return np.repeat(np.arange(len(self.reverse)), np.diff(self.offsets))

    def segments(self) -> Indices:
        """Return the points at which a segment begins."""
        return np.delete(np.arange(len(self.meters)), self.offsets[1:] - 1)

    def lengths(self) -> Floats:
        """Return the metres of each link."""
        return np.add.reduceat(self.meters, self.offsets[:-1])


class RoadGraph(NamedTuple):
    """Arc `a` drives `links[a]` from `tails[a]` to `heads[a]`. Arcs are sorted by tail.

    Vertex `v` owns the arcs `offsets[v]:offsets[v + 1]`. A leg that begins on a link joins the
    graph at `exits[link]`, which is -1 for a link that is closed or badly connected.
    """

    offsets: Indices
    tails: Indices
    heads: Indices
    links: Indices
    exits: Indices

    @property
    def size(self) -> int:
        """The number of vertices."""
        return len(self.offsets) - 1


class RoadNetwork(NamedTuple):
    """The roads of one kind of vehicle.

    Addresses may lie on the links that `may_stop` marks. The map's tags close those of `part_time`
    for some hours. `junctions` has each link's (tail, head). `notes` and `warnings` tell users
    about the data. `spread` has the fields of a `Spread`, or nothing if no traces gave one.
    """

    shapes: Shapes
    traffic: Traffic
    graph: RoadGraph
    may_stop: Flags
    part_time: Flags
    junctions: Indices
    notes: NDArray[np.str_]
    warnings: NDArray[np.str_]
    spread: Floats
