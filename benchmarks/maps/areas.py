"""How the travel times in an area of a map compare with those on the whole of it.

    python -m benchmarks.maps.areas MAP.osm.pbf ... [--km 3] [--days 5] [--queries 400]

Each day has 100 addresses within `km` of a random point on a road. Its area is chosen as for a
large map, whatever the file's size. Both sides are exact searches, without the hierarchy's error.
"""

import argparse
from pathlib import Path

import numpy as np

from tdvrp.roads.area.choosing import choose_area
from tdvrp.roads.area.survey import survey_map
from tdvrp.roads.config import load_kind
from tdvrp.roads.driven.dijkstra import PathFinder
from tdvrp.roads.geometry import meters_between
from tdvrp.roads.network.build import build_network
from tdvrp.roads.osm.extract import read_extract
from tdvrp.roads.snapping import Snapper, places_at
from tdvrp.roads.source import MapSource

ADDRESSES = 100


def compare(path: Path, options: argparse.Namespace) -> str:
    source, random = MapSource(path), np.random.default_rng(options.seed)
    kind, survey = load_kind(source, options.kind), survey_map(path)
    assert survey is not None
    whole = Snapper(build_network(source, options.kind))
    places = places_at(whole.network.shapes, whole.segments.astype(float) + 0.5)
    errors, shares = [], []
    for _ in range(options.days):
        near = places[meters_between(places, random.choice(places)) < 1000 * options.km]
        points = random.choice(near, ADDRESSES)
        extract = read_extract(path, kind.access, choose_area(survey, path, kind, points, 1))
        part = Snapper(build_network(source, options.kind, extract=extract))
        shares.append(part.network.graph.size / whole.network.graph.size)
        pairs = [random.choice(ADDRESSES, 2, replace=False) for _ in range(options.queries)]
        queries = list(zip(pairs, random.uniform(0, 86_400, len(pairs)), strict=True))
        seconds = []
        for each in (part, whole):
            finder, at = PathFinder.on(each.network), [each.snap(y, x, 500) for y, x in points]
            seconds.append([finder.fastest(at[u], at[v], t).arrival - t for (u, v), t in queries])
        ours, exact = np.array(seconds)
        errors += (ours / exact - 1)[np.isfinite(exact) & (exact > 0)].tolist()
    found = np.array(errors)
    return (
        f"{path.name}: areas have {np.mean(shares):.0%} of the graph; of {len(found):,} queries, "
        f"{(found < -1e-6).sum()} are earlier and {(found > 1e-6).sum()} later; "
        f"from {found.min():.3%} to {found.max():.3%}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("maps", nargs="+", type=Path)
    parser.add_argument("--km", type=float, default=3)
    parser.add_argument("--days", type=int, default=5)
    parser.add_argument("--queries", type=int, default=400, help="a day")
    parser.add_argument("--kind", default="van")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    for path in options.maps:
        print(compare(path, options), flush=True)


if __name__ == "__main__":
    main()
