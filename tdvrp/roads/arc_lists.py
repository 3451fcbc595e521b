"""Lists of arcs in flat arrays, and putting them together from pieces."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.link import linked
from tdvrp.kernels.compiler.struct import FloatTable, Ints, Struct
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel
from tdvrp.roads.geometry import Indices


class Arcs(NamedTuple):
    """Arcs as an explicit `Travel` holds them: their breakpoints, and their steps in km."""

    offsets: Indices
    points: Floats
    km_offsets: Indices
    km_steps: Floats

    def arc(self, k: int) -> tuple[Floats, Floats]:
        """Return the breakpoints and the steps of one arc."""
        offsets, points, km_offsets, steps = self
        return points[offsets[k] : offsets[k + 1]], steps[km_offsets[k] : km_offsets[k + 1]]

    def travel(self, digest: str | None = None) -> Travel:
        """Return the travel of a square of arcs. With their `digest`, it is not checked again."""
        distances = StepMatrix(self.km_offsets, self.km_steps)
        travel = Travel(offsets=self.offsets, points=self.points, distances=distances)
        vars(travel)["digest"] = digest
        return travel


class Piece(NamedTuple):
    """Arc `taken[k]` of `arcs` is to become number `numbers[k]` of another list."""

    arcs: Arcs
    taken: Indices
    numbers: Indices

    @classmethod
    def whole(cls, arcs: Arcs, numbers: Sequence[int] | Indices) -> "Piece":
        """Return the piece that takes all of these arcs."""
        return cls(arcs, np.arange(len(numbers)), np.asarray(numbers, np.int64))


class _Transfer(Struct):
    taken: Ints
    numbers: Ints
    offsets: Ints
    rows: FloatTable
    new_offsets: Ints
    new_rows: FloatTable


def assemble(count: int, pieces: list[Piece]) -> Arcs:
    """Return a list of `count` arcs. It empties `pieces` as it goes, to free their memory."""
    sizes = np.zeros((2, count + 1), np.int64)
    for arcs, taken, numbers in pieces:
        for own, offsets in zip(sizes, arcs[::2], strict=True):
            own[numbers + 1] = offsets[taken + 1] - offsets[taken]
    offsets, km_offsets = np.cumsum(sizes, axis=1, out=sizes)
    new = Arcs(offsets, np.empty((offsets[-1], 2)), km_offsets, np.empty((km_offsets[-1], 2)))
    while pieces:
        arcs, taken, numbers = pieces.pop()
        transfer = _Transfer(taken=taken, numbers=numbers)
        for part in (slice(0, 2), slice(2, 4)):
            transfer.offsets, transfer.rows = arcs[part]
            transfer.new_offsets, transfer.new_rows = new[part]
            _copy(transfer)
    return new


@linked
def _copy(transfer: _Transfer) -> None:
    offsets, rows, new_rows = transfer.offsets, transfer.rows, transfer.new_rows
    for k in range(len(transfer.taken)):
        arc = transfer.taken[k]
        shift = transfer.new_offsets[transfer.numbers[k]] - offsets[arc]
        for row in range(offsets[arc], offsets[arc + 1]):
            new_rows[row + shift, 0], new_rows[row + shift, 1] = rows[row, 0], rows[row, 1]
