"""A tree for each tour, whose slots hold its legs with gaps between them.

Nothing tells a tree of an edit. Before it is asked, it is held against its tour, and only legs that
have changed are stored anew. That marks compositions as stale, and a query renews those it needs.
"""

from collections.abc import Sequence
from math import inf

import numpy as np

from tdvrp.bonntour.trees.legs import Leg, make_leg
from tdvrp.kernels.atf.rows import OVERFLOW
from tdvrp.kernels.atf.tree import END, STALE, START, Tree, assign, query, store
from tdvrp.kernels.compiler.link import inlined, linked
from tdvrp.kernels.compiler.struct import FloatTable, Ints, Struct
from tdvrp.kernels.solution.journal import Solution
from tdvrp.kernels.tour.state import Tour
from tdvrp.kernels.travel.arcs import Curve

_LEVELS = 2
_MOST_TREES = 128  # more tours than this share them
_TREE_ROWS = 1 << 18
_CURVE_ROWS = 1 << 16
_EMPTY = -1


class TourTree(Struct):
    """A tree, and which leg is in which of its slots."""

    tree: Tree
    keys: Ints  # by slot: what tells its leg from all others, or `_EMPTY`
    slots: Ints  # by position in the tour: the slot of the leg from there
    size: int  # of the tour when it was last held against the tree; 0 if the tree is unsound


class Forest(Struct):
    """The trees of one search, and room for the functions that are composed from them."""

    trees: Sequence[TourTree]
    count: int
    leg: Leg
    stretch: FloatTable
    curve: FloatTable
    next_curve: FloatTable


def new_forest(solution: Solution) -> Forest:
    """Return empty trees for a solution. Pages that no tree grows into are never touched."""
    instance, points = solution.instance, len(solution.scratch.arc.x)
    windows = 3 * int(instance.actions["window_count"].max()) + 4
    leg = Leg(
        instance=instance,
        vehicle=instance.vehicles[0],
        traced=Curve(x=np.empty(points), y=np.empty(points)),
        road=np.empty((points, 2)),
        service=np.empty((windows, 2)),
        rows=np.empty((points + windows, 2)),
    )
    count = min(len(solution.tours), _MOST_TREES)
    curves = {name: np.empty((_CURVE_ROWS, 2)) for name in ("stretch", "curve", "next_curve")}
    trees = [_new_tree(instance.max_visits) for _ in range(count)]
    return Forest(trees=trees, count=count, leg=leg, **curves)


def _new_tree(visits: int) -> TourTree:
    bits = _bits_for(visits)
    slots = 1 << (bits * _LEVELS)
    entries = np.empty(((1 + 2 * _LEVELS * (bits + 1)) * slots, 2), np.int64)
    rows, pieces = np.empty((_TREE_ROWS, 2)), np.empty(2 * _LEVELS + 1, np.int64)
    tree = Tree(levels=_LEVELS, entries=entries, rows=rows, pieces=pieces)
    return TourTree(tree=tree, keys=np.empty(slots, np.int64), slots=np.empty(visits, np.int64))


@linked
def _bits_for(visits: int) -> int:
    """Return the `Tree.bits` that leave a tour room to grow by a half."""
    bits = 2
    while 2 << (bits * _LEVELS) < 3 * visits:
        bits += 1
    return bits


@linked
def compose_stretch(forest: Forest, tour: Tour, first: int, last: int) -> int:
    """Put into `forest.stretch` the ATF from leaving one position to leaving a later one.

    Returns the number of its rows, or `OVERFLOW` if even a fresh tree has no room for it.
    """
    own = forest.trees[tour.index % forest.count]
    for attempt in range(2):
        if attempt > 0 or own.size == 0:
            _clear(own, tour.size)
        used = own.tree.used
        if _follow(forest, own, tour):
            start = own.slots[first] if first > 0 else 0
            stop = own.slots[last - 1] + 1 if last < tour.size - 1 else own.tree.slots
            count = query(own.tree, start, stop, forest.stretch)
            tour.scratch.ticks += 8 + tour.size // 4 + own.tree.used - used + max(count, 0)
            if count >= 0:
                return count
    own.size = 0
    return OVERFLOW


@linked
def _clear(own: TourTree, visits: int) -> None:
    """Start a tree afresh, which frees the rows of its stale functions."""
    tree = own.tree
    tree.bits = _bits_for(visits)
    tree.slots, tree.used, own.size = 1 << (tree.bits * _LEVELS), 1, 0
    tree.rows[0, 0] = tree.rows[0, 1] = 0.0
    for slot in range(tree.slots):
        tree.entries[slot, START], tree.entries[slot, END], own.keys[slot] = 0, 1, _EMPTY
    for entry in range(tree.slots, (1 + 2 * _LEVELS * (tree.bits + 1)) * tree.slots):
        tree.entries[entry, START] = STALE


@inlined
def _key(tour: Tour, position: int) -> int:
    actions, visits = len(tour.vehicle.actions), tour.visits
    origin = tour.vehicle.index * actions + visits[position].action
    return origin * actions + visits[position + 1].action


@linked
def _follow(forest: Forest, own: TourTree, tour: Tour) -> bool:
    """Make a tree hold the legs of a tour. Returns whether its slots and rows were enough."""
    keys, slots, legs, free = own.keys, own.tree.slots, tour.size - 1, 0
    if own.size == tour.size and _is_unchanged(own, tour):
        return True
    for position in range(legs):
        key, slot = _key(tour, position), free
        while slot < slots and keys[slot] != key:
            slot += 1
        if slot == slots:  # a new leg
            slot = free if own.size > 0 else position * slots // legs
            if slot == slots or not _store_leg(forest, own, tour, position, slot):
                return False
        _vacate(own, free, slot)
        own.slots[position], free = slot, slot + 1
    _vacate(own, free, slots)
    own.size = tour.size
    return True


@inlined
def _is_unchanged(own: TourTree, tour: Tour) -> bool:
    for position in range(tour.size - 1):
        if own.keys[own.slots[position]] != _key(tour, position):
            return False
    return True


@inlined
def _store_leg(forest: Forest, own: TourTree, tour: Tour, position: int, slot: int) -> bool:
    leg, visits = forest.leg, tour.visits
    leg.vehicle, own.keys[slot] = tour.vehicle, _key(tour, position)
    count = make_leg(leg, visits[position].action, visits[position + 1].action, -inf, inf)
    return store(own.tree, slot, leg.rows[:count]) >= 0


@linked
def _vacate(own: TourTree, first: int, end: int) -> None:
    """Put the identity into those of the slots from `first` up to `end` that hold a leg."""
    for slot in range(first, end):
        if own.keys[slot] != _EMPTY:
            own.keys[slot] = _EMPTY
            assign(own.tree, slot, 0, 1)
