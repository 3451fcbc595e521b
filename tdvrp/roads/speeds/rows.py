"""Finding the segments that the rows of speed files speak of."""

from functools import cached_property

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Flags, Indices
from tdvrp.roads.network.arrays import Shapes
from tdvrp.roads.speeds.files import FROM, HOUR, KMH, TO, WAY


class RowMatcher:
    """Matches rows to the segments of one network. A row holds for its own direction only."""

    def __init__(self, shapes: Shapes) -> None:
        self.shapes = shapes

    def pair_speeds(self, rows: Floats) -> tuple[Floats, int]:
        """Return each segment's speed by its last row, or NaN, and how many rows matched."""
        nodes, pairs, pair_of_segment = self._pairs
        tails, tail_known = _find(nodes, rows[:, FROM].astype(np.int64))
        heads, head_known = _find(nodes, rows[:, TO].astype(np.int64))
        found, pair_known = _find(pairs, tails * len(nodes) + heads)
        matched = tail_known & head_known & pair_known
        by_pair, kmh = np.full(len(pairs), np.nan), np.full(len(self.shapes.meters), np.nan)
        by_pair[found[matched]] = rows[matched, KMH]
        kmh[self.shapes.segments()] = by_pair[pair_of_segment]
        return kmh, int(matched.sum())

    def hourly_means(self, rows: Floats, column: int) -> tuple[Floats, int]:
        """Return a column's mean by [segment, hour], or NaN, and how many rows matched."""
        stretches, stretch_of_row = np.unique(rows[:, [WAY, FROM, TO]], axis=0, return_inverse=True)
        cells = stretch_of_row.ravel() * 24 + rows[:, HOUR].astype(np.int64)
        sums = np.bincount(cells, rows[:, column], 24 * len(stretches)).reshape(-1, 24)
        counts = np.bincount(cells, minlength=24 * len(stretches)).reshape(-1, 24)
        total, weight = np.zeros((2, len(self.shapes.meters), 24))
        matched = 0
        for stretch, (way, start, end) in enumerate(stretches.astype(np.int64).tolist()):
            if segments := self._between(way, start, end):
                total[segments] += sums[stretch]
                weight[segments] += counts[stretch]
                matched += int(counts[stretch].sum())
        return total / np.where(weight > 0, weight, np.nan), matched

    @cached_property
    def _pairs(self) -> tuple[Indices, Indices, Indices]:
        nodes, node_of_point = np.unique(self.shapes.node_ids, return_inverse=True)
        segments = self.shapes.segments()
        keys = node_of_point[segments] * len(nodes) + node_of_point[segments + 1]
        return nodes, *np.unique(keys, return_inverse=True)

    def _between(self, way: int, start: int, end: int) -> list[int]:
        """Return the fewest segments that lead along `way` from one node to the other."""
        shapes = self.shapes
        first, last = np.searchsorted(shapes.way_ids, [way, way + 1])
        leaving: dict[int, list[int]] = {}
        for link in range(first, last):
            for segment in range(shapes.offsets[link], shapes.offsets[link + 1] - 1):
                leaving.setdefault(int(shapes.node_ids[segment]), []).append(segment)
        paths: dict[int, list[int]] = {start: []}
        reached = [start]
        for node in reached:  # which grows meanwhile
            for segment in leaving.get(node, ()):
                if (head := int(shapes.node_ids[segment + 1])) not in paths:
                    paths[head] = [*paths[node], segment]
                    reached.append(head)
        return paths.get(end, [])


def _find(known: Indices, wanted: Indices) -> tuple[Indices, Flags]:
    at = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return at, known[at] == wanted
