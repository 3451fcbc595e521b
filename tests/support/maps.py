"""Small maps on the equator. Node `100 * row + column` lies that many blocks north and east."""

import numpy as np
import pytest

from tdvrp.model.problem import Item, Location, Problem, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.roads import prepared
from tdvrp.roads.driven.dijkstra import fastest_leg
from tdvrp.roads.geometry import METERS_PER_DEGREE
from tdvrp.roads.network.build import build_network
from tdvrp.roads.snapping import Snapper
from tdvrp.roads.source import MapSource

BLOCK = 0.001 * METERS_PER_DEGREE
"""Metres. At the default `maxspeed` of 36 km/h, a block takes a tenth as many seconds."""


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    """Keep what is prepared apart from other tests', and from the user's."""
    monkeypatch.setattr(prepared, "cache_folder", lambda: tmp_path / "cache")
    return tmp_path / "cache"


def place(node, towards=None, share=0.5):
    """The (lat, lon) of a node, or of a point on the way to another."""
    here, there = (np.array(divmod(abs(each), 100)) / 1000 for each in (node, towards or node))
    return tuple((here + share * (there - here) + (0, 10)).tolist())


def problem_at(*points, kinds=("van",)):
    """The first point is the depot, and each other gets an item."""
    return Problem(
        Travel(),
        [Vehicle(kind, kind=kind, shift=(0, 43_200)) for kind in kinds],
        [Item(f"item{index}", delivery=index) for index in range(1, len(points))],
        [Location(f"at{index}", *point) for index, point in enumerate(points)],
    )


class Town:
    """A map under construction."""

    def __init__(self, folder):
        self.path = folder / "town.osm"
        self.ways, self.relations, self.node_tags, self.clipped = [], [], {}, set()

    def way(self, *nodes, **tags):
        """Add a residential road, and return its id. In a key, `__` stands for a colon."""
        self.ways.append((nodes, {"highway": "residential", "maxspeed": "36"} | tags))
        return len(self.ways)

    def grid(self, size):
        """Add a way for each block, and return their ids by both orders of their nodes."""
        ids = {}
        for node in (100 * row + column for row in range(size) for column in range(size)):
            for step in (1, 100):
                if max(divmod(node + step, 100)) < size:
                    pair = (node + 101, node + 101 + step)
                    ids[pair] = ids[pair[::-1]] = self.way(*pair)
        return ids

    def restrict(self, rule, from_way, via, to_way, **tags):
        """`via` is a node, or a list of ways."""
        vias = [("way", way) for way in via] if isinstance(via, list) else [("node", via)]
        members = [("way", from_way, "from"), *((*each, "via") for each in vias)]
        tags = {"type": "restriction", **({"restriction": rule} if rule else {}), **tags}
        self.relations.append(([*members, ("way", to_way, "to")], tags))

    def source(self, **options):
        """Write the map. Ways come first, as in an answer from Overpass."""
        lines = ['<osm version="0.6">']
        for way, (nodes, tags) in enumerate(self.ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            lines.append(f'<way id="{way}">{refs}{_tags(tags)}</way>')
        nodes = {node for nodes, _ in self.ways for node in nodes} | set(self.node_tags)
        for node in sorted(nodes - self.clipped):
            (lat, lon), tags = place(node), _tags(self.node_tags.get(node, {}))
            lines.append(f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>')
        for relation, (members, tags) in enumerate(self.relations, 1):
            parts = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*m) for m in members)
            lines.append(f'<relation id="{relation}">{parts}{_tags(tags)}</relation>')
        self.path.write_text("\n".join([*lines, "</osm>"]))
        return MapSource(self.path, **{"traffic": "none", **options})

    def seconds(self, origin, goal, kind="van", time=0.0, **options):
        """The travel time between two points."""
        network = build_network(self.source(**options), kind)
        origin, goal = (Snapper(network).snap(*point, 500) for point in (origin, goal))
        return fastest_leg(network, origin, goal, float(time)).arrival - time

    def blocks(self, origin, goal, kind="van"):
        """The same, in blocks at 36 km/h."""
        return round(self.seconds(origin, goal, kind) * 10 / BLOCK, 3)


def _tags(tags):
    given = {key.replace("__", ":"): value for key, value in tags.items() if value is not None}
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in given.items())
