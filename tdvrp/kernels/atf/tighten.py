"""Lowering the mean error of an approximation, by moving its segments and breakpoints."""

from math import inf
from typing import NamedTuple

from tdvrp.kernels.atf.evaluate import arrival_at, rows_before, rows_up_to
from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, TIE, Rows, put, simplify
from tdvrp.kernels.compiler.jit import kernel

SWEEPS = 2
SHARES = (1.0, 0.5, 0.25)
"""How far a segment tries to go towards its best place."""


class Point(NamedTuple):
    x: float
    y: float


@kernel
def tighten(atf: Rows, rough: Rows, error: float) -> int:
    """Shrink the area between `atf` and its approximation `rough`, in place. Return the count.

    All that `approximate` promises still holds. Each move leaves the rest of `rough` where it is.
    """
    for _ in range(SWEEPS):
        for row in range(len(rough) - 1):
            if -inf < rough[row, DEPARTURE] < rough[row + 1, DEPARTURE]:
                _move_segment(atf, rough, row, error)
                if row > 0 and -inf < rough[row - 1, DEPARTURE] < rough[row, DEPARTURE]:
                    _move_breakpoint(atf, rough, row, error)
    return simplify(rough)


@kernel
def _move_segment(atf: Rows, rough: Rows, row: int, error: float) -> None:
    """Lay the segment from `row` down on `atf`. Its ends slide along the neighbouring segments."""
    left, right = _point(rough, row), _point(rough, row + 1)
    before = _point(rough, row - 1) if row > 0 else Point(left.x, -inf)
    after = _point(rough, row + 2) if row + 2 < len(rough) else Point(right.x, inf)
    one, other = _bridge(atf, left.x, right.x)
    left_drop = left.y - _height(one, other, left.x)
    right_drop = right.y - _height(one, other, right.x)
    if left_drop + right_drop <= TIE:
        return
    for share in SHARES:
        one = Point(left.x, left.y - share * left_drop)
        other = Point(right.x, right.y - share * right_drop)
        start, end = _slide(left, before, one, other), _slide(right, after, one, other)
        if (
            _follows(before, start, left)
            and _follows(end, after, right)
            and (row + 2 < len(rough) or end.y >= atf[-1, ARRIVAL] - TIE)  # above a final step
            and _area(left, start, end) + _area(left, end, right) < 0
            and _fits(atf, start, end, error)
            and (start.x <= left.x or _fits(atf, left, start, error))
            and (end.x >= right.x or _fits(atf, end, right, error))
        ):
            put(rough, row, start.x, start.y)
            put(rough, row + 1, end.x, end.y)
            return


@kernel
def _move_breakpoint(atf: Rows, rough: Rows, row: int, error: float) -> None:
    """Try the breakpoint at the times of the nearest two of `atf`, as low as it can go there."""
    before, after = _point(rough, row - 1), _point(rough, row + 1)
    nearest = rows_before(atf, DEPARTURE, rough[row, DEPARTURE])
    for knot in range(nearest - 1, nearest + 1):
        x, y = _point(atf, knot)
        if not before.x < x < after.x:
            continue
        for inner in range(rows_up_to(atf, DEPARTURE, before.x), len(atf)):
            point = _point(atf, inner)
            if point.x >= after.x:
                break
            y = max(y, _height(before if point.x <= x else after, point, x))
        moved = Point(x, y)
        if (
            _area(before, moved, after) < _area(before, _point(rough, row), after)
            and _fits(atf, before, moved, error)
            and _fits(atf, moved, after, error)
        ):
            put(rough, row, x, y)


@kernel
def _bridge(atf: Rows, start: float, end: float) -> tuple[Point, Point]:
    """Two points of the line above `atf` that is lowest midway, which has the least area."""
    first, last = rows_up_to(atf, DEPARTURE, start), rows_before(atf, DEPARTURE, end)
    left = Point(start, arrival_at(atf, first, start))
    right = Point(end, arrival_at(atf, last, end))
    outer_left, outer_right = left, right
    for _ in range(3):  # nearly always settled by then, and the caller checks the result
        settled = True
        for row in range(first - 1, last + 1):
            point = outer_left if row < first else outer_right if row == last else _point(atf, row)
            if _area(left, point, right) > 0:
                settled = False
                if 2 * point.x < start + end:
                    left = point
                else:
                    right = point
        if settled:
            break
    return left, right


@kernel
def _slide(point: Point, neighbour: Point, one: Point, other: Point) -> Point:
    """Where the line from `neighbour` through `point` meets that through `one` and `other`."""
    if neighbour.x == point.x:
        return Point(point.x, _height(one, other, point.x))
    slope = (neighbour.y - point.y) / (neighbour.x - point.x)
    gap = _height(one, other, point.x) - point.y
    run = gap / (slope - (other.y - one.y) / (other.x - one.x))
    return Point(point.x + run, point.y + run * slope)


@kernel
def _follows(first: Point, second: Point, was: Point) -> bool:
    """Whether two points are still in order, after one has slid away from `was`."""
    return first.y <= second.y and (first.x < second.x or first.x == second.x == was.x)


@kernel
def _fits(atf: Rows, start: Point, end: Point, error: float) -> bool:
    """Whether a segment goes forward, does not fall, and is within `error` above `atf`."""
    if not (start.x < end.x and start.x <= start.y <= end.y and end.x <= end.y):
        return False
    row = rows_up_to(atf, DEPARTURE, start.x)
    gap = start.y - arrival_at(atf, row, start.x)
    while -TIE <= gap <= error + TIE:
        if row == len(atf) or atf[row, DEPARTURE] >= end.x:
            return -TIE <= end.y - arrival_at(atf, row, end.x) <= error + TIE
        gap = _height(start, end, atf[row, DEPARTURE]) - atf[row, ARRIVAL]
        row += 1
    return False


@kernel
def _point(atf: Rows, row: int) -> Point:
    return Point(atf[row, DEPARTURE], atf[row, ARRIVAL])


@kernel
def _height(one: Point, other: Point, x: float) -> float:
    return one.y + (other.y - one.y) * (x - one.x) / (other.x - one.x)


@kernel
def _area(start: Point, via: Point, end: Point) -> float:
    """Twice the area that the way through `via` has above the straight one."""
    return (end.x - start.x) * (via.y - start.y) - (end.y - start.y) * (via.x - start.x)
