"""The seconds that signals, signs, barriers and turns cost on each segment.

A delay at a node belongs to the segments that lead to it. Turns need more thought, since the graph
has one vertex for a junction, not one for each way of entering it. So each junction has a through
road, which is the best and straightest pair of its roads. Every other road pays, both on entering
and on leaving, the mean price of the turns that it can make there.
"""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from tdvrp.model.travel.matrices import Floats
from tdvrp.roads.config import Delays, VehicleKind
from tdvrp.roads.geometry import Flags, Indices, offsets_of, ranges
from tdvrp.roads.network.links import Links
from tdvrp.roads.osm.extract import FERRY, Tags
from tdvrp.roads.osm.tags import obstacle

_KMH_PER_DEGREE = 0.2
"""In choosing the through road, a right angle weighs as much as a class that is 18 km/h slower."""


def segment_delays(
    links: Links, nodes: Mapping[int, Tags], kind: VehicleKind, delays: Delays
) -> Floats:
    """Return the seconds by [cause, segment], with causes in the order of `Delays`."""
    shapes, prices = links.shapes, asdict(delays)
    counts = {cause: np.zeros(len(shapes.meters), np.float32) for cause in prices}
    firsts, lasts = shapes.offsets[:-1], shapes.offsets[1:] - 2
    roads, ferry = links.roads_at(), links.highways == FERRY
    before, after, degrees = _turns(links, roads)
    enters, leaves = _through_road(links, kind, before, after, degrees)
    shares = 1 / (1 + np.exp(6.5 - 13 * degrees / 180))  # OSRM's curve, without its bias to a side
    counts["turn"][lasts] += ~enters * _mean_by(before, shares, len(lasts))
    counts["turn"][firsts] += ~leaves * _mean_by(after, shares, len(lasts))
    counts["junction"][lasts] = roads[links.heads] >= 3
    counts["u_turn"][firsts] = (roads[links.tails] == 1) & ~ferry
    counts["ferry"][firsts] = ferry & np.isin(links.tails, links.heads[~ferry])
    segments, link_of = shapes.segments(), shapes.links_of_points()
    for segment in segments[np.isin(shapes.node_ids[segments + 1], list(nodes))].tolist():
        tags, link = nodes[shapes.node_ids[segment + 1]], link_of[segment]
        spared = tags.get("stop") == "minor" and segment == lasts[link] and enters[link]
        if (cause := obstacle(tags, links.directions[link])) and not spared:
            counts[cause][segment] += 1
    return np.array([counts[cause] * price for cause, price in prices.items()])


def _turns(links: Links, roads: Indices) -> tuple[Indices, Indices, Floats]:
    """Return the links before and after each turn at a fork, and its angle. U-turns aside."""
    shapes, by_tail = links.shapes, np.argsort(links.tails, kind="stable")
    offsets = offsets_of(links.tails[by_tail], len(roads))
    counts = np.diff(offsets)[links.heads] * (roads[links.heads] >= 3)
    before = np.repeat(np.arange(len(counts)), counts)
    after = by_tail[ranges(offsets[links.heads], counts)]
    onward = after != shapes.reverse[before]
    before, after = before[onward], after[onward]
    north, east = np.diff(shapes.places, axis=0).T
    headings = np.degrees(np.arctan2(east * np.cos(np.radians(shapes.places[1:, 0])), north))
    change = headings[shapes.offsets[after]] - headings[shapes.offsets[before + 1] - 2]
    return before, after, np.abs((change + 180) % 360 - 180)


def _through_road(
    links: Links, kind: VehicleKind, before: Indices, after: Indices, degrees: Floats
) -> tuple[Flags, Flags]:
    """Return which links enter their junction on its through road, and which leave theirs on it."""
    kmh = np.array([kind.kmh.get(highway, 0.0) for highway in links.highways.tolist()])
    merit = np.minimum(kmh[before], kmh[after]) - _KMH_PER_DEGREE * degrees
    order = np.argsort(-merit, kind="stable")
    best = order[np.unique(links.heads[before[order]], return_index=True)[1]]
    reverse, every = links.shapes.reverse, np.arange(len(kmh))
    enters = np.isin(every, [before[best], reverse[after[best]]])
    return enters, np.isin(every, [after[best], reverse[before[best]]])


def _mean_by(groups: Indices, values: Floats, size: int) -> Floats:
    return np.bincount(groups, values, size) / np.maximum(np.bincount(groups, minlength=size), 1)
