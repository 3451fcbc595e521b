"""The network of one kind of vehicle, from a map, its speed files and its GPS traces."""

from dataclasses import astuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.roads.config import FREE_FLOW, Kind, load_kind, load_traffic
from tdvrp.roads.network.arrays import Network
from tdvrp.roads.network.driving import CLOSED
from tdvrp.roads.network.graph import build_graph
from tdvrp.roads.network.links import Links, cut_links
from tdvrp.roads.network.restrictions import banned_manoeuvres
from tdvrp.roads.network.u_turns import banned_u_turns
from tdvrp.roads.osm.extract import Extract, read_extract
from tdvrp.roads.source import MapSource
from tdvrp.roads.speeds.model import TrafficModel
from tdvrp.roads.speeds.periods import Measurements, build_traffic
from tdvrp.roads.traces.learning import learn


@np.errstate(over="ignore")  # what overflows is a closed road, or capped by `top_kmh`
def build_network(source: MapSource, kind_name: str) -> Network:
    """Read the map and the speeds for the kind with this name."""
    kind, config = load_kind(source, kind_name), load_traffic(source)
    extract = read_extract(source.map, kind.access)
    links = cut_links(extract, kind)
    if not len(links.tails):
        raise InputError(f"{source.map}: the map has no roads that a {kind_name} may use")
    model = TrafficModel(links, extract, kind, config if kind.traffic else FREE_FLOW)
    data = Measurements(links, extract)
    notes, warnings, spread = [], _clipped(source, extract, kind), None
    if not kind.traffic:
        notes.append(f"a {kind_name} keeps its own speeds, whatever the traffic")
    elif not source.speeds and not source.traces:
        notes.append(f"speeds are a model ({source.traffic}), not measurements")
    else:
        notes += [data.add(file) for file in source.speeds]
        if source.traces:
            findings = learn(model, source)
            notes, warnings = notes + findings.notes, warnings + findings.warnings
            spread = findings.spread
    traffic = build_traffic(model, data)
    always_closed = traffic.seconds.min(axis=0) >= CLOSED
    open_links = ~np.logical_or.reduceat(always_closed, links.shapes.offsets[:-1])
    banned = banned_manoeuvres(extract.restrictions, links, kind)
    graph = build_graph(links, open_links, banned | banned_u_turns(links, kind, banned))
    may_stop = links.may_stop & (graph.exits >= 0)
    if not may_stop.any():
        raise InputError(
            f"{source.map}: the map has no roads on which a {kind_name} can stop and come back"
        )
    junctions = np.stack([links.tails, links.heads], axis=1)
    told = (
        np.array(notes, str),
        np.array(warnings, str),
        np.array(astuple(spread) if spread else ()),
    )
    return Network(links.shapes, traffic, graph, may_stop, _part_time(links), junctions, *told)


def _part_time(links: Links) -> np.ndarray:
    closing = links.shapes.links_of_points()[list(links.closures)]
    return np.isin(np.arange(len(links.tails)), closing)


def _clipped(source: MapSource, extract: Extract, kind: Kind) -> list[str]:
    clipped = [
        way.id for way in extract.ways if way.tags["highway"] in kind.kmh and not extract.holds(way)
    ]
    warning = (
        f"{source.map}: the file lacks nodes of {len(clipped):,} of its roads, such as way "
        f"{min(clipped, default=0)}, so only their intact parts are driven. If they are near your "
        "addresses, take a wider extract, or one with complete ways"
    )
    return [warning] if clipped else []
