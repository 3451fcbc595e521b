"""What is computed of a matrix in advance: the arcs that tours are likely to drive, and labels."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.arc_lists import Arcs, Piece, assemble
from tdvrp.roads.geometry import Indices, offsets_of
from tdvrp.roads.hierarchy.address_cones import Cones, alone, joined
from tdvrp.roads.hierarchy.meeting import meet
from tdvrp.roads.memory import require_memory
from tdvrp.roads.near.labels import HubLabels, edges_of, joined_labels, label_of
from tdvrp.roads.network.arrays import Span
from tdvrp.roads.prepared import arrays_digest
from tdvrp.roads.threads import in_threads

FRIENDS = 100
KEY = 1 << 32
"""An arc's key is `place * KEY + origin`."""

_MOST_DEPOTS = 20  # with more, each counts as any other address
_BLOCK = 2500  # addresses whose cones are in memory together


class Neighbourhood(NamedTuple):
    """Arc `k` of `arcs` has the rising key `keys[k]`. No road is faster than `km_per_second`."""

    keys: Indices
    arcs: Arcs
    forward: HubLabels
    backward: HubLabels
    km_per_second: Floats
    digest: NDArray[np.str_]


def depots_of(problem: Problem) -> list[int]:
    """Return the places where tours start, end, reload or charge, unless they are many."""
    depots = {place for each in problem.vehicles for place in (each.start, each.final)}
    depots |= {each.reload.at for each in problem.vehicles if each.reload}
    stations = {at for each in problem.vehicles if each.battery for at in each.battery.charge_at}
    depots |= stations if len(depots | stations) <= _MOST_DEPOTS else set()
    return sorted(depots - {ANYWHERE}) if len(depots - {ANYWHERE}) <= _MOST_DEPOTS else []


def pairs_of(problem: Problem) -> Indices:
    """Return the keys of the arcs from each item's pickup to its delivery."""
    ends = [(item.delivery, item.pickup) for item in problem.items]
    keys = [
        place * KEY + origin for place, origin in ends if place is not None and origin is not None
    ]
    return np.array(keys, np.int64)


def build_neighbourhood(
    problem: Problem, cones: Cones, points: Floats, span: Span, advance: Callable[[float], None]
) -> Neighbourhood:
    """Compute the arcs between friends, from and to depots, and within each item.

    It takes one compact block of addresses after the other, and works on all cores.
    """
    from scipy.spatial import KDTree

    size, tree, depots = len(points), KDTree(points), depots_of(problem)
    everywhere, friends = np.arange(size), tree.query(points, range(1, min(FRIENDS, size) + 1))[1]
    lists = [
        (everywhere[:, None] * KEY + friends).ravel(),
        everywhere * (KEY + 1),
        pairs_of(problem),
    ]
    lists += [line for at in depots for line in (at * KEY + everywhere, everywhere * KEY + at)]
    keys = np.unique(np.concatenate(lists))
    block_of = np.argsort(tree.indices) * -(-size // _BLOCK) // size
    places, origins = np.divmod(keys, KEY)
    blocks = block_of[np.where(np.isin(places, depots), origins, places)]
    pieces: list[Piece] = []
    labels: dict[tuple[bool, int], HubLabels] = {}
    for block in range(count := block_of.max() + 1):
        numbers = np.flatnonzero(blocks == block)

        def within(share: float, done: int = block) -> None:
            advance((done + share) / count)

        pieces += _block(cones, span, keys[numbers], numbers, labels, within)
        if block == 0:
            used = sum(array.nbytes for piece in pieces for array in piece.arcs) * count
            require_memory(2 * used, f"the travel times between the nearest of {size:,} addresses")
    arcs, traffic = assemble(len(keys), pieces), cones.network.traffic
    forward, backward = (
        joined_labels([labels.pop((side, at)) for at in range(size)]) for side in (False, True)
    )
    speed = (traffic.meters / np.maximum(traffic.seconds.min(axis=0), 1e-9)).max() / 1000
    digest = np.array(arrays_digest([keys, *arcs]))
    return Neighbourhood(keys, arcs, forward, backward, np.array(speed), digest)


def _block(
    cones: Cones,
    span: Span,
    keys: Indices,
    numbers: Indices,
    labels: dict[tuple[bool, int], HubLabels],
    advance: Callable[[float], None],
) -> list[Piece]:
    """Return the arcs with these keys, and enter their ends' labels by (is backward, address)."""
    places, which_place = np.unique(keys // KEY, return_inverse=True)
    origins, which_origin = np.unique(keys % KEY, return_inverse=True)
    edges, firsts, parts = edges_of(span), offsets_of(which_place, len(places)), []
    grown = in_threads(lambda origin: cones.forward(origin, span), origins.tolist())
    for origin, cone in zip(origins.tolist(), grown, strict=True):
        labels[False, origin] = label_of(cone, edges, False)
        parts.append(cone)
        advance(0.2 * len(parts) / len(origins))
    forward = joined(parts)

    def column(k: int) -> Piece:
        cone, own = cones.backward(places[k]), slice(firsts[k], firsts[k + 1])
        labels[True, places[k]] = label_of(cone, edges, True)
        arcs = meet(forward, alone(cone), which_origin[own], 0 * which_origin[own], span)
        return Piece.whole(arcs, numbers[own])

    pieces = []
    for piece in in_threads(column, range(len(places))):
        pieces.append(piece)
        advance(0.2 + 0.8 * len(pieces) / len(places))
    return pieces
