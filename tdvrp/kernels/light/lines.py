"""Rings from and to flat arrays: the stops of all tours in a line, and the size of each tour."""

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import Ints, Struct
from tdvrp.kernels.light.rings import Rings, keep, link, put_in


class Line(Struct):
    """`counts` has an entry for each tour of the rings, and 0 for an empty one."""

    stops: Ints
    counts: Ints


@linked
def read_line(rings: Rings, line: Line) -> None:
    """Fill new rings."""
    first = 0
    for tour in range(len(line.counts)):
        link(rings, rings.depot + tour, rings.depot + tour)
        for k in range(line.counts[tour] - 1, -1, -1):
            put_in(rings, line.stops[first + k], rings.depot + tour)
        first += line.counts[tour]
        keep(rings)


@linked
def write_line(rings: Rings, line: Line) -> None:
    """The reverse of `read_line`."""
    filled = 0
    for tour in range(len(line.counts)):
        line.counts[tour], stop = rings.counts[tour], rings.stops[rings.depot + tour].after
        while stop < rings.depot:
            line.stops[filled] = stop
            filled, stop = filled + 1, rings.stops[stop].after
