"""Partial tours as functions from the tour's start to the departure from their last stop.

A function ends at the latest feasible start. Of the starts that wait for the same window it keeps
only the latest, and counts as constant before its first breakpoint.
"""

from math import inf
from typing import Annotated

import numpy as np
from numba import from_dtype
from numpy.typing import NDArray

from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import Struct, records
from tdvrp.kernels.instance import Action, Instance
from tdvrp.kernels.tour.state import Tour, action_at
from tdvrp.kernels.tour.timing import ready_at
from tdvrp.kernels.travel.arcs import Curve, append, length, trace

LABEL = records(
    first="i4",  # its breakpoints in `Labels.pool`
    end="i4",
    length="f8",
    parent="i4",  # the label that it extends, by `sequence`
    sequence="i4",
    following="i4",  # the next label of the same state, or -1
)
_LABELS, _POINTS, _POINTS_OF_ONE = 20_000, 200_000, 4096


class Labels(Struct):
    """Stored labels, and one that is being extended: `curve` and `length`, standing at `here`."""

    at: Annotated[NDArray[np.void], from_dtype(LABEL)[::1]]
    count: int
    pool: Curve
    curve: Curve
    length: float
    here: int
    arrivals: Curve
    service: Curve


def new_labels(instance: Instance) -> Labels:
    """Room for one dynamic program."""
    windows = int(instance.actions["window_count"].max())
    sizes = {"pool": _POINTS, "curve": _POINTS_OF_ONE, "arrivals": _POINTS_OF_ONE}
    sizes["service"] = 3 * windows + 3
    curves = {name: Curve(x=np.empty(size), y=np.empty(size)) for name, size in sizes.items()}
    return Labels(at=np.zeros(_LABELS, LABEL), **curves)


@inlined
def set_out(labels: Labels, tour: Tour) -> None:
    """Stand at a tour's start, with all the times at which it may pay to leave."""
    vehicle, earliest = tour.vehicle, tour.visits[0].earliest if tour.vehicle.timed else 0.0
    labels.curve.size, labels.length, labels.here = 0, 0.0, tour.visits[0].location
    append(labels.curve, earliest, earliest)
    latest = action_at(tour, 0).closes
    if vehicle.timed and vehicle.counts_time and not vehicle.fixed_start and latest > earliest:
        append(labels.curve, latest, latest)


@linked
def visit(labels: Labels, tour: Tour, position: int, deadline: float) -> bool:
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
    if arc.y[0] > min(deadline, action.closes) or not _compose(curve, arc, labels.arrivals):
        return False
    _trace_service(labels, tour.instance, action, ready_at(tour, position), deadline)
    return _compose(labels.arrivals, labels.service, curve)


@inlined
def _trace_service(
    labels: Labels, instance: Instance, action: Action, ready: float, deadline: float
) -> None:
    """From arrival to departure, for arrivals from the earliest one up to `deadline`."""
    out, clock = labels.service, labels.arrivals.y[0]
    out.size = 0
    for k in range(max(action.window_count, 1)):
        opens, closes = action.opens, action.closes
        if action.window_count > 1:
            window = instance.windows[action.first_window + k]
            opens, closes = window.opens, window.closes
        opens, closes = max(opens, ready, clock), min(closes, deadline)
        if clock <= closes:
            append(out, clock, opens + action.service)
            append(out, min(opens, closes), opens + action.service)
            append(out, closes, max(opens, closes) + action.service)
            clock = closes


@inlined
def _between(curve: Curve, k: int, x: float) -> float:
    """The value at x on the segment that ends at breakpoint k. At a step the lower one counts."""
    width = curve.x[k] - curve.x[k - 1]
    share = (x - curve.x[k - 1]) / width if width > 0.0 else 0.0
    return curve.y[k - 1] + share * (curve.y[k] - curve.y[k - 1])


@inlined
def _extend(curve: Curve, x: float, y: float) -> None:
    """Add a breakpoint. It replaces the first as long as the function is constant."""
    if curve.size == 1 and y <= curve.y[0]:
        curve.x[0] = x
    elif x > curve.x[curve.size - 1] or y > curve.y[curve.size - 1]:
        append(curve, x, y)


@linked
def _compose(inner: Curve, outer: Curve, out: Curve) -> bool:
    """`outer` begins at the first value of `inner`, and the result ends where either does."""
    if outer.size < 2 or inner.size + outer.size > len(out.x):
        return False
    out.x[0], out.y[0], out.size = inner.x[0], outer.y[0], 1
    k = 1
    for point in range(1, inner.size):
        x, y = inner.x[point - 1], inner.y[point - 1]
        while outer.x[k] < inner.y[point]:
            share = (outer.x[k] - y) / (inner.y[point] - y)
            _extend(out, x + share * (inner.x[point] - x), outer.y[k])
            k += 1
            if k == outer.size:
                return True
        _extend(out, inner.x[point], _between(outer, k, inner.y[point]))
    return True


@linked
def store(labels: Labels, parent: int, sequence: int) -> int:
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
def discard(labels: Labels) -> None:
    """Forget the label stored last."""
    labels.count -= 1
    labels.pool.size = labels.at[labels.count].first


@inlined
def resume(labels: Labels, number: int, here: int) -> None:
    """Begin to extend a stored label, which stands at this location."""
    label = labels.at[number]
    labels.curve.size, labels.length, labels.here = 0, label.length, here
    for k in range(label.first, label.end):
        append(labels.curve, labels.pool.x[k], labels.pool.y[k])


@linked
def is_no_later(labels: Labels, one: int, other: int, delay: float) -> bool:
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
