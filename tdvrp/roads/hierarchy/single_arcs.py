"""Arcs between any two addresses, one at a time. Each is the one that a matrix would have."""

from functools import lru_cache, partial

import numpy as np

from tdvrp.roads.arc_lists import Arcs
from tdvrp.roads.hierarchy.address_cones import Cones, alone
from tdvrp.roads.hierarchy.meeting import meet
from tdvrp.roads.network.arrays import Span
from tdvrp.roads.snapping import Address

_CONES_KEPT = 1024  # of each direction
_ARCS_KEPT = 1 << 17


class SingleArcs:
    """Computes `arc(origin, goal)` for departures within a span, and keeps the recent cones."""

    def __init__(self, cones: Cones, span: Span) -> None:
        self._cones, self.span = cones, span
        self.leaving = lru_cache(_CONES_KEPT)(partial(cones.leaving, span=span))
        self.arriving = lru_cache(_CONES_KEPT)(cones.arriving)
        self.arc = lru_cache(_ARCS_KEPT)(self._arc)

    def _arc(self, origin: Address, goal: Address) -> Arcs:
        if origin.shares_link(goal):  # the kept cones lack the direct way
            pair = self._cones.of([origin, goal])
            forward, backward = pair.forward(0, self.span), pair.backward(1)
        else:
            forward, backward = self.leaving(origin), self.arriving(goal)
        first = np.zeros(1, np.int64)
        return meet(alone(forward), alone(backward), first, first, self.span)
