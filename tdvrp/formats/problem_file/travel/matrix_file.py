"""Travel from a file that `tdvrp matrix` wrote."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.formats.problem_file.parsing.reading import Node, Reading
from tdvrp.formats.tables.text import identifier
from tdvrp.model.travel.matrices import Floats, StepMatrix, Travel

Indices = NDArray[np.int64]


class Stored(NamedTuple):
    """Explicit travel between the locations with these ids."""

    ids: list[str]
    travel: Travel

    def between(self, ids: Sequence[str]) -> Travel:
        """The travel in the order of `ids`, without roads for those that it lacks."""
        travel, km = self.travel, self.travel.distances
        if list(ids) == self.ids:
            return travel
        assert travel.offsets is not None and travel.points is not None
        assert isinstance(km, StepMatrix)
        index = {name: position for position, name in enumerate(self.ids)}
        order = np.array([index.get(name, -1) for name in ids])
        known = np.outer(order >= 0, order >= 0)
        arcs = np.where(known, order[:, None] * len(self.ids) + order, -1).ravel()
        offsets, points = _gathered(travel.offsets, travel.points, arcs)
        distances = StepMatrix(*_gathered(km.offsets, km.steps, arcs))
        return Travel(offsets=offsets, points=points, distances=distances)


def read_stored(node: Node, reading: Reading) -> Stored | None:
    """The file that `node` names, or None once its fault is noted."""
    from tdvrp.formats.matrix_file import read_matrix

    with reading.noting():
        path, _ = reading.locate(node)
        reading.tell(f"reading {path.name}")
        ids, travel = read_matrix(path)
        return Stored(list(map(identifier, ids)), travel)
    return None


def _gathered(offsets: Indices, rows: Floats, arcs: Indices) -> tuple[Indices, Floats]:
    """The offsets and rows of these arcs, in their order. Arc -1 has no rows."""
    counts = np.where(arcs < 0, 0, np.diff(offsets)[arcs])
    moved = np.concatenate([[0], np.cumsum(counts)])
    return moved, rows[np.repeat(offsets[arcs] - moved[:-1], counts) + np.arange(moved[-1])]
