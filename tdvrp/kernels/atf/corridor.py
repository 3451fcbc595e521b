"""The path with the fewest bends between a floor and a roof (Imai and Iri, 1986).

Both walls are non-decreasing, and have their vertices at the same, rising times. Each line of the
path goes as far as any can that crosses the last line's window: the stretch from where that line
last touches one wall to where it hits the other. Such lines never fall (Blauth et al., 2024).
"""

from math import inf, nextafter
from typing import NamedTuple

from tdvrp.kernels.atf.rows import Rows, append, put
from tdvrp.kernels.compiler.jit import kernel

X, Y = 0, 1
FLOOR, ROOF = -1.0, 1.0


class CorridorLine(NamedTuple):
    """A line through the point (x, y), which is vertex `touch` of the wall `side`."""

    x: float
    y: float
    slope: float
    touch: int
    side: float


class Window(NamedTuple):
    """The part of `line` up to (x, y), where it hits a wall just before vertex `beyond`."""

    line: CorridorLine
    x: float
    y: float
    beyond: int


@kernel
def thread(floor: Rows, roof: Rows, level: bool, out: Rows, hulls: Rows) -> int:
    """Write the path, which has no more vertices than a wall, and return their number.

    With `level` the path comes in horizontally, from -inf. `hulls` is scratch for both walls.
    """
    last, count = len(floor) - 1, 0
    entry = CorridorLine(roof[0, X], roof[0, Y], 0.0, 0, ROOF)
    window = Window(entry, floor[0, X], floor[0, Y], 1)
    if level:
        count = append(out, count, -inf, min(roof[0, Y], floor[last, Y]))
        if floor[last, Y] <= roof[0, Y]:
            return append(out, count, floor[last, X], floor[last, Y])
        beyond = 1
        while floor[beyond, Y] <= roof[0, Y]:
            beyond += 1
        window = _window(entry, floor, beyond)
    while True:
        line, beyond = _farthest(floor, roof, window, hulls[: last + 1], hulls[last + 1 :])
        if window.line.touch == 0 and not level:
            x, y = floor[0, X], max(_height(line, floor[0, X]), floor[0, Y])
        else:
            x, y = _bend(window, line)
        if level and window.line.touch == 0:
            y = roof[0, Y]
        count = append(out, count, min(x, y), y)
        if beyond > last:
            y = min(max(_height(line, floor[last, X]), floor[last, Y]), roof[last, Y])
            return append(out, count, floor[last, X], y)
        if line.side == ROOF:
            window = _window(line, floor, beyond)
        else:
            window = _window(line, roof, beyond)


@kernel
def _farthest(
    floor: Rows, roof: Rows, window: Window, below: Rows, above: Rows
) -> tuple[CorridorLine, int]:
    """The line through `window` that gets farthest, and the first vertex that it cannot pass.

    All lines that are still possible lie between the steepest and the flattest. These two turn on
    the convex hulls of the walls so far: `below[low:low_end]` and `above[high:high_end]`.
    """
    low = high = low_end = high_end = 0
    for vertex in range(window.line.touch, window.beyond):
        if window.line.side == ROOF:
            high_end = _push(above, 0, high_end, roof[vertex, X], roof[vertex, Y], ROOF)
        else:
            low_end = _push(below, 0, low_end, floor[vertex, X], floor[vertex, Y], FLOOR)
    if window.line.side == ROOF:
        low_end = _push(below, 0, 0, window.x, window.y, FLOOR)
    else:
        high_end = _push(above, 0, 0, window.x, window.y, ROOF)
    steepest = CorridorLine(window.x, window.y, inf, window.beyond, ROOF)
    flattest = CorridorLine(window.x, window.y, -inf, window.beyond, FLOOR)
    for vertex in range(window.beyond, len(floor)):
        x, bottom, top = floor[vertex, X], floor[vertex, Y], roof[vertex, Y]
        highest, lowest = _height(steepest, x), _height(flattest, x)
        if bottom > highest:
            return steepest, vertex
        if top < lowest:
            return flattest, vertex
        if top < highest:
            low = _tangent(below, low, low_end, x, top, FLOOR)
            steepest = CorridorLine(
                x, top, (top - below[low, Y]) / (x - below[low, X]), vertex, ROOF
            )
        if bottom > lowest:
            high = _tangent(above, high, high_end, x, bottom, ROOF)
            slope = (bottom - above[high, Y]) / (x - above[high, X])
            flattest = CorridorLine(x, bottom, slope, vertex, FLOOR)
        if top < highest:
            high_end = _push(above, high, high_end, x, top, ROOF)
        if bottom > lowest:
            low_end = _push(below, low, low_end, x, bottom, FLOOR)
    return steepest, len(floor)


@kernel
def _window(line: CorridorLine, wall: Rows, beyond: int) -> Window:
    start, end = wall[beyond - 1, X], wall[beyond, X]
    inside = abs(wall[beyond - 1, Y] - _height(line, start))
    outside = abs(wall[beyond, Y] - _height(line, end))
    x = start + (end - start) * inside / (inside + outside)
    if x >= end:
        x = nextafter(end, -inf)
    return Window(line, x, _height(line, x), beyond)


@kernel
def _bend(window: Window, line: CorridorLine) -> tuple[float, float]:
    """Where `line` crosses the window. Rounding cannot put it outside."""
    old = window.line
    before, after = abs(_height(line, old.x) - old.y), abs(_height(line, window.x) - window.y)
    x = window.x
    if after > 0:
        x = min(old.x + (window.x - old.x) * before / (before + after), x)
    return x, _height(old if old.slope < line.slope else line, x)


@kernel
def _height(line: CorridorLine, x: float) -> float:
    return line.y + (x - line.x) * line.slope


@kernel
def _turn(hull: Rows, vertex: int, x: float, y: float) -> float:
    """Positive if (x, y) is above the line through the hull's edge from `vertex` on."""
    run, rise = hull[vertex + 1, X] - hull[vertex, X], hull[vertex + 1, Y] - hull[vertex, Y]
    return run * (y - hull[vertex, Y]) - rise * (x - hull[vertex, X])


@kernel
def _push(hull: Rows, start: int, end: int, x: float, y: float, side: float) -> int:
    while end - start > 1 and side * _turn(hull, end - 2, x, y) <= 0:
        end -= 1
    put(hull, end, x, y)
    return end + 1


@kernel
def _tangent(hull: Rows, start: int, end: int, x: float, y: float, side: float) -> int:
    while end - start > 1 and side * _turn(hull, start, x, y) >= 0:
        start += 1
    return start
