"""What choosing the parking places anew saves on a plan, and the CPU time that it takes.

python -m benchmarks.maps.parking FILE --iterations 5000
"""

import argparse
from time import process_time

import numpy as np

import tdvrp
from tdvrp.roads.driven import parking
from tdvrp.roads.driven.paths import add_paths
from tdvrp.roads.geometry import meters_between


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", help="a problem on a map")
    parser.add_argument("--iterations", type=int, default=5000)
    given = parser.parse_args()
    problem = tdvrp.read(given.file)
    bare = tdvrp.check(problem, tdvrp.solve(problem, iterations=given.iterations, workers=1).plan)
    places = []
    for name, meters in ("nearest road", -np.inf), ("chosen anew", parking.FURTHER_METERS):
        parking.FURTHER_METERS, begun = meters, process_time()
        stops = [stop for tour in add_paths(problem, bare).tours for stop in tour.stops]
        seconds, paths = process_time() - begun, [np.array(s.path) for s in stops if s.path]
        km = sum(meters_between(path[:-1], path[1:]).sum() for path in paths) / 1000
        print(f"{name}: {km:.1f} km, found in {seconds:.3f} s")
        places.append([stop.parked_at for stop in stops])
    moved = sum(old != new for old, new in zip(*places, strict=True))
    print(f"{moved} of {len(stops)} stops park elsewhere")


if __name__ == "__main__":
    main()
