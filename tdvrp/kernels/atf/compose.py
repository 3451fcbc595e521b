"""One ATF after another."""

from math import inf

from tdvrp.kernels.atf.evaluate import arrival_at, departure_at, rows_before
from tdvrp.kernels.atf.rows import (
    ARRIVAL,
    DEPARTURE,
    OVERFLOW,
    Offsets,
    Rows,
    append,
    copy,
    waits,
)
from tdvrp.kernels.compiler.jit import kernel


@kernel
def compose(first: Rows, second: Rows, out: Rows) -> int:
    """`first` and then `second`, in linear time. Room: the rows of both."""
    if len(out) < len(first) + len(second):
        return OVERFLOW
    if len(first) == 0 or len(second) == 0:
        return 0
    # The only row of a constant travel time is no breakpoint.
    i = 1 if len(first) == 1 and len(second) > 1 else 0
    j = 1 if len(second) == 1 else 0
    if waits(first):
        if first[0, ARRIVAL] > second[-1, DEPARTURE] and second[-1, ARRIVAL] == inf:
            return 0
        j = max(j, rows_before(second, DEPARTURE, first[0, ARRIVAL]))
    count = 0
    while i < len(first) or j < len(second):
        # On a tie `first` goes ahead, so that its whole plateau gets the lower side of a step.
        if j == len(second) or (i < len(first) and first[i, ARRIVAL] <= second[j, DEPARTURE]):
            departure, arrival = first[i, DEPARTURE], arrival_at(second, j, first[i, ARRIVAL])
            i += 1
        else:
            departure, arrival = departure_at(first, i, second[j, DEPARTURE]), second[j, ARRIVAL]
            j += 1
        count = append(out, count, departure, arrival)
        if arrival == inf:
            break
    return count


@kernel
def compose_many(points: Rows, offsets: Offsets, out: Rows) -> int:
    """The k >= 1 ATFs `points[offsets[i]:offsets[i + 1]]` in order, with m rows in O(m log k).

    It works in `points` and `offsets`, and spoils both. Room: m.
    """
    functions = len(offsets) - 1
    if len(out) < offsets[functions] - offsets[0]:
        return OVERFLOW
    while functions > 1:
        start = offsets[0]
        for left in range(0, functions, 2):
            middle, end = offsets[left + 1], offsets[min(left + 2, functions)]
            if left + 1 < functions:
                count = compose(points[start:middle], points[middle:end], out)
            else:
                count = copy(points[start:end], out)
            target = offsets[left // 2]
            offsets[left // 2 + 1] = target + copy(out[:count], points[target:])
            start = end
        functions = (functions + 1) // 2
    return copy(points[offsets[0] : offsets[1]], out)
