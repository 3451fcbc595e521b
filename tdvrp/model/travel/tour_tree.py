"""A tour's ATFs, with fast access to the composition of any stretch."""

from collections.abc import Iterable
from math import ceil

import numpy as np

from tdvrp.errors import InputError
from tdvrp.kernels.atf.tree import END, STALE, START, Tree, assign, query, store
from tdvrp.model.travel.atf import ATF

IDENTITY = (0, 1)
"""The rows of a tree that leave a time as it is."""


class TourTree:
    """A list of ATFs that can be changed, and composes any stretch in `2 * levels - 1` steps.

    More levels make updates cheaper and queries dearer. The functions' costs are not composed.

    >>> tree = TourTree(ATF.constant(minutes) for minutes in (5, 10, 20))
    >>> tree.insert(1, ATF.window(30, 40))
    >>> tree.compose(0, 3)(0)
    40.0
    """

    def __init__(self, atfs: Iterable[ATF], levels: int = 1) -> None:
        if not 1 <= levels <= 8:
            raise InputError(f"TourTree: levels must be from 1 to 8, not {levels}")
        self._atfs, self._levels = list(atfs), levels
        self._build()

    def compose(self, start: int = 0, stop: int | None = None) -> ATF:
        """The ATFs of the slice `start:stop`, one after another."""
        start, stop, _ = slice(start, stop).indices(len(self))
        if start >= stop:
            return ATF.constant(0)
        first = self._slots[start] if start > 0 else 0
        end = self._slots[stop - 1] + 1 if stop < len(self) else self._tree.slots
        while (count := query(self._tree, first, end, self._out)) < 0:
            self._make_room(0)
        return ATF(self._out[:count])

    def insert(self, index: int, atf: ATF) -> None:
        """Put `atf` before position `index`, as `list.insert` does."""
        index = slice(index, None).indices(len(self))[0]
        self._atfs.insert(index, atf)
        slots = self._slots
        slots.insert(index, slots[index - 1] + 1 if index > 0 else 0)
        last = index  # the functions up to here move on by one slot, into the next gap
        while last + 1 < len(slots) and slots[last + 1] == slots[last]:
            last += 1
            slots[last] += 1
        if slots[last] == self._tree.slots or last - index > len(self).bit_length():
            self._build()
        else:
            for moved in range(index, last + 1):
                self._store(moved)

    def __setitem__(self, index: int, atf: ATF) -> None:
        self._atfs[index] = atf
        self._store(index)

    def __delitem__(self, index: int) -> None:
        assign(self._tree, self._slots.pop(index), *IDENTITY)
        del self._atfs[index]

    def __getitem__(self, index: int) -> ATF:
        return self._atfs[index]

    def __len__(self) -> int:
        return len(self._atfs)

    def _build(self) -> None:
        """Start afresh, with an empty slot before each function for an insertion to take."""
        self._slots = list(range(1, 2 * len(self), 2))
        self._tree = empty_tree(2 * len(self) + 1, self._levels)
        self._out = np.empty((1, 2))
        for index in range(len(self)):
            self._store(index)

    def _store(self, index: int) -> None:
        points = self._atfs[index].points
        while store(self._tree, self._slots[index], points) < 0:
            self._make_room(len(points))

    def _make_room(self, extra: int) -> None:
        self._out = np.empty((sum(len(atf.points) for atf in self._atfs) + 2 * self._levels, 2))
        compact(self._tree, extra + 2 * len(self._out))


def empty_tree(slots: int, levels: int) -> Tree:
    """A tree for the kernels, with the identity in each of at least `slots` slots."""
    bits = max(ceil((slots - 1).bit_length() / levels), 1)
    slots = 1 << (bits * levels)
    entries = np.full(((1 + 2 * levels * (bits + 1)) * slots, 2), STALE)
    entries[:slots] = IDENTITY
    pieces = np.empty(2 * levels + 1, np.int64)
    rows = np.zeros((1, 2))
    return Tree(
        levels=levels, bits=bits, slots=slots, entries=entries, rows=rows, used=1, pieces=pieces
    )


def compact(tree: Tree, extra: int) -> None:
    """Drop the rows of stale entries, and leave room for as many as remain, plus `extra`."""
    fresh = tree.entries[:, START] != STALE
    spans = tree.entries[fresh]
    opened, closed = (np.bincount(spans[:, end], minlength=tree.used + 1) for end in (START, END))
    kept = np.cumsum(opened - closed)[: tree.used] > 0
    kept[0] = True
    tree.entries[fresh] = np.r_[0, np.cumsum(kept)][spans]
    rows = tree.rows[: tree.used][kept]
    tree.rows, tree.used = np.concatenate([rows, np.empty((len(rows) + extra, 2))]), len(rows)
