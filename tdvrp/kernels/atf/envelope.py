"""The minimum of n ATFs with m rows in all, in O(m log n) (Blauth et al., 2024, section 2.2).

Time is cut at every breakpoint, and the intervals are taken in chunks of about n, as the leaves of
a binary tree. Each segment goes to the O(log n) highest nodes that it spans. Lines that come in
order of slope have a lower envelope in linear time, so one sort a chunk is enough to find first the
envelope of each node, and then that of each leaf, from the nodes above it.
"""

from math import inf

import numpy as np

from tdvrp.kernels.atf.evaluate import restrict, rows_before, rows_up_to
from tdvrp.kernels.atf.lines import NONE, Envelopes, add_line, envelopes, height, slope
from tdvrp.kernels.atf.rows import ARRIVAL, DEPARTURE, OVERFLOW, Offsets, Rows, append, simplify
from tdvrp.kernels.compiler.jit import allocating, kernel


@allocating
def minimum_many(points: Rows, offsets: Offsets, out: Rows) -> int:
    """The earliest arrival of the ATFs `points[offsets[i]:offsets[i + 1]]`.

    The result can have slightly more than m rows, so overflow shows only on the way. This kernel
    allocates its own scratch.
    """
    points, offsets = _on_one_domain(points, offsets)
    if len(points) == 0:
        return 0
    knots = _merged_departures(points, offsets)
    leaves = 2
    while leaves < len(offsets):
        leaves *= 2
    cursors = offsets[:-1].copy()
    count, winner = 0, NONE
    for start in range(0, len(knots) - 1, leaves):
        chunk = knots[start : start + leaves + 1]
        lines = _lines_by_slope(points, offsets, cursors, chunk[-1, 0])
        lowest = _leaf_envelopes(_node_envelopes(points, lines, chunk, leaves), chunk, leaves)
        for leaf in range(len(chunk) - 1):
            piece = lowest.first[leaf]
            while piece != NONE:
                if count + 3 > len(out):
                    return OVERFLOW
                line, since = lowest.pieces[piece].line, lowest.pieces[piece].since
                if line != winner:
                    count = _hand_over(points, winner, line, since, out, count)
                winner, piece = line, lowest.pieces[piece].next
    end = points[winner + 1]
    if winner + 2 < len(points) and points[winner + 2, ARRIVAL] == inf:
        count = append(out, append(out, count, end[DEPARTURE], end[ARRIVAL]), end[DEPARTURE], inf)
    return simplify(out[:count])


@allocating
def _on_one_domain(points: Rows, offsets: Offsets) -> tuple[Rows, Offsets]:
    """The ATFs over finite departures, wide enough that none bends or crosses another beyond."""
    low, high = inf, -inf
    for row in range(offsets[0], offsets[-1]):
        if points[row, DEPARTURE] > -inf and points[row, ARRIVAL] < inf:
            low, high = min(low, points[row, DEPARTURE]), max(high, points[row, ARRIVAL])
    margin = high - low + 1
    finite, ends = np.empty((len(points) + 2 * len(offsets), 2)), np.zeros(len(offsets), np.int64)
    for index in range(len(offsets) - 1):
        atf, target = points[offsets[index] : offsets[index + 1]], finite[ends[index] :]
        ends[index + 1] = ends[index] + restrict(atf, low - margin, high + margin, target)
    return finite[: ends[-1]], ends


@allocating
def _merged_departures(points: Rows, offsets: Offsets) -> Rows:
    """All distinct departures as one rising column, by merging the sorted lists in pairs."""
    source, target = np.empty((len(points), 1)), np.empty((len(points), 1))
    for row in range(len(points)):
        source[row, 0] = points[row, DEPARTURE]
    functions, width = len(offsets) - 1, 1
    while width < functions:
        for left in range(0, functions, 2 * width):
            i, end = offsets[left], offsets[min(left + 2 * width, functions)]
            j = middle = offsets[min(left + width, functions)]
            for row in range(offsets[left], end):
                from_left = j == end or (i < middle and source[i, 0] <= source[j, 0])
                target[row, 0] = source[i if from_left else j, 0]
                i, j = i + from_left, j + (not from_left)
        source, target, width = target, source, 2 * width
    count = 1
    for row in range(1, len(source)):
        source[count, 0] = source[row, 0]
        count += source[count, 0] > source[count - 1, 0]
    return source[:count]


@allocating
def _lines_by_slope(points: Rows, offsets: Offsets, cursors: Offsets, end: float) -> Offsets:
    """The segments from each function's cursor to `end`, steepest first. The cursors move on."""
    found = []
    for index in range(len(cursors)):
        for row in range(cursors[index], offsets[index + 1] - 1):
            if points[row, DEPARTURE] >= end:
                break
            if points[row, DEPARTURE] < points[row + 1, DEPARTURE]:
                found.append(row)
            cursors[index] = row + (points[row + 1, DEPARTURE] <= end)
    keys = np.empty(len(found))
    for index, row in enumerate(found):
        keys[index] = -slope(points, row)
    lines = np.argsort(keys, kind="mergesort")
    for index in range(len(lines)):
        lines[index] = found[lines[index]]
    return lines


@allocating
def _node_envelopes(points: Rows, lines: Offsets, chunk: Rows, leaves: int) -> Envelopes:
    """Steps 1 and 2. Node 1 is the root, and node `leaves + l` is the chunk's interval `l`."""
    nodes = envelopes(points, 2 * leaves, 2 * len(lines) * (int(np.log2(leaves)) + 1))
    for line in lines:
        low = rows_before(chunk, 0, points[line, DEPARTURE])
        high = rows_up_to(chunk, 0, points[line + 1, DEPARTURE]) - 1
        while low < high:
            width = low & -low if low > 0 else leaves
            while low + width > high:
                width //= 2
            add_line(nodes, (leaves + low) // width, line, chunk[low, 0], chunk[low + width, 0])
            low += width
    return nodes


@allocating
def _leaf_envelopes(nodes: Envelopes, chunk: Rows, leaves: int) -> Envelopes:
    """Step 3. The pieces of all nodes were made in order of slope, and are passed down in it."""
    spans = np.zeros((nodes.used[0], 2), np.int64)
    room, width = 0, 2 * leaves
    for node in range(1, 2 * leaves):
        if node & (node - 1) == 0:
            width //= 2
        leaf, piece = node * width - leaves, nodes.first[node]
        end = leaf + width
        while piece != NONE:
            following = nodes.pieces[piece].next
            until = inf if following == NONE else nodes.pieces[following].since
            spans[piece, 0] = leaf
            while leaf + 1 < end and chunk[leaf + 1, 0] < until:
                leaf += 1
            spans[piece, 1] = leaf + 1
            room += spans[piece, 1] - spans[piece, 0]
            piece = following
    lowest = envelopes(nodes.points, leaves, room)
    for piece in range(len(spans)):
        for leaf in range(spans[piece, 0], spans[piece, 1]):
            add_line(lowest, leaf, nodes.pieces[piece].line, chunk[leaf, 0], chunk[leaf + 1, 0])
    return lowest


@kernel
def _hand_over(points: Rows, old: int, new: int, time: float, out: Rows, count: int) -> int:
    """Append the breakpoints at which the line `new` takes over from `old`."""
    if old == NONE:
        return append(out, count, -inf, points[new, ARRIVAL]) if slope(points, new) == 0 else count
    if time == points[old + 1, DEPARTURE]:
        count = append(out, count, time, points[old + 1, ARRIVAL])
    return append(out, count, time, height(points, new, time))
