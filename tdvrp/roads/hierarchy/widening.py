"""The rows and columns of further addresses in a matrix that exists."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.functions.envelope import Span
from tdvrp.roads.geometry import Indices
from tdvrp.roads.hierarchy.columns import Column, meet
from tdvrp.roads.hierarchy.cones import Cone
from tdvrp.roads.hierarchy.matrix import Cones, Matrix, joined
from tdvrp.roads.snapping import Address
from tdvrp.roads.threads import in_threads

_Arc = tuple[Floats, Floats]
"""An arc's breakpoints, and its (time, km) steps."""


class Widener:
    """Keeps the cones of the last matrix's addresses, which the next call is likely to need."""

    def __init__(self, cones: Cones) -> None:
        self.cones, self.span = cones, (0.0, 0.0)
        self.kept: dict[Address, tuple[Cone, Cone]] = {}
        self.addresses: list[Address] = []

    def widen(self, matrix: Matrix, old: list[Address], added: list[Address], span: Span) -> Matrix:
        """The matrix of the `old` addresses, with the `added` ones after them."""
        if (old, span) != (self.addresses, self.span):
            self._prepare(old, span)
        grown = [self._grow(address) for address in added]
        backward = [cones[1] for cones in chain((self.kept[at] for at in old), grown)]
        rows = [
            [_arcs(meet(forward, _starts([forward]), cone, span))[0] for cone in backward]
            for forward, _ in grown
        ]
        columns = [_arcs(meet(self.forward, self.starts, cone, span)) for _, cone in grown]
        for index, new in enumerate(added):
            links = {link for link, _ in new.sides}
            for place, other in enumerate([*old, *added]):
                if any(link in links for link, _ in other.sides):
                    rows[index][place] = self._along_one_link(new, other)
                    if place < len(old):
                        columns[index][place] = self._along_one_link(other, new)
        times = _appended(matrix.offsets, matrix.points, rows, columns, 0)
        return Matrix(*times, *_appended(matrix.km_offsets, matrix.km_steps, rows, columns, 1))

    def _prepare(self, addresses: list[Address], span: Span) -> None:
        known = self.kept if span == self.span else {}
        self.span, self.addresses, self.kept = span, [], {}
        cones = list(in_threads(lambda at: known.get(at) or self._grow(at), addresses))
        forward = [pair[0] for pair in cones]
        self.starts, self.forward = _starts(forward), joined(forward)
        self.kept, self.addresses = dict(zip(addresses, cones, strict=True)), addresses

    def _grow(self, address: Address) -> tuple[Cone, Cone]:
        return self.cones.leaving(address, self.span), self.cones.arriving(address)

    def _along_one_link(self, origin: Address, goal: Address) -> _Arc:
        """The kept cones lack the direct way between two addresses on the same link."""
        pair = self.cones.of([origin, goal])
        forward = pair.forward(0, self.span)
        return _arcs(meet(forward, _starts([forward]), pair.backward(1), self.span))[0]


def _starts(cones: Sequence[Cone]) -> Indices:
    return np.array([0, *(len(cone.ranks) for cone in cones)]).cumsum()


def _arcs(column: tuple[Column, Column]) -> list[_Arc]:
    times, steps = column
    at, step_at = times.offsets.tolist(), steps.offsets.tolist()
    return [
        (times.rows[at[u] : at[u + 1]], steps.rows[step_at[u] : step_at[u + 1]])
        for u in range(len(at) - 1)
    ]


def _appended(
    offsets: Indices, values: Floats, rows: list[list[_Arc]], columns: list[list[_Arc]], part: int
) -> tuple[Indices, Floats]:
    """One `part` of the arcs: each old row with its new arcs, and then the new rows."""
    old, size = len(columns[0]), len(rows[0])
    counts = np.empty((size, size), np.int64)
    counts[:old, :old] = np.diff(offsets).reshape(old, old)
    counts[:old, old:].T[:] = [[len(arc[part]) for arc in column] for column in columns]
    counts[old:] = [[len(arc[part]) for arc in row] for row in rows]
    blocks = []
    for u in range(old):
        blocks.append(values[offsets[u * old] : offsets[(u + 1) * old]])
        blocks += [column[u][part] for column in columns]
    blocks += [arc[part] for row in rows for arc in row]
    return np.append(0, counts.cumsum()), np.concatenate(blocks)
