"""Partial tours as functions from the tour's start to the departure from their last stop.

They are the curves of `kernels.pricing.composition`, and end at the latest feasible start.
"""

from math import inf
from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct, from_dtype, records
from tdvrp.kernels.pricing.composition import follow, has_room, serve
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.windows import ready_at
from tdvrp.kernels.travel.arcs import Curve, append, length, trace

LABEL = records(
    first="i4",  # its breakpoints in `SequenceLabels.pool`
    end="i4",
    length="f8",
    parent="i4",  # the label that it extends, by `sequence`
    sequence="i4",
    following="i4",  # the next label of the same state, or -1
)
_LABELS, _POINTS, _POINTS_OF_ONE = 20_000, 200_000, 4096


class SequenceLabels(Struct):
    """Stored labels, and one that is being extended: `curve` and `length`, standing at `here`."""

    at: Annotated[NDArray[np.void], from_dtype(LABEL)[::1]]
    count: int
    pool: Curve
    curve: Curve
    length: float
    here: int
    arrivals: Curve


def new_labels() -> SequenceLabels:
    """Room for one dynamic program."""
    sizes = {"pool": _POINTS, "curve": _POINTS_OF_ONE, "arrivals": _POINTS_OF_ONE}
    curves = {name: Curve(x=np.empty(size), y=np.empty(size)) for name, size in sizes.items()}
    return SequenceLabels(at=np.zeros(_LABELS, LABEL), **curves)


@inlined
def set_out(labels: SequenceLabels, tour: Tour) -> None:
    """Stand at a tour's start, with all the times at which it may pay to leave."""
    vehicle, earliest = tour.vehicle, tour.visits[0].earliest if tour.vehicle.timed else 0.0
    labels.curve.size, labels.length, labels.here = 0, 0.0, tour.visits[0].location
    append(labels.curve, earliest, earliest)
    latest = action_at(tour, 0).closes
    if vehicle.timed and vehicle.counts_time and not vehicle.fixed_start and latest > earliest:
        append(labels.curve, latest, latest)


@linked
def visit(labels: SequenceLabels, tour: Tour, position: int, deadline: float) -> bool:
    """Go on to the stop at a position, by `deadline`. False if too late, or out of room."""
    vehicle, action, curve = tour.vehicle, action_at(tour, position), labels.curve
    here, labels.here = labels.here, action.location
    labels.length += length(vehicle.network, here, action.location)
    tour.scratch.ticks += 14 + 2 * curve.size
    if vehicle.network.least[here, action.location] == inf:
        return False
    if not vehicle.timed:
        if vehicle.counts_time:
            trace(vehicle.network, here, action.location, curve.y[0], curve.y[0], labels.arrivals)
            curve.y[0] = labels.arrivals.y[0] + action.service
        return True
    arc = tour.scratch.arc
    trace(vehicle.network, here, action.location, curve.y[0], curve.y[curve.size - 1], arc)
    deadline, ready = min(deadline, action.closes), ready_at(tour, position)
    if max(arc.y[0], action.opens, ready) > deadline or not has_room(curve, arc, action):
        return False
    follow(curve, arc, labels.arrivals)
    serve(tour.instance, labels.arrivals, action, ready, deadline, curve)
    return True


@inlined
def _between(curve: Curve, k: int, x: float) -> float:
    """The value at x on the segment that ends at breakpoint k. At a step the lower one counts."""
    width = curve.x[k] - curve.x[k - 1]
    share = (x - curve.x[k - 1]) / width if width > 0.0 else 0.0
    return curve.y[k - 1] + share * (curve.y[k] - curve.y[k - 1])


@linked
def store(labels: SequenceLabels, parent: int, sequence: int) -> int:
    """Number the label that has been extended; -1 if there is no room."""
    pool, curve = labels.pool, labels.curve
    if labels.count == len(labels.at) or pool.size + curve.size > len(pool.x):
        return -1
    label = labels.at[labels.count]
    label.first, label.end, label.length = pool.size, pool.size + curve.size, labels.length
    label.parent, label.sequence, label.following = parent, sequence, -1
    for k in range(curve.size):
        append(pool, curve.x[k], curve.y[k])
    labels.count += 1
    return labels.count - 1


@inlined
def discard(labels: SequenceLabels) -> None:
    """Forget the label stored last."""
    labels.count -= 1
    labels.pool.size = labels.at[labels.count].first


@inlined
def resume(labels: SequenceLabels, number: int, here: int) -> None:
    """Begin to extend a stored label, which stands at this location."""
    label = labels.at[number]
    labels.curve.size, labels.length, labels.here = 0, label.length, here
    for k in range(label.first, label.end):
        append(labels.curve, labels.pool.x[k], labels.pool.y[k])


@linked
def is_no_later(labels: SequenceLabels, one: int, other: int, delay: float) -> bool:
    """Whether one label allows every start that the other does, and is at most `delay` behind."""
    pool, mine, theirs = labels.pool, labels.at[one], labels.at[other]
    if pool.x[mine.end - 1] < pool.x[theirs.end - 1]:
        return False
    k = int(mine.first)
    for point in range(theirs.first, theirs.end):
        while pool.x[k] < pool.x[point] and k < mine.end - 1:
            if point > theirs.first and pool.y[k] > _between(pool, point, pool.x[k]) + delay:
                return False
            k += 1
        value = pool.y[k] if k == mine.first else _between(pool, k, pool.x[point])
        if value > pool.y[point] + delay:
            return False
    return True
