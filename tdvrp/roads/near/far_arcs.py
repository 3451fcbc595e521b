"""The arcs that were not computed in advance. Each is the one that the whole matrix would have."""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from typing import Any

import numpy as np

from tdvrp.model.travel.matrices import Travel
from tdvrp.roads.functions.envelope import Span
from tdvrp.roads.hierarchy.columns import Column, meet
from tdvrp.roads.hierarchy.matrix import Cones
from tdvrp.roads.prepared import Prepared
from tdvrp.roads.snapping import Address
from tdvrp.roads.source import MapSource

_CONES_KEPT = 1024  # of each direction


class FarArcs:
    """It loads the map when it is first asked. Another process gets it without what it has kept."""

    def __init__(
        self, source: MapSource, kind: str, addresses: Sequence[Address], span: Span
    ) -> None:
        self.source, self.kind, self.addresses, self.span = source, kind, addresses, span
        self._forward = lru_cache(_CONES_KEPT)(lambda origin: self._cones.forward(origin, span))
        self._backward = lru_cache(_CONES_KEPT)(lambda place: self._cones.backward(place))
        self.arc = cache(self._arc)

    def __reduce__(self) -> tuple[Any, ...]:
        return FarArcs, (self.source, self.kind, self.addresses, self.span)

    @cached_property
    def whole(self) -> Travel:
        """The matrix."""
        return Prepared(self.source, self.kind).matrix(self.addresses, self.span).travel()

    @cached_property
    def _cones(self) -> Cones:
        prepared = Prepared(self.source, self.kind)
        return Cones(prepared.network, prepared.hierarchy(), self.addresses)

    def _arc(self, origin: int, place: int) -> tuple[Column, Column]:
        forward = self._forward(origin)
        return meet(forward, np.array([0, len(forward.ranks)]), self._backward(place), self.span)
