"""What is computed of a matrix in advance: the arcs that tours are likely to drive, and labels."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tdvrp.model.problem import ANYWHERE, Problem
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.functions.envelope import Span
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.columns import Column, meet_some
from tdvrp.roads.hierarchy.matrix import Cones, Matrix, joined
from tdvrp.roads.near.labels import Labels, edges_of, joined_labels, label_of
from tdvrp.roads.threads import in_threads

FRIENDS = 100
_MOST_DEPOTS = 20  # with more, each counts as any other address


class Neighbourhood(NamedTuple):
    """Arc `k` of `arcs` has the rising key `keys[k]`, which is `place * size + origin`."""

    keys: Indices
    arcs: Matrix
    forward: Labels
    backward: Labels


def likely_arcs(problem: Problem, points: Floats) -> Indices:
    """The keys of the arcs between friends, from and to depots, and within each item."""
    from scipy.spatial import KDTree

    size, vehicles = len(points), problem.vehicles
    everywhere = np.arange(size)
    friends = KDTree(points).query(points, range(1, min(FRIENDS, size) + 1))[1]
    keys = [(everywhere[:, None] * size + friends).ravel(), everywhere * (size + 1)]
    depots = {place for each in vehicles for place in (each.start, each.final)} - {ANYWHERE}
    depots |= {each.reload.at for each in vehicles if each.reload}
    for depot in depots if len(depots) <= _MOST_DEPOTS else ():
        keys += [depot * size + everywhere, everywhere * size + depot]
    pairs = [
        item.delivery * size + item.pickup
        for item in problem.items
        if item.pickup is not None and item.delivery is not None
    ]
    return np.unique(np.concatenate([*keys, np.array(pairs, np.int64)]))


def build_neighbourhood(
    cones: Cones, span: Span, keys: Indices, advance: Callable[[float], None]
) -> Neighbourhood:
    """On all cores. Each backward cone lives only while its arcs are computed."""
    size, edges, parts = len(cones.addresses), edges_of(span), []
    for cone in in_threads(lambda index: cones.forward(index, span), range(size)):
        parts.append(cone)
        advance(0.3 * len(parts) / size)
    leaving = joined_labels([label_of(cone, edges, False) for cone in parts])
    forward, firsts = joined(parts), np.searchsorted(keys, np.arange(size + 1) * size)

    def column(place: int) -> tuple[tuple[Column, Column], Labels]:
        cone, origins = cones.backward(place), keys[firsts[place] : firsts[place + 1]] % size
        return meet_some(forward, leaving.firsts, origins, cone, span), label_of(cone, edges, True)

    columns, arriving = [], []
    for arcs, label in in_threads(column, range(size)):
        columns.append(arcs)
        arriving.append(label)
        advance(0.3 + 0.7 * len(columns) / size)
    return Neighbourhood(keys, in_a_row(columns), leaving, joined_labels(arriving))


def in_a_row(columns: Sequence[tuple[Column, Column]]) -> Matrix:
    """The times and distances of these arcs, one after the other."""

    def chained(parts: Sequence[Column]) -> tuple[Indices, Floats]:
        counts = np.concatenate([[0], *(np.diff(part.offsets) for part in parts)])
        return counts.cumsum(), np.concatenate([part.rows for part in parts])

    times, distances = zip(*columns, strict=True)
    return Matrix(*chained(times), *chained(distances))
