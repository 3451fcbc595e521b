"""The area that some addresses need: their surroundings, and the corridors that join them.

Within it every road is kept, with the speeds, delays and bans that it has on the whole map. So a
leg is never faster than on the whole, and is as fast unless its fastest path leaves the area. The
corridors are there for such paths, as over a far bridge or on a ring road.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from tdvrp.model.connected import connected_parts
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.area.cells import Area, box_around, cells_of, with_margin
from tdvrp.roads.area.survey import Survey
from tdvrp.roads.config import VehicleKind
from tdvrp.roads.geometry import Flags, Indices, in_space
from tdvrp.roads.osm.extract import FERRY, MapFile
from tdvrp.roads.osm.tags import LIMITS, Access, way_access

_MOST_BOX_CELLS = 1600  # a degree by a degree
_SOURCES = 8
_LEAST_JUNCTIONS = 20  # of a network of larger roads that is no stray piece
_FIRST_REACH = 2.0
"""A search first goes this many times as far as the addresses lie apart."""


def choose_area(survey: Survey, path: Path, kind: VehicleKind, points: Floats, margin: int) -> Area:
    """Return the area for these (lat, lon) rows, with `margin` cells round them."""
    own = cells_of(points)
    box = box_around(own, _MOST_BOX_CELLS)
    core = with_margin(own, 1) if box is None else box
    is_ferry = (survey.classes == FERRY)[survey.class_of]
    nearby = _touching(survey, core) & ~is_ferry  # an address may lie anywhere on these
    corridors = _corridors(survey, kind, points, _doubtful_ways(survey, path, kind))
    cells = np.concatenate(
        [
            with_margin(core, margin),
            survey.cells[nearby[survey.touching]],
            with_margin(survey.cells[corridors[survey.touching]], 1),
        ]
    )
    return Area(np.unique(cells), survey.ids[_touching(survey, cells)])


def _touching(survey: Survey, cells: Indices) -> Flags:
    """Return which ways touch one of the cells."""
    ways = survey.touching[np.isin(survey.cells, cells)]
    return np.bincount(ways, minlength=len(survey.ids)) > 0


def _doubtful_ways(survey: Survey, path: Path, kind: VehicleKind) -> Flags:
    """Return which ways may be closed to this kind, in some direction or at some time."""
    import osmium

    plain = [*LIMITS, *kind.access, "motorroad", "route"]
    keys = plain + [f"{key}:conditional" for key in plain]
    larger = osmium.filter.IdFilter(survey.ids[np.unique(survey.larger.ways)].tolist())
    ids = []
    for way in MapFile(path).scan("WAY", keys, larger):
        tags = {"highway": FERRY} | dict(way.tags) | {"oneway": "no"}
        varies = any(key.endswith(":conditional") for key in tags.keys() & keys)
        if varies or tags["highway"] == FERRY or way_access(tags, kind, "forward") != Access.YES:
            ids.append(way.id)
    return np.isin(survey.ids, ids)


def _corridors(survey: Survey, kind: VehicleKind, points: Floats, doubtful: Flags) -> Flags:
    """Return the larger ways on the fastest paths between the points, with and without doubts."""
    roads, chosen = survey.larger, np.zeros(len(survey.ids), bool)
    kmh = np.array([kind.kmh.get(name, 0.0) for name in survey.classes.tolist()])
    speeds = np.minimum(kmh, kind.top_kmh)[survey.class_of[roads.ways]]
    choices = [speeds > 0, (speeds > 0) & ~doubtful[roads.ways]]
    for usable in choices[: 1 + doubtful.any()]:
        edges = np.flatnonzero(usable)
        # The length counts a little too, as it does when traffic slows the fast roads.
        costs = roads.meters[edges] * (0.5 + 25 / speeds[edges]) + 1e-3
        for taken in _fastest_paths(roads.ends[edges], costs, roads.places, points):
            chosen[roads.ways[edges[taken]]] = True
    return chosen


def _fastest_paths(ends: Indices, costs: Floats, places: Floats, points: Floats) -> Iterator[Flags]:
    """Yield the edges that lead to all points, from each of a few that lie far apart."""
    from scipy.sparse import coo_array
    from scipy.spatial import KDTree

    parts, xyz = connected_parts(len(places), *ends.T), in_space(places)
    joined = np.flatnonzero(np.bincount(parts)[parts] >= min(_LEAST_JUNCTIONS, len(parts) / 2))
    if not len(joined):
        return
    goals = np.unique(joined[KDTree(xyz[joined], balanced_tree=False).query(in_space(points))[1]])
    by_cost = np.argsort(costs)
    cheapest = by_cost[np.unique(ends[by_cost] @ [len(places), 1], return_index=True)[1]]
    graph = coo_array((costs[cheapest], tuple(ends[cheapest].T)), (len(places),) * 2).tocsr()
    reach = _FIRST_REACH * float(np.linalg.norm(np.ptp(xyz[goals], axis=0))) + 5000
    gaps = np.linalg.norm(xyz[goals] - xyz[goals].mean(axis=0), axis=1)
    for _ in range(min(_SOURCES, len(goals))):
        source = goals[gaps.argmax()]
        gaps = np.minimum(gaps, np.linalg.norm(xyz[goals] - xyz[source], axis=1))
        parents = _tree(graph, source, goals[parts[goals] == parts[source]], reach)
        yield ((parents[ends[:, 0]] == ends[:, 1]) | (parents[ends[:, 1]] == ends[:, 0]))


def _tree(graph: Any, source: int, goals: Indices, reach: float) -> Indices:
    """Return the parent of each junction on the shortest paths to the goals, and -1 for others."""
    from scipy.sparse.csgraph import dijkstra

    while True:
        costs, parents = dijkstra(graph, False, source, return_predecessors=True, limit=reach)
        if np.isfinite(costs[goals]).all():
            break
        reach *= 4
    on_paths = np.full(len(parents), -1)
    while len(goals := goals[(goals != source) & (on_paths[goals] < 0)]):
        on_paths[goals] = parents[goals]
        goals = np.unique(parents[goals])
    return on_paths
