"""A table of distances that is another table plus a share of the travel times.

Where a leg's price stands in for its distance, and each vehicle weighs time against way in its own
manner, all of them can share the same two tables.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class BlendedTable:
    """`table[u, v]` is `base[u, v] + time_share * times[u, v]`, with a share above 0.

    `times` are those of its travel. NumPy's functions store the table first.
    """

    base: Floats
    times: Floats
    time_share: float

    def __len__(self) -> int:
        return len(self.base)

    def __getitem__(self, arcs: Any) -> Any:
        return self.base[arcs] + self.time_share * self.times[arcs]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.asarray(self[:], dtype)
