"""Many functions with their bounds, in flat arrays."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.functions.bounds import SLOTS, Bounds, measure
from tdvrp.roads.functions.points import POINT, Points
from tdvrp.roads.functions.simplify import simplify
from tdvrp.roads.geometry import Indices


class Functions(NamedTuple):
    """Function `k` is `points[offsets[k]:offsets[k + 1]]`, with bounds `low[k]` and `high[k]`."""

    offsets: Indices
    points: Points
    low: Bounds
    high: Bounds


@allocating
def new_store(functions: int, points: int) -> Functions:
    """Return a store that is to be filled in order, with room for so many points."""
    low, high = np.empty((functions, SLOTS), np.float32), np.empty((functions, SLOTS), np.float32)
    return Functions(np.zeros(functions + 1, np.int64), np.empty(points, POINT), low, high)


@kernel
def size_of(store: Functions, index: int) -> int:
    """Return a function's number of points."""
    return store.offsets[index + 1] - store.offsets[index]


@allocating
def put(store: Functions, index: int, function: Points, error: float, scratch: Floats) -> Functions:
    """Approximate a function into the next free place. The store that comes back may be larger."""
    used = store.offsets[index]
    if used + len(function) > len(store.points):
        points = np.empty(2 * (used + len(function)), POINT)
        _copy(store.points[:used], points)
        store = Functions(store.offsets, points, store.low, store.high)
    count = simplify(function, error, scratch, store.points[used:]) if len(function) else 0
    store.offsets[index + 1] = used + count
    measure(store.points[used : used + count], store.low[index], store.high[index])
    return store


@kernel
def copy_function(source: Functions, index: int, target: Functions, place: int) -> None:
    """Copy a function to the next free place of a store that has room."""
    start, end = source.offsets[index], source.offsets[index + 1]
    _copy(source.points[start:end], target.points[target.offsets[place] :])
    target.offsets[place + 1] = target.offsets[place] + end - start
    for slot in range(SLOTS):
        target.low[place, slot] = source.low[index, slot]
        target.high[place, slot] = source.high[index, slot]


@allocating
def selected(store: Functions, indices: Indices) -> Functions:
    """Return a copy of the functions with these indices."""
    room = 0
    for index in indices:
        room += size_of(store, index)
    result = new_store(len(indices), room)
    for place in range(len(indices)):
        copy_function(store, indices[place], result, place)
    return result


def compacted(store: Functions, indices: Indices) -> Functions:
    """Return these functions, by rising index, in the arrays of a `GrowingStore`, which shrink.

    It measures their bounds afresh, so the store needs none.
    """
    offsets = np.append(0, np.diff(store.offsets)[indices].cumsum())
    _move_forward(store, indices, offsets)
    store.points.resize(offsets[-1], refcheck=False)
    store.low.resize((len(indices), SLOTS), refcheck=False)
    result = Functions(offsets, store.points, store.low, np.empty_like(store.low))
    _measure_all(result)
    return result


@allocating
def _move_forward(store: Functions, indices: Indices, offsets: Indices) -> None:
    for place, index in enumerate(indices):
        _copy(points_of(store, index), store.points[offsets[place] :])


@allocating
def _measure_all(store: Functions) -> None:
    for index in range(len(store.low)):
        measure(points_of(store, index), store.low[index], store.high[index])


@allocating
def points_of(store: Functions, index: int) -> Points:
    """Return a view of one function."""
    return store.points[store.offsets[index] : store.offsets[index + 1]]


def trimmed(store: Functions) -> Functions:
    """Return the store without its spare room."""
    return store._replace(points=store.points[: store.offsets[-1]].copy())


class GrowingStore:
    """A store to which others are appended, without ever holding its points twice."""

    def __init__(self, functions: int, points: int = 0, with_high: bool = True) -> None:
        low = np.empty((functions, SLOTS), np.float32)
        high = np.empty((functions * with_high, SLOTS), np.float32)
        self.store = Functions(
            np.zeros(functions + 1, np.int64), np.empty(points, POINT), low, high
        )
        self.size = 0

    def extend(self, parts: Iterable[Functions]) -> None:
        """Append functions. Nothing may read the store meanwhile: its points can move."""
        store = self.store
        for part in parts:
            start, end = self.size, self.size + len(part.low)
            used, added = store.offsets[start], part.offsets[-1]
            if used + added > len(store.points):
                store.points.resize(int(1.02 * (used + added)), refcheck=False)
            _copy(part.points[:added], store.points[used:])
            store.offsets[start : end + 1] = used + part.offsets
            store.low[start:end] = part.low
            if len(store.high):
                store.high[start:end] = part.high
            self.size = end


@kernel
def _copy(source: Points, target: Points) -> None:
    for i in range(len(source)):
        target[i] = source[i]
