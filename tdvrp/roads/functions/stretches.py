"""The functions of stretches of single links, from which all others are composed."""

import numpy as np

from tdvrp.kernels.compiler.jit import allocating
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.functions.points import POINT, append
from tdvrp.roads.functions.store import Functions, new_store, put
from tdvrp.roads.network.arrays import DAY, Traffic
from tdvrp.roads.network.driving import arrival, departure, length


@allocating
def stretch_functions(traffic: Traffic, starts: Floats, ends: Floats, error: float) -> Functions:
    """Return the daily function from each start position to the end position on the same link."""
    store = new_store(len(starts), 64 * len(starts))
    for index in range(len(starts)):
        start, end = starts[index], ends[index]
        times, meters = _breakpoints(traffic, start, end), length(traffic, start, end)
        function, count = np.empty(len(times), POINT), 0
        for time in times:
            count = append(function, count, time, arrival(traffic, start, end, time), meters)
        store = put(store, index, function[:count], error, times)
    return store


@allocating
def _breakpoints(traffic: Traffic, start: float, end: float) -> Floats:
    """Return the departures that pass a node just as speeds change, in order."""
    periods, nodes = len(traffic.starts) - 1, int(np.ceil(end)) - int(start) + 1
    times = np.empty(periods * nodes + 1)
    times[-1] = DAY
    for period in range(periods):
        for node in range(nodes):
            position = min(max(int(start) + node, start), end)
            time = departure(traffic, start, position, traffic.starts[period]) % DAY
            times[period * nodes + nodes - 1 - node] = time
    times.sort()
    return times
