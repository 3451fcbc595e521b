"""A week of 1,500 visits for 40 carers on a map, a tenth of them linked: a short and a long run.

    python benchmarks/home_care_week.py MAP PLACES [--seconds 30 300] [--write FILE]

MAP is an OpenStreetMap file of a town. PLACES is a table with `id`, `lat` and `lon` of at least 600
places in it, of which the first is the office. The patients are invented.
"""

import argparse
import csv
import json
import random
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import tdvrp

VISITS, LINKED, CARERS = 1500, 150, 40
WINDOWS = ["07:00-10:00", "08:00-12:00", "10:00-14:00", "12:00-15:00", "07:00-15:00"]
TERMS: list[dict[str, Any]] = [
    {"visits": 5},
    {"visits": 3, "min_days_between": 2},
    {"visits": 2, "patterns": [[1, 4], [2, 5]], "same_vehicle": True},
    {"visits": 2, "min_days_between": 2, "needs": ["nurse"]},
    {"visits": 1},
]


def patients(places: list[str], rng: random.Random) -> dict[str, list[dict[str, Any]]]:
    """The linked visits are in equal parts for two carers at once, and doses four hours apart."""
    items, links, count = [], [], 0
    for place in places:
        terms = rng.choice(TERMS) if count + 5 <= VISITS else TERMS[-1]
        item = {"id": place, "delivery": place, "delivery_service": rng.randrange(20, 61, 5)}
        item |= {"delivery_window": rng.choice(WINDOWS), **terms}
        if count < LINKED / 2:
            items.append(item | {"staff": 2})
        elif count < LINKED:
            dose = item | {"delivery_service": 10, "delivery_window": "07:00-15:00"}
            items += [dose | {"id": f"{place}-{k}"} for k in (1, 2)]
            links.append({"first": f"{place}-1", "then": f"{place}-2", "min": "4h", "max": "5h"})
        elif count < VISITS:
            items.append(item)
        count += terms["visits"] * (2 if count < LINKED else 1)
    return {"items": items, "links": links}


def week(map_file: Path, table: Path, seed: int) -> dict[str, Any]:
    rng = random.Random(seed)
    with table.open() as rows:
        office, *places = csv.DictReader(rows)
    rng.shuffle(places)
    orders = patients([place["id"] for place in places], rng)
    visited = {item["delivery"] for item in orders["items"]}
    carer = {"start": office["id"], "shift": "06:30-16:00", "max_duration": "8.5h"}
    carer["break"] = {"duration": "30min", "window": "11:00-13:00", "after": "6h"}
    kinds: list[dict[str, Any]] = [
        {"cost_per_hour": 38, "skills": ["nurse"]},
        *[{"cost_per_hour": 27}] * 3,
    ]
    return {
        "date": "2030-01-07",
        "days": 5,
        "travel": {"map": str(map_file.resolve())},
        "locations": [office, *(place for place in places if place["id"] in visited)],
        "vehicles": [{"id": f"carer{k}", **carer, **kinds[k % 4]} for k in range(CARERS)],
        **orders,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("places", type=Path)
    parser.add_argument("--seconds", type=float, nargs="+", default=[30, 300])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--write", type=Path, help="only write the problem file")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        path = options.write or Path(folder, "week.json")
        path.write_text(json.dumps(week(options.map, options.places, options.seed)))
        if options.write:
            return
        problem = tdvrp.read(path)
    costs = []
    for seconds in options.seconds:
        result = tdvrp.solve(problem, time_limit=seconds, workers=1, seed=options.seed)
        plan = result.plan
        impossible = sum(entry.kind == "impossible" for entry in plan.unserved)
        print(
            f"{seconds:g} s, {result.statistics.iterations:,.0f} iterations: cost {plan.cost:,.0f} "
            f"in {len(plan.tours)} tours; of {len(problem.items):,} visits, {impossible} are "
            f"impossible and {len(plan.unserved) - impossible} others unserved",
            flush=True,
        )
        costs.append(plan.cost)
    print(f"the first costs {100 * (costs[0] / costs[-1] - 1):.2f}% more than the last")


if __name__ == "__main__":
    main()
