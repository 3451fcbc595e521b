"""Cutting GPS records into trips, on which a vehicle was on its way without a pause.

A trip ends at a gap in the record and at a stop. Standing for less long, as at a red light, is part
of driving. Single positions that jump are dropped, and so are those that add little to the last.
"""

from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices

GAP_SECONDS = 200.0
STOP_SECONDS, STOP_METERS = 120.0, 50.0
"""A vehicle has stopped if it stays this long within this distance."""

FASTEST = 55.0
"""The metres a second that no vehicle exceeds."""

_STEP_METERS = 35.0
_JUMPS_IN_A_ROW = 3


class Trips(NamedTuple):
    """Trip `k` is one of `vehicles[k]`, and owns the points `offsets[k]:offsets[k + 1]`.

    `xy` has their metres north and east. `dropped` counts the points that jump or repeat a time.
    """

    vehicles: Indices
    offsets: Indices
    times: Floats
    xy: Floats
    dropped: int


def cut_trips(vehicles: Indices, times: Floats, xy: Floats) -> Trips:
    """Return the trips of points that are sorted by vehicle and time."""
    xy = np.ascontiguousarray(xy)
    labels = _unbroken(vehicles, times, xy)
    dropped = int((labels < 0).sum())
    for split in (_between_stops, _thinned):
        kept = labels >= 0
        vehicles, times, xy = vehicles[kept], times[kept], xy[kept]
        labels = split(labels[kept], times, xy)
    kept = (labels >= 0) & (np.bincount(labels + 1)[labels + 1] >= 2)
    starts = np.flatnonzero(np.diff(labels[kept], prepend=-1))
    offsets = np.append(starts, kept.sum())
    return Trips(vehicles[kept][starts], offsets, times[kept], xy[kept], dropped)


@kernel
def apart(xy: Floats, first: int, second: int) -> float:
    """Return the metres between two points."""
    return np.sqrt((xy[first, 0] - xy[second, 0]) ** 2 + (xy[first, 1] - xy[second, 1]) ** 2)


@allocating
def _unbroken(vehicles: Indices, times: Floats, xy: Floats) -> Indices:
    """Number the runs without a gap. Jumps, and further points of the same second, get -1."""
    labels, last, jumps = np.full(len(times), -1), -1, 0
    for point in range(len(times)):
        seconds = times[point] - times[last]
        goes_on = last >= 0 and vehicles[point] == vehicles[last] and seconds <= GAP_SECONDS
        if goes_on and seconds < 1:
            continue
        if goes_on and apart(xy, last, point) > STOP_METERS + FASTEST * seconds:
            jumps += 1
            if jumps < _JUMPS_IN_A_ROW:
                continue
            goes_on = False
        labels[point], last, jumps = labels[last] if goes_on else point, point, 0
    return labels


@allocating
def _between_stops(runs: Indices, times: Floats, xy: Floats) -> Indices:
    """Number the trips. Points within a stop, and the standing before a trip, get -1."""
    labels, point, trip = np.full(len(times), -1), 0, -1
    while point < len(times):
        last = _last_within(runs, xy, point, STOP_METERS)
        if trip < 0 or runs[point] != runs[point - 1]:
            point = trip = _last_within(runs, xy, point, _STEP_METERS)
        elif times[last] - times[point] >= STOP_SECONDS:
            labels[point] = trip
            point = trip = _last_within(runs, xy, last, _STEP_METERS)
        labels[point] = trip
        point += 1
    return labels


@kernel
def _last_within(runs: Indices, xy: Floats, point: int, meters: float) -> int:
    last = point
    while last + 1 < len(runs) and runs[last + 1] == runs[point]:
        if apart(xy, point, last + 1) > meters:
            break
        last += 1
    return last


@allocating
def _thinned(trips: Indices, times: Floats, xy: Floats) -> Indices:
    labels, last = np.full(len(times), -1), -1
    for point in range(len(times)):
        if last < 0 or trips[point] != trips[last] or apart(xy, last, point) > _STEP_METERS:
            labels[point], last = trips[point], point
    return labels
