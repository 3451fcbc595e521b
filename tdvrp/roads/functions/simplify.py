"""Approximating a function from above, exactly where its travel time is constant.

On roads, travel time changes only for departures shortly before speeds do. Keeping the rest exact
stops errors from adding up over the levels of the hierarchy: of a path's parts, only the one
that is being driven as speeds change has any. Imai and Iri's method would need fewer points, but
is late all day.
"""

from math import inf
from typing import Any

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.functions.points import Points, append

_ROUNDING = 2e-7
"""The share of its travel time by which every result is late, so that none is early by rounding."""

_STEADY_SECONDS = 60.0


@kernel
def simplify(function: Points, error: float, roof: Floats, out: Points) -> int:
    """Write a function with the same ends, later by at most `error` times the travel time.

    Each line runs as far as it can, as low as it can. `roof` is scratch, and `function` is spoilt.
    """
    _set_corridor(function, error, roof)
    count = append(out, 0, function[0].departure, function[0].arrival, 0.0)
    lowest, highest = 0.0, inf
    for i in range(1, len(function)):
        low, high = _slopes(out[count - 1], function, roof, i)
        if i > 1 and max(lowest, low) > min(highest, high):
            count = _end_line(out, count, function[i - 1].departure, lowest)
            lowest, highest = 0.0, inf
            low, high = _slopes(out[count - 1], function, roof, i)
        lowest, highest = max(lowest, low), min(highest, high)
    count = _end_line(out, count, function[len(function) - 1].departure, lowest)
    _take_meters(out[:count], function)
    return count


@kernel
def _set_corridor(function: Points, error: float, roof: Floats) -> None:
    """Lift the function by the rounding margin, and put a roof over it that never falls."""
    last = len(function) - 1
    for i in range(last, -1, -1):
        travel = max(function[i].arrival - function[i].departure, 0.0)
        function[i].arrival = function[i].departure + travel * (1 + _ROUNDING)
        exact = i == 0 or i == last or _steady(function, i - 1) or _steady(function, i)
        roof[i] = function[i].arrival + travel * (_ROUNDING if exact else error + _ROUNDING)
        if i < last:
            roof[i] = min(roof[i], roof[i + 1])


@kernel
def _steady(function: Points, piece: int) -> bool:
    width = function[piece + 1].departure - function[piece].departure
    height = function[piece + 1].arrival - function[piece].arrival
    return width >= _STEADY_SECONDS and abs(height - width) <= 1e-5 * width


@kernel
def _slopes(anchor: Any, function: Points, roof: Floats, i: int) -> tuple[float, float]:
    """Return the slopes from the anchor to the function and to its roof, at point `i`."""
    scale = 1 / (function[i].departure - anchor.departure)
    return (function[i].arrival - anchor.arrival) * scale, (roof[i] - anchor.arrival) * scale


@kernel
def _end_line(out: Points, count: int, time: float, slope: float) -> int:
    anchor = out[count - 1]
    return append(out, count, time, anchor.arrival + slope * (time - anchor.departure), 0.0)


@kernel
def _take_meters(simple: Points, function: Points) -> None:
    """Give each piece the distance that holds at its middle."""
    source = 0
    for piece in range(len(simple) - 1):
        middle = (simple[piece].departure + simple[piece + 1].departure) / 2
        while function[source + 1].departure < middle:
            source += 1
        simple[piece].meters = simple[piece + 1].meters = function[source].meters
