"""Driving along a link. Speed changes as the clock does (Ichoua, Gendreau and Potvin, 2003)."""

import numpy as np

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.roads.network.arrays import DAY, Traffic


@kernel
def arrival(traffic: Traffic, start: float, end: float, time: float) -> float:
    """Return when a vehicle that leaves one position on a link at `time` reaches a later one."""
    midnight, period = _period(traffic, time)
    for segment in range(int(start), int(np.ceil(end))):
        share = min(end, segment + 1.0) - max(start, segment)
        while True:
            change = midnight + traffic.starts[period + 1]
            seconds = traffic.seconds[period, segment]
            if time + share * seconds <= change:
                time += share * seconds
                break
            share -= (change - time) / seconds
            time, period = change, period + 1
            if period == len(traffic.starts) - 1:
                midnight, period = midnight + DAY, 0
    return time


@kernel
def departure(traffic: Traffic, start: float, end: float, time: float) -> float:
    """Return when a vehicle must leave one position on a link to reach a later one at `time`."""
    midnight, period = _period(traffic, time)
    for segment in range(int(np.ceil(end)) - 1, int(start) - 1, -1):
        share = min(end, segment + 1.0) - max(start, segment)
        while True:
            change = midnight + traffic.starts[period]
            seconds = traffic.seconds[period, segment]
            if time - share * seconds >= change:
                time -= share * seconds
                break
            share -= (time - change) / seconds
            time, period = change, period - 1
            if period < 0:
                midnight, period = midnight - DAY, len(traffic.starts) - 2
    return time


@kernel
def length(traffic: Traffic, start: float, end: float) -> float:
    """Return the metres between two positions on a link."""
    meters = 0.0
    for segment in range(int(start), int(np.ceil(end))):
        meters += (min(end, segment + 1.0) - max(start, segment)) * traffic.meters[segment]
    return meters


@kernel
def _period(traffic: Traffic, time: float) -> tuple[float, int]:
    midnight, last = np.floor(time / DAY) * DAY, len(traffic.starts) - 2
    period = min(max(int((time - midnight) / DAY * (last + 1)), 0), last)  # right for equal periods
    while period > 0 and midnight + traffic.starts[period] > time:
        period -= 1
    while period < last and midnight + traffic.starts[period + 1] <= time:
        period += 1
    return midnight, period
