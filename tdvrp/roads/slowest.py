"""Upper bounds on legs at once: by way of one address, and with every road at its slowest."""

from math import inf

import numpy as np

from tdvrp.roads.network.arrays import RoadNetwork
from tdvrp.roads.snapping import Address


class SlowestLegs:
    """Two searches from the `hub`, which is on a road, serve all legs."""

    def __init__(self, network: RoadNetwork, hub: Address) -> None:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        graph, slowest = network.graph, network.traffic.seconds.max(axis=0).astype(float)
        seconds = np.add.reduceat(slowest, network.shapes.offsets[:-1])
        roads = csr_array((seconds[graph.links], (graph.tails, graph.heads)), (graph.size,) * 2)
        root = graph.exits[hub.sides[0][0]]
        self._from_link = seconds + dijkstra(roads.T, indices=root)[graph.exits]
        self._to_link = np.full(len(seconds), inf)
        there = dijkstra(roads, indices=root)[graph.tails] + seconds[graph.links]
        np.minimum.at(self._to_link, graph.links, there)

    def seconds(self, origin: Address, goal: Address) -> float:
        """Return a time that no fastest leg between these addresses ever exceeds."""
        there = min(self._from_link[link] for link, _ in origin.sides)
        return float(there + min(self._to_link[link] for link, _ in goal.sides))
