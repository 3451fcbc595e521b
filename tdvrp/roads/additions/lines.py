"""The row and the column of one further address.

They need the cones of all other addresses. Those of the problem's own are grown for the first
addition, and are then kept on disk, so that a later one grows only its own two.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.arc_lists import Arcs, Piece, assemble
from tdvrp.roads.hierarchy.address_cones import alone, joined
from tdvrp.roads.hierarchy.meeting import ConeSet, meet
from tdvrp.roads.keeping.folder import digest
from tdvrp.roads.network.arrays import Span
from tdvrp.roads.prepared import Prepared, name_of
from tdvrp.roads.snapping import Address
from tdvrp.roads.threads import in_threads


class _StoredCones(NamedTuple):
    forward: ConeSet
    backward: ConeSet


class Lines:
    """Computes rows and columns for departures within a span."""

    def __init__(self, prepared: Prepared, addresses: Sequence[Address], span: Span) -> None:
        def build() -> _StoredCones:
            cones = prepared.cones([])
            forward = joined(list(in_threads(lambda at: cones.leaving(at, span), addresses)))
            return _StoredCones(forward, joined(list(in_threads(cones.arriving, addresses))))

        self._stored = prepared.kept(f"cones-{name_of(addresses, span)}", _StoredCones, build)
        self._numbers = {address: number for number, address in enumerate(addresses)}
        self._on_link: dict[int, list[int]] = defaultdict(list)
        for number, address in enumerate(addresses):
            for link, _ in address.sides:
                self._on_link[link].append(number)
        self._single = prepared.single_arcs(span)

    @classmethod
    def kept(cls, prepared: Prepared, points: Floats, span: Span) -> "Lines":
        """Return the open instance that has the cones of these (lat, lon) rows."""
        name = f"lines {digest(points.tobytes(), prepared.source.max_snap_meters, span)}"
        return prepared.folder.opened(name, lambda: cls(prepared, prepared.addresses(points), span))

    def of_last(self, addresses: Sequence[Address]) -> Arcs:
        """Return the arcs from the last address to each, and then those from each to the last."""
        new, size, single, stored = addresses[-1], len(addresses), self._single, self._stored
        numbers = np.array([self._numbers.get(address, -1) for address in addresses])
        beside = [number for link, _ in new.sides for number in self._on_link.get(link, ())]
        is_stored = (numbers >= 0) & ~np.isin(numbers, beside)
        places, cones = np.flatnonzero(is_stored), numbers[is_stored]

        def line(is_row: bool) -> Piece:
            if is_row:
                row = meet(
                    alone(single.leaving(new)), stored.backward, 0 * cones, cones, single.span
                )
                return Piece.whole(row, places)
            column = meet(
                stored.forward, alone(single.arriving(new)), cones, 0 * cones, single.span
            )
            return Piece.whole(column, size + places)

        pieces = list(in_threads(line, [True, False]))
        for place in np.flatnonzero(~is_stored).tolist():
            pieces.append(Piece.whole(single.arc(new, addresses[place]), [place]))
            pieces.append(Piece.whole(single.arc(addresses[place], new), [size + place]))
        return assemble(2 * size, pieces)
