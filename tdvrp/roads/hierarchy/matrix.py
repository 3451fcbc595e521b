"""The matrix of arrival time functions and distances between addresses."""

from collections.abc import Callable

import numpy as np

from tdvrp.roads.arc_lists import Arcs, Piece, assemble
from tdvrp.roads.hierarchy.address_cones import Cones, alone, joined
from tdvrp.roads.hierarchy.meeting import meet
from tdvrp.roads.memory import require_memory
from tdvrp.roads.network.arrays import Span
from tdvrp.roads.threads import in_threads

_SAMPLE, _SAMPLED_FROM = 16, 500  # addresses


def build_matrix(cones: Cones, span: Span, advance: Callable[[float], None]) -> Arcs:
    """Return all arcs for departures within `span`. `advance` is told the share that is done.

    It works on all cores. Each backward cone lives only while its column is computed.
    """
    size = len(cones.addresses)
    if size >= _SAMPLED_FROM:
        sample = build_matrix(cones.of(cones.addresses[:: size // _SAMPLE]), span, lambda _: None)
        require_room(size, sum(each.nbytes for each in sample) / len(sample.offsets))
    parts = list(in_threads(lambda index: cones.forward(index, span), range(size)))
    forward, origins = [joined(parts)], np.arange(size)

    def column(goal: int) -> Piece:
        arcs = meet(forward[0], alone(cones.backward(goal)), origins, 0 * origins, span)
        return Piece(arcs, origins, origins * size + goal)

    columns = []
    for piece in in_threads(column, range(size)):
        columns.append(piece)
        advance(len(columns) / size)
    forward.clear()
    return assemble(size**2, columns)


def require_room(size: int, arc_bytes: float) -> None:
    """Refuse a matrix that will not fit into memory. Building one takes about twice its size."""
    what = f"this needs the travel times between all {size:,} addresses, which"
    require_memory(2 * arc_bytes * size**2, what)
