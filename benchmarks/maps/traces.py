"""Map matching and learning, on GPS records that are simulated from known speeds.

    python -m benchmarks.maps.traces MAP.osm.pbf --points 1000000

Each way gets a speed of its own and its own depth of two rush hours. Vans drive the fastest paths
between random addresses from 07:00 to 19:00, and stop for 3 to 8 minutes at each.
"""

import argparse
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from tdvrp.roads.calendar import Calendar
from tdvrp.roads.config import load_kind, load_traffic
from tdvrp.roads.network.arrays import CLOSED, DAY, RoadNetwork, Traffic
from tdvrp.roads.network.build import build_network
from tdvrp.roads.network.links import cut_links
from tdvrp.roads.osm.conditions import Conditions
from tdvrp.roads.osm.extract import read_extract
from tdvrp.roads.snapping import Snapper
from tdvrp.roads.source import MapSource
from tdvrp.roads.speeds.model import TrafficModel
from tdvrp.roads.traces.learning import match_records
from tdvrp.roads.traces.records import read_records
from tests.support.traces import Drive, drive_about, right_meters, sample, write_table


def with_true_speeds(network: RoadNetwork, rng: np.random.Generator) -> RoadNetwork:
    """The model's times at night, slowed by a factor for each way and hour."""
    shapes, hours = network.shapes, np.arange(24)[:, None]
    ways, way = np.unique(shapes.way_ids[shapes.links_of_points()], return_inverse=True)
    rush = np.exp(-((hours - 8) ** 2) / 3) + np.exp(-((hours - 17) ** 2) / 4)
    factors = rng.lognormal(0.3, 0.25, len(ways)) * (1 + rng.uniform(0, 1.2, len(ways)) * rush)
    seconds = np.minimum(network.traffic.seconds.min(axis=0) * factors[:, way], CLOSED)
    traffic = Traffic(np.linspace(0, DAY, 25), seconds.astype(np.float32), shapes.meters)
    return network._replace(traffic=traffic)


def median_error(network: RoadNetwork, drives: list[Drive]) -> float:
    """Of the network's times along the roads of these drives."""
    traffic, errors = network.traffic, []
    for times, positions in drives:
        period = np.searchsorted(traffic.starts, times[0, 0], "right") - 1
        seconds = traffic.seconds[period, positions[:, 0].astype(int)] @ np.diff(positions).ravel()
        errors.append(abs(seconds / (times[-1, 1] - times[0, 0]) - 1))
    return float(np.median(errors))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--points", type=int, default=30_000)
    parser.add_argument("--noise", type=float, default=10.0, help="metres, on each axis")
    parser.add_argument("--every", type=float, default=15.0, help="seconds between points")
    options, rng = parser.parse_args(), np.random.default_rng(0)
    source = MapSource(options.map)
    unlearned = build_network(source, "van")
    truth = Snapper(with_true_speeds(unlearned, rng))
    days = [
        drive_about(truth, rng) for _ in range(int(options.points * options.every / 43_200) + 1)
    ]
    vans = [sample(unlearned, day, rng, options.noise, options.every) for day in days]
    fresh = [drive for _ in range(5) for drive in drive_about(truth, rng)]
    kind = load_kind(source, "van")
    extract = read_extract(source.map, kind.access)
    model = TrafficModel(
        cut_links(extract, Conditions(kind, Calendar(), extract.middle())),
        extract,
        kind,
        load_traffic(source),
    )
    with TemporaryDirectory() as folder:
        path = write_table(Path(folder) / "gps.csv", vans)
        matched = match_records(model, read_records([path]))  # and compile
        start, cpu = time.perf_counter(), time.process_time()
        learned = build_network(MapSource(options.map, traces=[path]), "van")
        seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    driven, found, right = right_meters(unlearned, days, *matched)
    print(*learned.notes, sep="\n")
    print(f"reading the map and learning: {seconds:.1f} s ({cpu:.1f} s CPU)")
    print(f"on the right road: {right / driven:.1%} of the driven length")
    print(f"on a wrong road: {1 - right / found:.1%} of the matched length")
    errors = (median_error(network, fresh) for network in (learned, unlearned))
    print("median error on other drives: {:.1%}; without learning {:.1%}".format(*errors))


if __name__ == "__main__":
    main()
