"""Write a day of very many deliveries with windows, rush hours and lunch breaks, as a CSV file.

    python benchmarks/many_orders.py FOLDER [--orders 100000]
    tdvrp solve FOLDER/day.yaml time_limit=120

The orders are invented, and lie in towns of several sizes round one depot.
"""

import argparse
from pathlib import Path

import numpy as np

DAY = """\
travel:
  speed_kmh: 40
  profile: {00:00: 1, 07:00: 1.6, 09:30: 1.1, 15:30: 1.5, 18:30: 1}
vehicles:
  - id: van
    count: unlimited
    start: {id: depot, lat: 50, lon: 8}
    shift: 06:00-20:00
    max_duration: 9h
    capacity: {kg: 800}
    fixed_cost: 80
    cost_per_hour: 28
    break: {duration: 30min, window: 11:30-13:30}
items: orders.csv
"""


def write_day(folder: Path, orders: int) -> Path:
    """Write the day, and return the path of its problem file."""
    random = np.random.default_rng(0)
    towns, radii = random.uniform(-0.25, 0.25, (60, 2)), random.uniform(0.005, 0.03, 60)
    town = random.choice(len(towns), orders, p=radii / radii.sum())
    points = (50, 8) + towns[town] + radii[town, None] * random.normal(size=(orders, 2))
    opens, kg = random.integers(8, 16, orders), random.integers(1, 25, orders)
    rows = [
        f"o{k},{lat:.6f},{lon:.6f},{opens[k]}:00-{opens[k] + 3}:00,4min,{kg[k]}"
        for k, (lat, lon) in enumerate(points)
    ]
    folder.mkdir(parents=True, exist_ok=True)
    heading = "id,lat,lon,delivery_window,delivery_service,kg"
    (folder / "orders.csv").write_text("\n".join([heading, *rows, ""]), "utf-8")
    (folder / "day.yaml").write_text(DAY, "utf-8")
    return folder / "day.yaml"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--orders", type=int, default=100_000)
    options = parser.parse_args()
    write_day(options.folder, options.orders)


if __name__ == "__main__":
    main()
