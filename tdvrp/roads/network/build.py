"""The network of one kind of vehicle, from a map, its speed files and its GPS traces."""

from dataclasses import astuple

import numpy as np

from tdvrp.errors import InputError
from tdvrp.roads.calendar import Calendar
from tdvrp.roads.config import FREE_FLOW, VehicleKind, load_kind, load_traffic
from tdvrp.roads.memory import without_collections
from tdvrp.roads.network.arrays import CLOSED, RoadNetwork
from tdvrp.roads.network.graph import build_graph
from tdvrp.roads.network.links import Links, cut_links
from tdvrp.roads.network.restrictions import banned_manoeuvres
from tdvrp.roads.network.u_turns import banned_u_turns
from tdvrp.roads.notes import reporter, tell
from tdvrp.roads.osm.conditions import Conditions
from tdvrp.roads.osm.extract import Extract, read_extract
from tdvrp.roads.source import MapSource
from tdvrp.roads.speeds.model import TrafficModel
from tdvrp.roads.speeds.periods import Measurements, build_traffic
from tdvrp.roads.traces.learning import Findings, learn


@without_collections()
@np.errstate(over="ignore")  # what overflows is a closed road, or capped by `top_kmh`
def build_network(
    source: MapSource,
    kind_name: str,
    calendar: Calendar | None = None,
    extract: Extract | None = None,
) -> RoadNetwork:
    """Return the roads of the kind with this name. The map is read, unless `extract` has it."""
    kind, config = load_kind(source, kind_name), load_traffic(source)
    extract = extract or read_extract(source.map, kind.access)
    conditions = Conditions(kind, calendar or Calendar(), extract.middle())
    advance = reporter(f"building the graph of {len(extract.ways):,} ways for a {kind_name}")
    advance(0.0)
    links = cut_links(extract, conditions)
    if not len(links.tails):
        raise InputError(f"{source.map}: the map has no roads that a {kind_name} may use")
    advance(0.5)
    model = TrafficModel(links, extract, kind, config if kind.traffic else FREE_FLOW)
    data = Measurements(links, extract)
    findings = Findings([f"a {kind_name} keeps its own speeds, whatever the traffic"], [], None)
    if kind.traffic:
        findings = _measure(source, model, data)
    traffic = build_traffic(model, data, conditions.shifts)
    advance(0.65)
    shut = traffic.seconds.min(axis=0) >= CLOSED
    if extract.area is not None:  # beyond it, the extract lacks junctions and their delays
        shut |= ~extract.area.contains(links.shapes.places)
    open_links = ~np.logical_or.reduceat(shut, links.shapes.offsets[:-1])
    banned = banned_manoeuvres(extract.restrictions, links, conditions)
    graph = build_graph(links, open_links, banned | banned_u_turns(links, kind, banned))
    may_stop = links.may_stop & (graph.exits >= 0)
    if not may_stop.any():
        raise InputError(
            f"{source.map}: the map has no roads on which a {kind_name} can stop and come back"
        )
    junctions = np.stack([links.tails, links.heads], axis=1)
    told = (
        np.array(findings.notes, str),
        np.array(_clipped(source, extract, kind) + findings.warnings, str),
        np.array(astuple(findings.spread) if findings.spread else ()),
    )
    return RoadNetwork(links.shapes, traffic, graph, may_stop, _part_time(links), junctions, *told)


def _measure(source: MapSource, model: TrafficModel, data: Measurements) -> Findings:
    """Read the speed files into `data`, and let the model learn from the traces."""
    notes = [data.add(file) for file in source.speeds]
    if not source.traces:
        unmeasured = f"speeds are a model ({source.traffic}), not measurements"
        return Findings(notes or [unmeasured], [], None)
    tell("learning speeds from the traces")
    findings = learn(model, source, data.extract.area)
    return findings._replace(notes=notes + findings.notes)


def _part_time(links: Links) -> np.ndarray:
    closing = links.shapes.links_of_points()[list(links.closures)]
    return np.isin(np.arange(len(links.tails)), closing)


def _clipped(source: MapSource, extract: Extract, kind: VehicleKind) -> list[str]:
    clipped = [
        way.id for way in extract.ways if way.tags["highway"] in kind.kmh and not extract.holds(way)
    ]
    warning = (
        f"{source.map}: the file lacks nodes of {len(clipped):,} of its roads, such as way "
        f"{min(clipped, default=0)}, so only their intact parts are driven. If they are near your "
        "addresses, take a wider extract, or one with complete ways"
    )
    return [warning] if clipped else []
