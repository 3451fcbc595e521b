"""A square table that is never stored: each value follows from two points when it is asked for.

A hundred thousand places would take 80 GB as an array. Their points take a few megabytes, and the
table can be indexed like an array all the same. Readers give one only for large problems, since
an array is quicker to look up.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

from tdvrp.errors import InputError

Floats = NDArray[np.float64]

MAX_STORED = 12_000
"""The most places for which a square table is ever stored."""
ALWAYS_STORED = 3_000
"""Up to this many places, readers store their tables."""

_CELLS_AT_ONCE = 1 << 15  # so that a formula's intermediate results stay in the cache


@dataclass(frozen=True, eq=False)
class ComputedTable(NDArrayOperatorsMixin):
    """`table[u, v]` is `formula` of the straight line from `points[u]` to `points[v]`.

    The formula works on arrays, never falls, and is 0 at 0. If the table `is_metric`, no way by
    other places is shorter than the direct one. NumPy's functions store the table first.
    """

    points: Floats
    formula: Callable[[Floats], Floats]
    is_metric: bool = False

    __hash__ = object.__hash__

    @property
    def shape(self) -> tuple[int, int]:
        """As an array's."""
        return len(self), len(self)

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, arcs: Any) -> Any:
        """Origins and places are numbers, slices or arrays of numbers."""
        origins, places = arcs if isinstance(arcs, tuple) else (arcs, slice(None))
        starts, ends = self.points[origins], self.points[places]
        if isinstance(origins, slice) and ends.ndim > 1:
            starts = starts[:, None]
        elif isinstance(places, slice):
            starts = starts[..., None, :]
        return self.formula(np.sqrt(((starts - ends) ** 2).sum(axis=-1)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        from scipy.spatial.distance import cdist

        require_storable(len(self))
        table, step = np.empty(self.shape), max(_CELLS_AT_ONCE // max(len(self), 1), 1)
        for first in range(0, len(self), step):
            rows = slice(first, first + step)
            table[rows] = self.formula(cdist(self.points[rows], self.points))
        return table.astype(dtype or np.float64, copy=False)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        stored = (np.asarray(each) if isinstance(each, ComputedTable) else each for each in inputs)
        return getattr(ufunc, method)(*stored, **options)

    def between(self, places: NDArray[np.int64]) -> "ComputedTable":
        """The table of only these places, in this order."""
        return replace(self, points=self.points[places])

    def scaled(self, factor: float) -> "ComputedTable":
        """The table with each value multiplied by a factor above 0."""
        formula = self.formula
        return replace(self, formula=lambda lengths: formula(lengths) * factor)


def require_storable(size: int) -> None:
    """Refuse to store a square table of too many places."""
    if size > MAX_STORED:
        raise InputError(
            f"this needs a table between all {size:,} locations, which would take "
            f"{8 * size**2 / 2**30:,.1f} GiB; the limit is {MAX_STORED:,} locations"
        )
