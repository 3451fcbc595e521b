"""The connected parts of a graph."""

import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]


def connected_parts(size: int, tails: Indices, heads: Indices, strongly: bool = False) -> Indices:
    """Return the number of each vertex's part. Arcs join both ways, unless `strongly` is set."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(tails), bool), (tails, heads)), (size, size))
    parts: Indices = connected_components(graph, strongly, "strong")[1].astype(np.int64)
    return parts
