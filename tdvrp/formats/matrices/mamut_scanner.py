"""A compiled scanner for the arcs of a MAMUT sidecar: `[from, to, [departures], [arrivals]]`.

It takes plain decimals only. Each function returns the position after what it has read, or STUCK
at the end of the text and at anything else, which a full JSON parser must then judge.
"""

import math

import numpy as np
from numpy.typing import NDArray

from tdvrp.kernels.compiler.jit import kernel
from tdvrp.model.travel.matrices import Floats

Text = NDArray[np.uint8]

STUCK = -1
OPEN, CLOSE, COMMA, POINT, ZERO, SPACE = b"[],.0 "
FIVES = 5 ** np.arange(23, dtype=np.int64)
TENS = FIVES * 2.0 ** np.arange(23)


@kernel
def scan_arcs(
    text: Text, at: int, arc: int, size: int, offsets: NDArray[np.int64], points: Floats
) -> tuple[int, int]:
    """Read arcs, each with a comma before it, from number `arc` on. Return the next `at` and `arc`.

    `points` must have room for all that `text` can hold.
    """
    while arc < size * size:
        origin, target = divmod(arc, size)
        count = 0
        if origin != target:
            end = _index(text, _sign(text, _sign(text, at, COMMA), OPEN), origin)
            end = _index(text, end, target)
            end, count = _column(text, end, points, offsets[arc], 0)
            end, arrivals = _column(text, _sign(text, end, COMMA), points, offsets[arc], 1)
            end = _sign(text, end, CLOSE)
            if end == STUCK or arrivals != count:
                break
            at = end
        offsets[arc + 1] = offsets[arc] + count
        arc += 1
    return at, arc


@kernel
def _index(text: Text, at: int, expected: int) -> int:
    at, value = number(text, at)
    return _sign(text, at, COMMA) if value == expected else STUCK


@kernel
def _column(text: Text, at: int, points: Floats, first: int, column: int) -> tuple[int, int]:
    at, count = _sign(text, at, OPEN), 0
    while at != STUCK:
        end, value = number(text, at)
        if end == STUCK:
            break
        points[first + count, column] = value
        count += 1
        at = _sign(text, end, COMMA)
        if at == STUCK:
            return _sign(text, end, CLOSE), count
    return STUCK, count


@kernel
def _sign(text: Text, at: int, sign: int) -> int:
    if at == STUCK:
        return STUCK
    while at < len(text) and text[at] <= SPACE:
        at += 1
    return at + 1 if at < len(text) and text[at] == sign else STUCK


@kernel
def number(text: Text, at: int) -> tuple[int, float]:
    """Read a decimal without a sign or an exponent, to the same bits as Python's `float`."""
    if at == STUCK:
        return STUCK, 0.0
    while at < len(text) and text[at] <= SPACE:
        at += 1
    first, point, digits = at, -1, 0
    while at < len(text) and digits < 10**17:
        digit = int(text[at]) - ZERO
        if 0 <= digit <= 9:
            digits = 10 * digits + digit
        elif text[at] == POINT and point < 0 and at > first:
            point = at
        else:
            break
        at += 1
    places = at - point - 1 if point >= 0 else 0
    if at == first or at == point + 1 or places >= len(TENS):
        return STUCK, 0.0
    return at, digits / TENS[places] if digits < 2**53 else _divide(digits, places)


@kernel
def _divide(digits: int, places: int) -> float:
    """`digits / 10**places`, rounded once: long division to 55 bits, the last of them sticky."""
    quotient, rest = divmod(digits, FIVES[places])
    exponent = -places
    while quotient < 2**54:
        bits, rest = divmod(rest << 8, FIVES[places])
        quotient = quotient << 8 | bits
        exponent -= 8
    return math.ldexp(float(quotient | (rest > 0)), exponent)
