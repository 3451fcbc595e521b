"""Upper bounds on arcs from hub labels (Abraham et al., 2011), for a few periods of the span.

A label is a cone without its functions: for each hub, just the longest travel time in each period.
Two labels meet a hundred times as fast as their cones do.
"""

from collections.abc import Sequence
from math import ceil, floor, inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.arc_lists import Arcs
from tdvrp.roads.functions.bounds import SLOT, SLOTS
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.budget import MATRIX_ERROR
from tdvrp.roads.hierarchy.cones import Cone
from tdvrp.roads.network.arrays import Span

PERIODS = 8
"""At most."""

_KM, _WORST = -1, -2  # columns, after those of the periods
_MARGIN = 1.001 + MATRIX_ERROR  # by which the exact arc may be later than its cones


class HubLabels(NamedTuple):
    """Address `u` owns `firsts[u]:firsts[u + 1]` of `hubs` and `rows`.

    A row has the most seconds in each period, the most at any time, and the most km.
    """

    firsts: Indices
    hubs: NDArray[np.int32]
    rows: NDArray[np.float32]

    def of(self, address: int) -> "HubLabels":
        """Return the label of one address."""
        start, end = self.firsts[address : address + 2].tolist()
        return HubLabels(np.array([0, end - start]), self.hubs[start:end], self.rows[start:end])


def edges_of(span: Span) -> Floats:
    """Return the times between which the periods lie."""
    inner = np.round(np.linspace(*span, PERIODS + 1)[1:-1] / SLOT) * SLOT
    return np.unique(np.clip([*span, *inner], *span))


def label_of(cone: Cone, edges: Floats, is_backward: bool) -> HubLabels:
    """Return a cone's label.

    A backward label's periods last a slot longer, for the time that it takes to the hub.
    """
    store, columns = cone.store, []
    for start, end in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        slots = np.arange(floor(start / SLOT), ceil(end / SLOT) + is_backward) % SLOTS
        columns.append(store.high[:, slots].max(axis=1))
    meters = np.maximum.reduceat(store.points["meters"][: store.offsets[-1]], store.offsets[:-1])
    rows = np.column_stack([*columns, store.high.max(axis=1), meters / 1000])
    return HubLabels(np.array([0, len(rows)]), cone.ranks.astype(np.int32), rows.astype(np.float32))


def joined_labels(labels: Sequence[HubLabels]) -> HubLabels:
    """Return the labels of single addresses, one after the other."""
    _, hubs, rows = zip(*labels, strict=True)
    return HubLabels(np.cumsum([0, *map(len, hubs)]), np.concatenate(hubs), np.concatenate(rows))


@allocating
def fill_matrix(
    labels: tuple[HubLabels, HubLabels],
    edges: Floats,
    exact: Arcs,
    which: NDArray[np.int32],
    km_per_second: float,
    out: Arcs,
) -> None:
    """Write the labels' arcs: number `which[u, v]` of `exact`, or at -1 an upper bound.

    A bound's distance is that over its best hub, and at least its time at `km_per_second`.
    """
    forward, backward = labels
    row_of = np.full(max(_highest(forward.hubs), _highest(backward.hubs)) + 1, -1, np.int32)
    seconds, arc = np.empty(len(edges) - 1, np.float32), 0
    for u in range(len(which)):
        own = range(forward.firsts[u], forward.firsts[u + 1])
        for row in own:
            row_of[forward.hubs[row]] = row
        for v in range(len(which)):
            if which[u, v] >= 0:
                _copy(exact.offsets, exact.points, which[u, v], out.offsets, out.points, arc)
                _copy(
                    exact.km_offsets, exact.km_steps, which[u, v], out.km_offsets, out.km_steps, arc
                )
            else:
                km = _meet(forward, row_of, backward, v, seconds)
                _write(seconds, edges, km, km_per_second, out, arc)
            arc += 1
        for row in own:
            row_of[forward.hubs[row]] = -1


@allocating
def _highest(hubs: NDArray[np.int32]) -> int:
    return hubs.max() if len(hubs) else 0


@kernel
def _meet(
    forward: HubLabels,
    row_of: NDArray[np.int32],
    backward: HubLabels,
    place: int,
    seconds: NDArray[np.float32],
) -> float:
    """Set the bound for each period. Returns the km, which are infinite without a road."""
    km, best, least = inf, inf, inf
    for period in range(len(seconds)):
        seconds[period] = inf
    for last in range(backward.firsts[place], backward.firsts[place + 1]):
        first = row_of[backward.hubs[last]]
        if first < 0 or forward.rows[first, 0] + backward.rows[last, 0] > 1.25 * least:
            continue  # any hub gives a bound, so leaving out the poor ones is safe
        least = min(least, forward.rows[first, 0] + backward.rows[last, 0])
        for period in range(len(seconds)):
            there = forward.rows[first, period]
            on = backward.rows[last, period] if there <= SLOT else backward.rows[last, _WORST]
            seconds[period] = min(seconds[period], there + on)
        if seconds[0] < best:
            km, best = forward.rows[first, _KM] + backward.rows[last, _KM], seconds[0]
    return km


@kernel
def _write(
    seconds: NDArray[np.float32], edges: Floats, km: float, speed: float, out: Arcs, arc: int
) -> None:
    row, step, arrival = out.offsets[arc], out.km_offsets[arc], -inf
    if km < inf:
        for k in range(len(edges)):
            time = _MARGIN * max(seconds[max(k - 1, 0)], seconds[min(k, len(seconds) - 1)])
            arrival, km = max(arrival, edges[k] + time), max(km, speed * time)
            out.points[row + k, 0], out.points[row + k, 1] = edges[k], arrival
        out.km_steps[step, 0], out.km_steps[step, 1] = edges[0], km
        row, step = row + len(edges), step + 1
    out.offsets[arc + 1], out.km_offsets[arc + 1] = row, step


@kernel
def _copy(starts: Indices, rows: Floats, k: int, offsets: Indices, out: Floats, arc: int) -> None:
    shift = offsets[arc] - starts[k]
    for row in range(starts[k], starts[k + 1]):
        out[row + shift, 0], out[row + shift, 1] = rows[row, 0], rows[row, 1]
    offsets[arc + 1] = starts[k + 1] + shift
