"""Finding the segments near a place, for addresses and for GPS positions alike."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices, in_space, points_along
from tdvrp.roads.network.arrays import Shapes

_PIECE_METERS = 40.0
_SLACK = _PIECE_METERS / 2 + 2  # from a piece's middle to its ends, and single precision


class SegmentIndex(NamedTuple):
    """The middles of short pieces of segments, `in_space` and from south to north, by axis.

    A search gives all segments within its radius, and a few that are slightly further off.
    """

    segments: Indices
    middles: NDArray[np.float32]

    def around(self, point: Floats, meters: float) -> Indices:
        """Return the segments near one (lat, lon). It reads only a band of the index."""
        centre, reach = in_space(point).astype(np.float32), np.float32(meters + _SLACK)
        band = slice(*self.middles[0].searchsorted([centre[0] - reach, centre[0] + reach]))
        inside = (abs(self.middles[1:, band] - centre[1:, None]) <= reach).all(axis=0)
        return self.segments[band][inside]

    def searcher(self, meters: float) -> Callable[[Floats], tuple[Indices, Indices]]:
        """Return a search for many points, whose result is (offsets by point, segments)."""
        from scipy.spatial import KDTree

        tree = KDTree(self.middles.T, balanced_tree=False)

        def search(points: Floats) -> tuple[Indices, Indices]:
            pairs = KDTree(in_space(points)).sparse_distance_matrix(
                tree, meters + _SLACK, output_type="coo_matrix"
            )
            rows = pairs.tocsr()
            return rows.indptr.astype(np.int64), self.segments[rows.indices]

        return search


def index_segments(shapes: Shapes, segments: Indices) -> SegmentIndex:
    """Return the index of these segments."""
    counts = (shapes.meters[segments] // _PIECE_METERS).astype(np.int64) + 1
    owners, middles = points_along(shapes.places, segments, counts)
    order = np.argsort(middles[:, 0], kind="stable")
    return SegmentIndex(owners[order], in_space(middles[order]).T.astype(np.float32, order="C"))
