"""The network of one kind of vehicle, from a map and its speed files."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.errors import InputError
from tdvrp.roads.config import load_kind, load_profiles
from tdvrp.roads.geometry import Flags
from tdvrp.roads.network.driving import CLOSED, Traffic
from tdvrp.roads.network.graph import Graph, build_graph
from tdvrp.roads.network.links import Shapes, cut_links
from tdvrp.roads.network.restrictions import banned_manoeuvres
from tdvrp.roads.network.speeds import Measurements, build_traffic
from tdvrp.roads.osm import read_extract
from tdvrp.roads.source import MapSource


class Network(NamedTuple):
    """`may_stop` marks the links that addresses may lie on; `notes` tell users about the data."""

    shapes: Shapes
    traffic: Traffic
    graph: Graph
    may_stop: Flags
    notes: NDArray[np.str_]


def build_network(source: MapSource, kind_name: str) -> Network:
    """Read the map and the speeds for the kind with this name."""
    kind, profiles = load_kind(source, kind_name), load_profiles(source)
    extract = read_extract(source.map)
    links = cut_links(extract, kind)
    if not len(links.tails):
        raise InputError(f"{source.map}: the map has no roads that a {kind_name} may use")
    data = Measurements(links, extract)
    if not kind.traffic:
        profiles = {"other": [(0.0, 1.0)]}
        data.notes.append(f"a {kind_name} keeps its own speeds, whatever the traffic")
    elif not source.speeds:
        data.notes.append(f"speeds are a model ({source.traffic}), not measurements")
    else:
        for file in source.speeds:
            data.add(file)
    traffic = build_traffic(links, kind, profiles, data)
    always_closed = traffic.seconds.min(axis=0) >= CLOSED
    open_links = ~np.logical_or.reduceat(always_closed, links.shapes.offsets[:-1])
    graph = build_graph(links, open_links, banned_manoeuvres(extract.restrictions, links, kind))
    may_stop = links.may_stop & (graph.exits >= 0)
    if not may_stop.any():
        raise InputError(
            f"{source.map}: the map has no roads on which a {kind_name} can stop and come back"
        )
    return Network(links.shapes, traffic, graph, may_stop, np.array(data.notes, str))
