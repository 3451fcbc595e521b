"""A share of a plan, with the items and vehicles that go with it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tdvrp.search.state.candidate import Itinerary

Indices = NDArray[np.int64]


@dataclass(frozen=True)
class PlanPart:
    """A plan or some of it. `items` are those of its tours, and the unserved ones that it may add.

    It may use `fleet[type]` vehicles and `tour_limit` in all. `penalties` are those of its items
    while tours are being dissolved. `outside` is what the rest of the plan costs, and `others` has
    its stays at docks.
    """

    tours: Sequence[Itinerary]
    items: Indices
    fleet: Indices
    tour_limit: int
    penalties: NDArray[np.float64] | None = None
    outside: float = 0.0
    others: NDArray[np.void] | None = None
