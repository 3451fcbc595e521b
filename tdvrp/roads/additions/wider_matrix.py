"""A matrix with further rows and columns, as a `model.travel.matrices.ArcSource`."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tdvrp.model.travel.matrices import Floats, Travel
from tdvrp.roads.arc_lists import Arcs, Piece, assemble
from tdvrp.roads.geometry import Indices
from tdvrp.roads.keeping.folder import digest
from tdvrp.roads.prepared import arrays_digest


@dataclass(frozen=True, eq=False)
class WiderMatrix:
    """The `base` is never copied unless all arcs are asked for at once.

    Each of `lines` belongs to one further place. It has the arcs from that place to each up to
    itself, and then those from each of these to it.
    """

    base: Travel
    lines: tuple[Arcs, ...] = ()
    _whole: list[Travel] = field(default_factory=list, init=False, repr=False)

    is_exact = True

    @property
    def size(self) -> int:
        """The number of places."""
        return self.base.size + len(self.lines)

    @property
    def floor(self) -> Travel:
        """The matrix itself, which no arc beats."""
        return self.whole()

    def digest(self) -> str:
        """Return a digest of all arcs."""
        base = self.base.digest or arrays_digest(self._base_arcs())
        return digest(base, *map(arrays_digest, self.lines))

    def arc(self, origin: int, place: int) -> tuple[Floats, Floats]:
        """Return an arc's breakpoints and its steps in km."""
        old, last = self.base.size, max(origin, place)
        if last < old:
            return self._base_arcs().arc(origin * old + place)
        return self.lines[last - old].arc(place if origin == last else last + 1 + origin)

    def between(self, places: Indices) -> Travel:
        """Return the exact matrix of these different places."""
        old, count = self.base.size, len(places)
        at = np.flatnonzero(places < old)
        taken, numbers = places[at, None] * old + places[at], at[:, None] * count + at
        pieces = [Piece(self._base_arcs(), taken.ravel(), numbers.ravel())]
        for k in np.flatnonzero(places >= old).tolist():
            at, line = np.flatnonzero(places <= places[k]), self.lines[places[k] - old]
            pieces.append(Piece(line, places[at], k * count + at))
            at = at[at != k]
            pieces.append(Piece(line, places[k] + 1 + places[at], at * count + k))
        return assemble(count**2, pieces).travel()

    def knowing(self, legs: Iterable[tuple[int, int]]) -> "WiderMatrix":
        """Return this matrix, whose arcs are all exact."""
        return self

    def whole(self) -> Travel:
        """Return all arcs as one matrix."""
        if not self._whole:
            self._whole.append(self.between(np.arange(self.size)))
            vars(self._whole[0])["digest"] = self.digest()
        return self._whole[0]

    def _base_arcs(self) -> Arcs:
        travel: Any = self.base
        return Arcs(travel.offsets, travel.points, travel.distances.offsets, travel.distances.steps)
