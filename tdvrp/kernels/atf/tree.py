"""Any stretch of a tour from a few stored compositions (Blauth et al., 2024, section 3.1).

The tour's ATFs lie in slots. With one level this is the search tree of Visser and Spliet (2020):
for each aligned block of 2, 4, 8, ... slots, it keeps the block's heads and tails, and a stretch is
a tail and a head that meet at its highest node. With k levels each such tree has only `2**bits`
units, and is itself one unit of the level above: a query composes up to 2k functions, and an update
costs O(k n^(1/k)) compositions instead of O(n).

Updates are lazy. They only mark entries as stale, and a query composes those that it needs.
"""

from tdvrp.kernels.atf.compose import compose, compose_many
from tdvrp.kernels.atf.rows import OVERFLOW, Rows, copy
from tdvrp.kernels.compiler.jit import kernel
from tdvrp.kernels.compiler.struct import FloatTable, Ints, IntTable, Struct

START, END = 0, 1
STALE = -1
HEAD, TAIL = 1, -1
"""The direction in which a block's heads and tails grow."""


class Tree(Struct):
    """Entry `e` is the ATF `rows[entries[e, START]:entries[e, END]]`, unless its start is `STALE`.

    The first entries are the slots. Row 0 is the identity, which fills the empty ones. New
    functions are written from row `used` on; when that overflows, the owner makes room and retries.
    """

    levels: int
    bits: int
    slots: int
    entries: IntTable
    rows: FloatTable
    used: int
    pieces: Ints
    """Scratch for `2 * levels + 1` numbers."""


@kernel
def store(tree: Tree, slot: int, atf: Rows) -> int:
    """Put an ATF in a slot. The result is negative if the tree's rows are full."""
    count = copy(atf, tree.rows[tree.used :])
    if count >= 0:
        assign(tree, slot, tree.used, tree.used + count)
        tree.used += count
    return count


@kernel
def assign(tree: Tree, slot: int, start: int, end: int) -> None:
    """Let a slot hold some of the tree's rows, and mark all that depends on it as stale."""
    _point(tree, slot, start, end)
    for level in range(tree.levels):
        unit = slot >> (level * tree.bits)
        for height in range(tree.bits + 1):
            for side in (HEAD, TAIL):
                for other in range(unit, _anchor(unit, height, -side) + side, side):
                    entry = _entry(tree, level, height, side, other)
                    if tree.entries[entry, START] == STALE:
                        break  # the longer ones are made from it
                    tree.entries[entry, START] = STALE


@kernel
def query(tree: Tree, start: int, stop: int, out: Rows) -> int:
    """Compose the slots from `start` up to `stop`, at least one. Room: the rows of those slots.

    The result is negative if `out` or the tree's rows are full.
    """
    count = _cover(tree, start, stop - 1)
    if count < 0:
        return OVERFLOW
    pieces = tree.pieces
    if count == 1:
        return copy(tree.rows[_span(tree, pieces[0])], out)
    if count == 2:
        return compose(tree.rows[_span(tree, pieces[0])], tree.rows[_span(tree, pieces[1])], out)
    end = tree.used
    for index in range(count):
        size = copy(tree.rows[_span(tree, pieces[index])], tree.rows[end:])
        if size < 0:
            return OVERFLOW
        pieces[index], end = end, end + size
    pieces[count] = end
    return compose_many(tree.rows, pieces[: count + 1], out)


@kernel
def _cover(tree: Tree, first: int, last: int) -> int:
    """List in `tree.pieces` fresh entries that make up the slots `first` to `last`. Count them."""
    pieces, bits = tree.pieces, tree.bits
    left, right, level = 0, len(pieces), 0
    while first <= last:
        height = bits
        opens, closes = first == _anchor(first, bits, HEAD), last == _anchor(last, bits, TAIL)
        inside = first >> bits == last >> bits
        if inside and not opens and not closes:
            height = 0
            while first >> (height + 1) != last >> (height + 1):
                height += 1
        take_tail = not opens and (first < last or closes)
        take_head = not closes or (inside and opens)
        if take_tail:
            pieces[left] = _fresh(tree, level, height, TAIL, first)
            left += 1
        if take_head:
            right -= 1
            pieces[right] = _fresh(tree, level, height, HEAD, last)
        if inside:
            break
        first, last, level = (first >> bits) + take_tail, (last >> bits) - take_head, level + 1
    for index in range(right, len(pieces)):
        pieces[left] = pieces[index]
        left += 1
    for index in range(left):
        if pieces[index] < 0:
            return OVERFLOW
    return left


@kernel
def _fresh(tree: Tree, level: int, height: int, side: int, unit: int) -> int:
    """The entry of a head or tail, brought up to date along with the units that it spans."""
    entry = _entry(tree, level, height, side, unit)
    if tree.entries[entry, START] != STALE:
        return entry
    anchor = _anchor(unit, height, side)
    for lower in range(level):
        shift = (level - lower) * tree.bits
        first, stop = min(anchor, unit) << shift, (max(anchor, unit) + 1) << shift
        for block in range(first, stop, 1 << tree.bits):
            if _grow(tree, lower, tree.bits, HEAD, _anchor(block, tree.bits, TAIL)) < 0:
                return OVERFLOW
    return _grow(tree, level, height, side, unit)


@kernel
def _grow(tree: Tree, level: int, height: int, side: int, unit: int) -> int:
    """Extend the longest fresh head or tail of the block, one unit at a time, as far as `unit`."""
    base, anchor = _entry(tree, level, height, side, 0), _anchor(unit, height, side)
    known = unit
    while known != anchor - side and tree.entries[base + known, START] == STALE:
        known -= side
    for added in range(known + side, unit + side, side):
        single = added
        if level > 0:
            single = _entry(tree, level - 1, tree.bits, HEAD, ((added + 1) << tree.bits) - 1)
        shorter, entry = base + added - side, base + added
        if added == anchor or tree.entries[shorter, START] == 0:
            _point(tree, entry, tree.entries[single, START], tree.entries[single, END])
        elif tree.entries[single, START] == 0:
            _point(tree, entry, tree.entries[shorter, START], tree.entries[shorter, END])
        else:
            first, second = (shorter, single) if side == HEAD else (single, shorter)
            rows = tree.rows
            count = compose(rows[_span(tree, first)], rows[_span(tree, second)], rows[tree.used :])
            if count < 0:
                return OVERFLOW
            _point(tree, entry, tree.used, tree.used + count)
            tree.used += count
    return base + unit


@kernel
def _anchor(unit: int, height: int, side: int) -> int:
    """The unit from which heads or tails grow, in the block of `2**height` around `unit`."""
    mask = (1 << height) - 1
    return unit & ~mask if side == HEAD else unit | mask


@kernel
def _entry(tree: Tree, level: int, height: int, side: int, unit: int) -> int:
    table = 2 * (level * (tree.bits + 1) + height) + (side == TAIL)
    return (1 + table) * tree.slots + unit


@kernel
def _point(tree: Tree, entry: int, start: int, end: int) -> None:
    tree.entries[entry, START] = start
    tree.entries[entry, END] = end


@kernel
def _span(tree: Tree, entry: int) -> slice:
    return slice(tree.entries[entry, START], tree.entries[entry, END])
