"""Race VROOM's deepest search on a day with lunch breaks and two windows, given as VROOM's JSON.

tdvrp gets a hundredth of the time that VROOM took. Both run on one core, and each solver's plan
is checked by the other. This needs `pyvroom`.

    python benchmarks/vroom.py [--orders 400] [--seeds 3] [--map MAP.osm.pbf --places PLACES.csv]

Without a map, the places are random points in a town of 12 km. PLACES.csv has the columns `lat`
and `lon`, with the depot first.
"""

import argparse
import csv
import json
import random
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import tdvrp
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.formats.vroom.answer import answer
from tdvrp.formats.vroom.request import VroomRequest

HOUR = 3600
Json = dict[str, Any]


def day(orders: int, rng: random.Random) -> Json:
    """Seven orders in ten have a window of two hours, and half of those a second one."""
    jobs = []
    for number in range(1, orders + 1):
        opens, luck = rng.randrange(8, 17), rng.random()
        hours = sorted([opens, opens + 4 if opens < 13 else opens - 5]) if luck < 0.35 else [opens]
        windows = [(hour, hour + 2) for hour in hours] if luck < 0.7 else [(8, 18)]
        job = {"id": number, "location_index": number, "delivery": [rng.randint(5, 40)]}
        job |= {"service": 60 * rng.randint(3, 8)}
        jobs.append(job | {"time_windows": [[a * HOUR, b * HOUR] for a, b in windows]})
    van: Json = {"start_index": 0, "end_index": 0, "capacity": [1200], "costs": {"fixed": 2 * HOUR}}
    van["time_window"] = [7 * HOUR, 39 * HOUR // 2]
    van["breaks"] = [{"id": 1, "service": 1800, "time_windows": [[23 * HOUR // 2, 14 * HOUR]]}]
    return {"vehicles": [van | {"id": k} for k in range(orders // 15)], "jobs": jobs}


def durations(options: argparse.Namespace, rng: random.Random, folder: Path) -> list[list[int]]:
    """Seconds between the depot and the orders."""
    if options.map is None:
        points = np.array([[rng.uniform(0, 12), rng.uniform(0, 12)] for _ in range(options.orders)])
        points = np.vstack([[6, 6], points])
        return np.rint(150 * np.linalg.norm(points[:, None] - points, axis=2)).astype(int).tolist()
    with options.places.open() as file:
        depot, *places = ([float(row["lon"]), float(row["lat"])] for row in csv.DictReader(file))
    jobs = [{"id": k, "location": at} for k, at in enumerate(rng.sample(places, options.orders))]
    path = saved(folder / "places.json", {"vehicles": [{"id": 0, "start": depot}], "jobs": jobs})
    request = tdvrp.read(path, map=options.map).request
    assert isinstance(request, VroomRequest)
    rows = [place.row for place in request.places]
    return np.asarray(request.matrices["car"].durations)[np.ix_(rows, rows)].astype(int).tolist()


def saved(path: Path, data: Json) -> Path:
    """Write JSON."""
    path.write_text(json.dumps(data))
    return path


def race(request: Json, folder: Path) -> str:
    """One line of the table."""
    import vroom

    path = saved(folder / "request.json", request)
    began = time.perf_counter()
    theirs = vroom.Input.from_json(path).solve(exploration_level=5, nb_threads=1).to_dict()
    seconds = time.perf_counter() - began
    problem = tdvrp.read(path)
    assert isinstance(problem.request, VroomRequest)
    assert not read_any_plan(problem, saved(folder / "theirs.json", theirs)).violations
    ours = answer(problem.request, tdvrp.solve(problem, time_limit=seconds / 100, workers=1).plan)
    for route in ours["routes"]:
        steps = [
            {key: step[key] for key in ("type", "id") if key in step} for step in route["steps"]
        ]
        request["vehicles"][route["vehicle"]]["steps"] = steps
    checked = vroom.Input.from_json(saved(path, request)).check().to_dict()["summary"]
    mine, other = ours["summary"], theirs["summary"]
    assert (checked["violations"], checked["cost"]) == ([], mine["cost"])
    return (
        f"VROOM {other['cost']:,} in {seconds:.1f} s ({other['routes']} routes, "
        f"{other['unassigned']} unassigned); tdvrp {mine['cost']:,} in {seconds / 100:.2f} s "
        f"({mine['routes']}, {mine['unassigned']}): {mine['cost'] / other['cost'] - 1:+.1%}"
    )


def main() -> None:
    """Print a line for each seed."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orders", type=int, default=400)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--map", type=Path)
    parser.add_argument("--places", type=Path)
    options = parser.parse_args()
    for seed in range(options.seeds):
        rng = random.Random(seed)
        with TemporaryDirectory() as folder:
            matrices = {"car": {"durations": durations(options, rng, Path(folder))}}
            print(race(day(options.orders, rng) | {"matrices": matrices}, Path(folder)), flush=True)


if __name__ == "__main__":
    sys.path.remove(str(Path(__file__).resolve().parent))  # or `import vroom` would find this file
    main()
