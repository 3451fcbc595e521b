"""Time, memory and accuracy of the road network's preparation, for each map.

    python -m benchmarks.maps.roads MAP.osm.pbf [MAP.osm.pbf ...]

Speeds are drawn for each way and hour, and read back from 24 files in OSRM's layout. Each map runs
in a process of its own, after the kernels have been compiled. Nothing prepared is reused or kept.
"""

import argparse
import resource
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from tdvrp.cores import usable_cores
from tdvrp.roads.arc_lists import Arcs
from tdvrp.roads.calendar import Calendar
from tdvrp.roads.config import load_kind
from tdvrp.roads.driven.dijkstra import Drive, fastest_leg
from tdvrp.roads.hierarchy.address_cones import Cones
from tdvrp.roads.hierarchy.contraction import build_hierarchy
from tdvrp.roads.hierarchy.matrix import build_matrix
from tdvrp.roads.network.arrays import RoadNetwork, Shapes
from tdvrp.roads.network.build import build_network
from tdvrp.roads.network.links import cut_links
from tdvrp.roads.osm.conditions import Conditions
from tdvrp.roads.osm.extract import Extract, Restriction, read_extract
from tdvrp.roads.snapping import Address, Snapper, places_at
from tdvrp.roads.source import MapSource, SpeedFile
from tdvrp.roads.threads import in_threads


class Settings(NamedTuple):
    addresses: int
    queries: int
    span: tuple[float, float]


def write_speeds(path: Path, folder: Path, noise: float, by_segment: bool) -> MapSource:
    """Each way, or segment, has its own depth of two rush hours, and its own noise in each hour."""
    random = np.random.default_rng(0)
    extract, kind = read_extract(path), load_kind(MapSource(path), "van")
    links = cut_links(extract, Conditions(kind, Calendar(), extract.middle()))
    segments, nodes = links.shapes.segments(), links.shapes.node_ids
    link = links.shapes.links_of_points()[segments]
    owners = segments if by_segment else links.shapes.way_ids[link]
    ways, way = np.unique(owners, return_inverse=True)
    pairs = np.array([f"{u},{v}," for u, v in nodes[[segments, segments + 1]].T.tolist()], object)
    tenths = np.array([f"{tenth / 10}\n" for tenth in range(3000)], object)
    depth = random.uniform(0.1, 0.55, len(ways))
    for hour in range(24):
        rush = np.exp(-((hour - 8) ** 2) / 3) + np.exp(-((hour - 17.5) ** 2) / 4)
        share = (0.9 - depth * rush) * random.uniform(1 - noise, 1 + noise, len(ways))
        speeds = tenths[np.ceil(10 * links.free_kmh[link] * share[way]).astype(int)]
        (folder / f"{hour}.csv").write_text("".join((pairs + speeds).tolist()))
    return MapSource(path, [SpeedFile(folder / f"{hour}.csv", 3600 * hour) for hour in range(24)])


def measure(source: MapSource, settings: Settings) -> str:
    """Prepare a map, and return its figures."""
    lines = [f"{source.map.name}, on {usable_cores()} cores"]
    with timed("graph", lines) as graph_seconds:
        network = build_network(source, "van")
    with timed("hierarchy", lines) as hierarchy_seconds:
        hierarchy = build_hierarchy(network, lambda share: None)
    lines.append(
        f"  graph and hierarchy: {graph_seconds[0] + hierarchy_seconds[0]:.1f} s for "
        f"{len(network.shapes.segments()):,} directed segments and {network.graph.size:,} vertices;"
        f" {len(hierarchy.store.low):,} arcs, {hierarchy.store.points.nbytes / 2**30:.2f} GiB"
    )
    random, snapper = np.random.default_rng(1), Snapper(network)
    count = settings.addresses
    positions = random.choice(snapper.segments, count) + random.random(count)
    with timed("snapping, cones and matrix", lines) as seconds:
        addresses = [snapper.snap(y, x, 500) for y, x in places_at(network.shapes, positions)]
        cones = Cones(network, hierarchy, addresses)
        matrix = build_matrix(cones, settings.span, lambda share: None)
    lines.append(
        f"  {count:,} addresses: {1000 * seconds[0] / count**2:.4f} ms a pair, "
        f"{len(matrix.points) / count**2:.1f} breakpoints an arc"
    )
    if settings.queries:
        lines += compare(network, addresses, matrix, settings, Rules(read_extract(source.map)))
    return "\n".join(lines)


@contextmanager
def timed(stage: str, lines: list[str]) -> Iterator[list[float]]:
    seconds, start, cpu = [0.0], time.perf_counter(), time.process_time()
    yield seconds
    seconds[0], cpu = time.perf_counter() - start, time.process_time() - cpu
    unit = 2**30 if sys.platform == "darwin" else 2**20
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    lines.append(f"  {stage}: {seconds[0]:.1f} s ({cpu:.1f} s CPU), peak so far {peak:.2f} GiB")


def compare(
    network: RoadNetwork, addresses: list[Address], matrix: Arcs, settings: Settings, rules: "Rules"
) -> list[str]:
    """Random queries against Dijkstra's algorithm, whose paths are held against the map's tags."""
    random, size = np.random.default_rng(2), len(addresses)
    queries: list[Any] = [
        (*random.choice(size, 2, replace=False), random.uniform(*settings.span))
        for _ in range(settings.queries)
    ]
    legs = in_threads(
        lambda q: fastest_leg(network, addresses[q[0]], addresses[q[1]], q[2]), queries
    )
    errors, disagreements, illegal = [], 0, 0
    for (u, v, start), leg in zip(queries, legs, strict=True):
        points = matrix.points[matrix.offsets[u * size + v] : matrix.offsets[u * size + v + 1]]
        disagreements += bool(len(points)) != bool(leg.stretches)
        if len(points) and leg.stretches:
            errors.append((np.interp(start, *points.T) - leg.arrival) / (leg.arrival - start))
            illegal += rules.broken_by(leg, network.shapes)
    return [
        f"  {len(errors):,} of {len(queries):,} queries have a path ({disagreements} disagree on "
        f"that): {sum(error < 0 for error in errors)} earlier; later by {np.mean(errors):.3%} on "
        f"average and {max(errors):.3%} at worst",
        f"  paths with a banned turn or against a one-way road: {illegal}",
    ]


class Rules:
    """One-way roads and turn restrictions for a van, read from the tags afresh."""

    def __init__(self, extract: Extract) -> None:
        self.against = set()
        for way in extract.ways:
            circle = way.tags.get("junction") == "roundabout"
            direction = way.tags.get("oneway", "yes" if circle else "no")
            if direction in ("yes", "true", "1", "-1"):
                nodes = way.nodes if direction == "-1" else way.nodes[::-1]
                self.against |= {(way.id, *nodes[i : i + 2]) for i in range(len(nodes) - 1)}
        self.by_way = defaultdict(list)
        for rule in extract.restrictions:
            exempt = {"motorcar", "goods"} & set(rule.tags.get("except", "").split(";"))
            if rule.tags["type"] == "restriction" and "restriction" in rule.tags and not exempt:
                for way_id in rule.from_ways:
                    self.by_way[way_id].append(rule)

    def broken_by(self, leg: Drive, shapes: Shapes) -> bool:
        """Each step of a path is a way, and the two nodes of a segment."""
        steps = []
        for start, end in leg.stretches:
            way = int(shapes.way_ids[np.searchsorted(shapes.offsets, start, "right") - 1])
            nodes = shapes.node_ids[int(start) : int(np.ceil(end)) + 1].tolist()
            steps += [(way, *nodes[i : i + 2]) for i in range(len(nodes) - 1)]
        return not self.against.isdisjoint(steps) or any(
            self._breaks(rule, steps[i:])
            for i, step in enumerate(steps[:-1])
            for rule in self.by_way.get(step[0], ())
        )

    @staticmethod
    def _breaks(rule: Restriction, steps: list[tuple[int, ...]]) -> bool:
        (way, tail, node), (onto, _, head) = steps[:2]
        if rule.via_ways:
            runs = [way for way, _ in groupby(step[0] for step in steps[1:])]
            via, after = runs[: len(rule.via_ways)], runs[len(rule.via_ways) :]
            if set(via) != set(rule.via_ways) or not after:
                return False
            taken = after[0] in rule.to_ways
        elif node in rule.via_nodes and rule.to_ways:
            taken = onto in rule.to_ways and (onto != way or head == tail)
        else:
            return False
        return taken if rule.tags["restriction"].startswith("no_") else not taken


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as process:
        return process.submit(work, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="+", type=Path)
    parser.add_argument("--addresses", type=int, default=1000)
    parser.add_argument("--queries", type=int, default=10_000, help="0: only time and memory")
    parser.add_argument("--hours", type=float, nargs=2, default=(15, 24), help="the matrix's span")
    parser.add_argument("--noise", type=float, default=0.15, help="of each way's speed in an hour")
    parser.add_argument("--by-segment", action="store_true", help="draw speeds for each segment")
    options = parser.parse_args()
    span = (3600.0 * options.hours[0], 3600.0 * options.hours[1])
    smallest = min(options.maps, key=lambda path: path.stat().st_size)
    apart(measure, MapSource(smallest, traffic="none"), Settings(5, 10, span))
    settings = Settings(options.addresses, options.queries, span)
    for path in options.maps:
        with TemporaryDirectory() as folder:
            source = apart(write_speeds, path, Path(folder), options.noise, options.by_segment)
            print(apart(measure, source, settings), flush=True)


if __name__ == "__main__":
    main()
