"""An upper bound on an ATF that has fewer breakpoints."""

from math import inf

from tdvrp.kernels.atf.corridor import thread
from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, OVERFLOW, Rows, append, copy, put, waits
from tdvrp.kernels.compiler.jit import kernel


@kernel
def approximate(atf: Rows, error: float, out: Rows) -> int:
    """An ATF between `atf` and `atf + error`, in linear time. Room: 4 times the rows.

    It keeps the first and last departure and the time of each step, and between these it has the
    fewest breakpoints possible. Before a step lower than `error` it stays at or below the step's
    top, which can close the step or cost a breakpoint. `tighten` then lowers the mean error.
    """
    size = len(atf)
    if len(out) < 4 * size:
        return OVERFLOW
    if error <= 0:
        return copy(atf, out)
    count = start = 0
    for end in range(1, size + 1):
        if end == size or atf[end, DEPARTURE] == atf[end - 1, DEPARTURE]:
            ceiling = atf[end, ARRIVAL] if end < size else inf
            count = _between_steps(atf[start:end], error, ceiling, out, count, out[size:])
            start = end
    return count


@kernel
def _between_steps(
    piece: Rows, error: float, ceiling: float, out: Rows, count: int, scratch: Rows
) -> int:
    """Append the approximation of a continuous piece, or the piece itself if that is as short."""
    if len(piece) > 2:
        level = waits(piece)
        floor = piece[int(level) :]
        roof = scratch[: len(floor)]
        for row in range(len(floor)):
            put(roof, row, floor[row, DEPARTURE], min(floor[row, ARRIVAL] + error, ceiling))
        path = out[count:]
        length = thread(floor, roof, level, path, scratch[len(floor) :])
        if length < len(piece):
            for row in range(length):
                count = append(out, count, path[row, DEPARTURE], path[row, ARRIVAL])
            return count
    for row in range(len(piece)):
        count = append(out, count, piece[row, DEPARTURE], piece[row, ARRIVAL])
    return count
