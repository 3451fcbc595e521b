"""What dividing a plan needs to know of its problem."""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tdvrp.model.travel.matrices import Floats

Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

UNLIMITED = 2**40
"""The count of a vehicle type that has none."""
_LANDMARKS = 8
_NO_ROAD = 1e15  # a place that is this far counts as far as the farthest of the others


@dataclass(kw_only=True)
class Outline:
    """Arrays are by item, but for `fleet`, `homes` and `drivers`, which are by vehicle type.

    Positions and homes are points in a space in which near places lie near each other. A vehicle
    that is at home anywhere has NaN. `carriers` gives the types that may carry an item.

    A part holds all items of a `group`, unless they are `loose` and served. Of a group of
    `alternative`s only one item `counts`. An item may be `locked_to` a type. Either is -1 for none.

    Likewise a part holds a whole `link_set`. One with `loose_links` may be cut once it is served
    and verified: its items then keep their times.

    Types with the same number in `drivers` share their hours, so only one part may use them.
    """

    stops: Indices
    positions: Floats
    penalties: Floats  # infinite if it is required
    priorities: Indices
    group: Indices
    loose: Flags
    alternative: Flags
    counts: Flags
    locked_to: Indices
    fleet: Indices
    homes: Floats
    drivers: Indices  # or -1
    carriers: Callable[[int], Indices]
    link_set: Indices
    loose_links: Flags

    def __post_init__(self) -> None:
        self.count = len(self.stops)
        self.required: Flags = self.penalties == inf

    def with_their_groups(self, chosen: Flags) -> Flags:
        """The chosen items, and all that share a group with one."""
        return _with_their_like(chosen, self.group)

    def with_their_sets(self, chosen: Flags) -> Flags:
        """The chosen items, and all that are linked to one."""
        return _with_their_like(chosen, self.link_set)

    def with_all_ties(self, chosen: Flags) -> Flags:
        """The chosen items, and all that groups and links tie to them."""
        while (more := self.with_their_sets(self.with_their_groups(chosen))).sum() > chosen.sum():
            chosen = more
        return chosen


def _with_their_like(chosen: Flags, numbers: Indices) -> Flags:
    marked = np.zeros(numbers.max() + 2, bool)
    marked[numbers[chosen]], marked[-1] = True, False
    return chosen | marked[numbers]


def points_by_times(times_from: Callable[[int], ArrayLike]) -> Floats:
    """Points in the plane for locations that have none, from their times to a few landmarks."""

    def row(origin: int) -> Floats:
        times = np.array(times_from(origin), float)
        times[origin] = 0.0
        return np.minimum(times, times[times < _NO_ROAD].max())

    rows = [row(0)]
    for _ in range(_LANDMARKS):
        rows.append(row(int(np.min(rows, axis=0).argmax())))
    centred = np.transpose(rows[1:]) - np.mean(rows[1:], axis=1)
    axes, lengths, _ = np.linalg.svd(centred, full_matrices=False)
    return (axes * lengths)[:, :2]
