"""Map matching: the roads that each trip most likely took.

The true positions are the hidden states of a Markov model, as in Newson and Krumm, *Hidden Markov
map matching through noise and sparseness* (2009), and Viterbi's algorithm finds their most likely
sequence. Where no road leads on to the next point, that step is left out and matching starts anew.
"""

from math import inf
from typing import NamedTuple

import numpy as np

from tdvrp.kernels.compiler.jit import allocating, kernel
from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.geometry import Indices, flattened, offsets_of, scale_at
from tdvrp.roads.network.arrays import Shapes
from tdvrp.roads.segment_index import index_segments
from tdvrp.roads.threads import batches, in_threads
from tdvrp.roads.traces.candidates import CANDIDATE, RADIUS, Surroundings, find_candidates
from tdvrp.roads.traces.steps import (
    LABEL,
    LEAST_COST_PER_METER,
    Goal,
    LinkGraph,
    gap_cost,
    stays_on_link,
    step,
)
from tdvrp.roads.traces.trips import FASTEST, Trips, apart

_CANDIDATES = 16
_DETOUR, _SLACK_METERS = 2.0, 100.0
"""The way between two points is at most this many times their distance, plus this much."""

_Piece = tuple[int, int, float, float]


class DrivenPieces(NamedTuple):
    """On its way to point `points[k]`, a vehicle drove `links[k]` from `starts[k]` to `ends[k]`."""

    points: Indices
    links: Indices
    starts: Floats
    ends: Floats


class TripMatcher:
    """Matches trips to links with these (tail, head) `junctions` and speeds.

    The trips' places are `flattened` about `origin`.
    """

    def __init__(self, shapes: Shapes, junctions: Indices, kmh: Floats, origin: Floats) -> None:
        tails, heads = junctions.T.copy()
        by_tail = np.argsort(tails, kind="stable")
        self.origin, self.links = origin, shapes.links_of_points()
        self.search = index_segments(shapes, shapes.segments()).searcher(RADIUS)
        self.roads = LinkGraph(
            offsets=offsets_of(tails[by_tail], junctions.max() + 1),
            onward=by_tail,
            heads=heads,
            reverse=shapes.reverse,
            firsts=shapes.offsets,
            rates=LEAST_COST_PER_METER * np.sqrt(60 / np.clip(kmh, 10, 60)),
            xy=flattened(shapes.places, origin),
            odometer=np.append(0.0, shapes.meters.cumsum()[:-1]),
        )

    def match(self, trips: Trips) -> DrivenPieces:
        """Return the pieces of all trips in driving order, on all cores."""

        def work(part: slice) -> Floats:
            first, end = trips.offsets[[part.start, part.stop]].tolist()
            found = self.search(self.origin + trips.xy[first:end] / scale_at(self.origin))
            near = Surroundings(first, *found, self.roads.xy, self.links)
            return _match(self.roads, near, trips, part.start, part.stop)

        parts = in_threads(work, batches(0, len(trips.offsets) - 1, most=256))
        points, links, starts, ends = np.concatenate([np.empty((0, 4)), *parts]).T.copy()
        return DrivenPieces(points.astype(np.int64), links.astype(np.int64), starts, ends)


@allocating
def _match(roads: LinkGraph, near: Surroundings, trips: Trips, first: int, last: int) -> Floats:
    labels = np.empty(len(roads.heads), LABEL)
    labels["cost"][:] = inf
    pieces = [(0, 0, 0.0, 0.0) for _ in range(0)]
    for trip in range(first, last):
        start, end = trips.offsets[trip], trips.offsets[trip + 1]
        chosen = _viterbi(roads, near, trips, start, end, labels)
        for point in range(start + 1, end):
            if chosen[point - start].before >= 0:
                pair = chosen[point - start - 1 : point - start + 1].copy()
                _add_way(roads, pair, _goal(trips, point), point, labels, pieces)
    table = np.empty((len(pieces), 4))
    for row, (point, link, begins, ends) in enumerate(pieces):
        table[row, 0], table[row, 1], table[row, 2], table[row, 3] = point, link, begins, ends
    return table


@allocating
def _viterbi(
    roads: LinkGraph, near: Surroundings, trips: Trips, start: int, end: int, labels: np.ndarray
) -> np.ndarray:
    """Return each point's likeliest candidate. Its `before` is -1 where no step leads to it."""
    found, counts = np.empty((end - start, _CANDIDATES), CANDIDATE), np.full(end - start, 0)
    for at in range(end - start):
        goal = _goal(trips, start + at)
        counts[at] = find_candidates(near, start + at, goal.north, goal.east, found[at])
        targets = found[at, : counts[at]]
        if at == 0 or not step(roads, found[at - 1, : counts[at - 1]], targets, goal, labels):
            for target in targets:
                target.cost, target.before = gap_cost(target.gap), -1
    chosen, index = np.empty(end - start, CANDIDATE), -1
    for at in range(end - start - 1, -1, -1):
        chosen[at].before = -1
        if counts[at]:
            chosen[at] = found[at, index if index >= 0 else _cheapest(found[at], counts[at])]
        index = chosen[at].before
    return chosen


@kernel
def _cheapest(candidates: np.ndarray, count: int) -> int:
    best = 0
    for index in range(count):
        if candidates[index].cost < candidates[best].cost:
            best = index
    return best


@kernel
def _goal(trips: Trips, point: int) -> Goal:
    before = max(point - 1, 0)
    seconds = trips.times[point] - trips.times[before]
    limit = min(_DETOUR * apart(trips.xy, before, point), FASTEST * seconds) + _SLACK_METERS
    return Goal(trips.xy[point, 0], trips.xy[point, 1], limit)


@allocating
def _add_way(
    roads: LinkGraph,
    pair: np.ndarray,
    goal: Goal,
    point: int,
    labels: np.ndarray,
    pieces: list[_Piece],
) -> None:
    """Search again between two chosen candidates, and append the links between them."""
    source, target = pair[0], pair[1]
    if stays_on_link(roads, source, target):
        pieces.append((point, source.link, source.position, max(source.position, target.position)))
    elif step(roads, pair[:1], pair[1:], goal, labels):
        way = [target.link]
        while labels[way[-1]].parent >= 0:
            way.append(labels[way[-1]].parent)
        way.append(source.link)
        for index in range(len(way) - 1, -1, -1):
            link = way[index]
            start = source.position if index == len(way) - 1 else float(roads.firsts[link])
            end = target.position if index == 0 else roads.firsts[link + 1] - 1.0
            pieces.append((point, link, start, end))
