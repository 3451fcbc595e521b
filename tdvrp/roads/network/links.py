"""Cutting ways into links: stretches between junctions, in one direction."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Flags, Indices, meters_between
from tdvrp.roads.network.arrays import Shapes
from tdvrp.roads.osm.conditions import Conditions
from tdvrp.roads.osm.extract import FERRY, Extract, Tags, Way
from tdvrp.roads.osm.tags import (
    Access,
    duration,
    free_kmh,
    is_turning_circle,
    may_stop,
    node_access,
    way_access,
)


class Links(NamedTuple):
    """The links that a kind may drive. `tails` and `heads` number the junctions at their ends.

    `tags` and `directions` are those of each link's way, and `turning_circle` marks the links that
    end at one. `closures` says, for some segments, in which quarters of an hour they are closed.
    """

    shapes: Shapes
    tails: Indices
    heads: Indices
    tags: list[Tags]
    directions: list[str]
    highways: NDArray[np.str_]
    free_kmh: Floats
    local: Flags
    may_stop: Flags
    turning_circle: Flags
    closures: dict[int, Flags]

    def roads_at(self) -> Indices:
        """Return how many roads meet at each junction. A road's two directions count once."""
        once = self.shapes.reverse < np.arange(len(self.tails))
        return np.bincount(np.concatenate([self.tails[once], self.heads[once]]))


class _Permit(NamedTuple):
    """The strictest access in the hours that are open, and the quarters that are not, if any."""

    access: Access
    closed: Flags | None = None


class _Course(NamedTuple):
    """What some tags say of one direction of their way."""

    tags: Tags
    direction: str
    permit: _Permit
    kmh: float
    may_stop: bool


class _Link(NamedTuple):
    course: _Course
    way_id: int
    nodes: list[int]
    stretch: int
    """Numbers the stretch of road, which both directions share."""


def cut_links(extract: Extract, conditions: Conditions) -> Links:
    """Cut the ways that a kind may use at junctions, barriers and the extract's edge."""
    kind = conditions.kind
    judge = partial(node_access, kind=kind)
    permits = {node: _permit(tags, conditions, judge) for node, tags in extract.nodes.items()}
    barriers = {node for node, permit in permits.items() if permit.access == Access.NO}
    circles = {node for node, tags in extract.nodes.items() if is_turning_circle(tags)}
    links = list(_links(extract, conditions, barriers | circles))
    courses, shapes = [link.course for link in links], _shapes(links, extract)
    tails, heads = _junctions(shapes, barriers)
    return Links(
        shapes=shapes,
        tails=tails,
        heads=heads,
        tags=[course.tags for course in courses],
        directions=[course.direction for course in courses],
        highways=np.array([course.tags["highway"] for course in courses], str),
        free_kmh=np.array([course.kmh for course in courses]),
        local=np.array([course.permit.access == Access.LOCAL for course in courses]),
        may_stop=np.array([course.may_stop for course in courses]),
        turning_circle=np.isin(shapes.node_ids[shapes.offsets[1:] - 1], list(circles)),
        closures=_closures(links, shapes, permits),
    )


def _junctions(shapes: Shapes, barriers: set[int]) -> Indices:
    """Return the numbers of the links' tails and heads. Each side of a barrier is a dead end."""
    nodes = shapes.node_ids[np.array([shapes.offsets[:-1], shapes.offsets[1:] - 1])]
    stretches = np.maximum(np.arange(len(shapes.reverse)), shapes.reverse)
    sides = np.where(np.isin(nodes, list(barriers)), 1 + stretches, 0)
    keys = np.unique(nodes.ravel(), return_inverse=True)[1] * (len(stretches) + 1) + sides.ravel()
    return np.unique(keys, return_inverse=True)[1].reshape(2, -1)


def _permit(tags: Tags, conditions: Conditions, judge: Callable[[Tags], Access]) -> _Permit:
    quarters = conditions.access_by_quarter(tags, judge)
    if quarters is None:
        return _Permit(judge(tags))
    closed = quarters == Access.NO
    if closed.all():
        return _Permit(Access.NO)
    return _Permit(Access(quarters[~closed].min()), closed if closed.any() else None)


def _closures(links: list[_Link], shapes: Shapes, permits: dict[int, _Permit]) -> dict[int, Flags]:
    """Return when segments are closed. A closed node closes those that lead to it."""
    gates = {node: permit.closed for node, permit in permits.items() if permit.closed is not None}
    closures = {}
    for link, first in zip(links, shapes.offsets.tolist(), strict=False):
        own = link.course.permit.closed
        if own is not None or not gates.keys().isdisjoint(link.nodes):
            for segment, node in enumerate(link.nodes[1:], first):
                if parts := [closed for closed in (own, gates.get(node)) if closed is not None]:
                    closures[segment] = np.logical_or.reduce(parts)
    return closures


def _courses(way: Way, extract: Extract, conditions: Conditions) -> Iterator[_Course]:
    kind = conditions.kind
    for direction in ("forward", "backward"):
        permit = _permit(way.tags, conditions, partial(way_access, kind=kind, direction=direction))
        if permit.access != Access.NO:
            kmh = _ferry_kmh(way, extract) or free_kmh(way.tags, kind, direction)
            yield _Course(way.tags, direction, permit, kmh, may_stop(way.tags, kind))


def _ferry_kmh(way: Way, extract: Extract) -> float | None:
    if way.tags["highway"] != FERRY or not duration(way.tags) or not extract.holds(way):
        return None
    places = np.array([extract.places[node] for node in way.nodes]).reshape(-1, 2)
    return 3.6 * float(meters_between(places[:-1], places[1:]).sum()) / duration(way.tags)


def _links(extract: Extract, conditions: Conditions, cuts: set[int]) -> Iterator[_Link]:
    usable = []
    known: dict[int, list[_Course]] = {}
    for way in extract.ways:
        if id(way.tags) not in known or way.tags["highway"] == FERRY:
            known[id(way.tags)] = list(_courses(way, extract, conditions))
        if courses := known[id(way.tags)]:
            usable.append((way._replace(nodes=[node for node, _ in groupby(way.nodes)]), courses))
    uses = Counter(chain.from_iterable(way.nodes for way, _ in usable))
    cuts = cuts | {node for node, count in uses.items() if count > 1}
    count = 0
    for way, courses in usable:
        stretches = list(enumerate(_stretches(way, extract, cuts), count))
        count += len(stretches)
        for course in courses:
            step = 1 if course.direction == "forward" else -1
            for stretch, nodes in stretches[::step]:
                yield _Link(course, way.id, nodes[::step], stretch)


def _stretches(way: Way, extract: Extract, cuts: set[int]) -> Iterator[list[int]]:
    for intact, run in groupby(way.nodes, extract.places.__contains__):
        nodes = list(run)
        if intact:
            ends = [i for i, node in enumerate(nodes) if node in cuts or i in (0, len(nodes) - 1)]
            yield from (nodes[first : last + 1] for first, last in pairwise(ends))


def _shapes(links: list[_Link], extract: Extract) -> Shapes:
    offsets = np.cumsum([0, *(len(link.nodes) for link in links)])
    nodes = np.fromiter(chain.from_iterable(link.nodes for link in links), np.int64)
    known = np.fromiter(extract.places, np.int64)
    order = np.argsort(known)
    places = np.fromiter(chain.from_iterable(extract.places.values()), float).reshape(-1, 2)
    places = places[order[np.searchsorted(known[order], nodes)]]
    meters = meters_between(places, np.roll(places, -1, axis=0))
    meters[offsets[1:] - 1] = 0
    reverse = np.full(len(links), -1)
    seen: dict[int, int] = {}
    for index, link in enumerate(links):
        if (other := seen.setdefault(link.stretch, index)) != index:
            reverse[index], reverse[other] = other, index
    way_ids = np.array([link.way_id for link in links], np.int64)
    return Shapes(offsets, reverse, way_ids, nodes, places, meters)
