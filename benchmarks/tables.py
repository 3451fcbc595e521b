"""Measure the tables of docs/benchmarks.md, and write them into that page.

    python -m benchmarks.tables DATA [TABLE ...]

DATA is the folder of public instances and maps, with their `best_known.csv`. All tables take about
ten minutes on one core; two commands with different tables can run side by side.
"""

import argparse
import csv
import os
import re
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory, gettempdir
from typing import Any

import numpy as np
from filelock import FileLock

import tdvrp
from benchmarks import waiting
from benchmarks.many_orders import write_day
from tdvrp.punctuality.simulation import Simulation

PAGE = Path(__file__).parents[1] / "docs/benchmarks.md"
Rows = Iterator[Sequence[object]]

SETS = {
    "Lera: traffic, 200 to 1,000 stops": (
        6,
        "lera/Lera-{}-S2.vrp.json",
        "R1_2_1 RC2_4_4 C1_4_3 R1_10_4",
    ),
    "Dabia: traffic, 100 stops": (6, "dabia/{}_100.json", "R104 R205 RC104 RC208"),
    "X: capacities, 200 to 1,000 stops": (10, "x/X-{}.vrp", "n200-k36 n459-k26 n701-k44 n1001-k43"),
    "Belgium: capacities, 16,000 and 20,000 stops": (45, "x/{}.vrp", "Brussels2 Flanders1"),
    "Gehring-Homberger: windows, 200 to 800 stops": (
        10,
        "gh/{}.txt",
        "c1_2_4 r1_4_1 rc2_4_2 r2_8_4",
    ),
    "Li-Lim: pairs, 100 to 600 stops": (10, "lilim/{}.txt", "lr104 lrc2_2_3 lc1_4_3 lr2_6_4"),
    "Dial-a-ride: ride limits": (6, "darp/{}.txt", "a8-96 b6-72 R2a R4b"),
}
KAYROS = {"R1_2_1": 7521, "RC1_2_4": 3800, "C1_4_3": 41104}
KAYROS |= {"RC2_4_4": 7655, "R2_4_5": 11214, "R1_10_4": 40411}
"""What KAYROS 1.6.1 reached on Lera's instances in 200 s, on a core of the same kind."""


def firms_day(data: Path, kind: str) -> tdvrp.Problem:
    """400 invented orders on Heidelberg's roads, for vans with a lunch break."""
    random = np.random.default_rng(1)
    with (data / "osm/heidelberg-places.csv").open(encoding="utf-8") as file:
        depot, *places = csv.DictReader(file)
    places = [places[k] for k in random.choice(len(places), 410, replace=False)]
    van: dict[str, Any] = {"id": "van", "start": "depot", "count": 30, "shift": "07:00-19:30"}
    van |= {"max_duration": "9h", "capacity": 1200, "fixed_cost": 80, "cost_per_hour": 25}
    van |= {
        "cost_per_km": 0.3,
        "break": {"duration": "30min", "window": "11:30-14:00", "after": "5h"},
    }
    items = []
    for number, place in enumerate(places[:400]):
        opens, shop = int(random.integers(8, 17)), places[400 + number % 10]["id"]
        item = {"id": f"o{number}", "delivery": place["id"], "size": int(random.integers(5, 40))}
        item |= {"delivery_service": "5min", "delivery_window": f"{opens:02}:00-{opens + 2}:00"}
        items.append(item | ({"pickup": shop} if kind == "pairs" else {}))
    van |= {"capacity": 450, "reload": {"duration": "15min"}} if kind == "trips" else {}
    content = {"locations": [depot, *places], "vehicles": [van], "items": items}
    return tdvrp.read(content, map=data / "osm/heidelberg.osm.pbf")


def solved(problem: tdvrp.Problem, seconds: float, **keywords: Any) -> tdvrp.Result:
    return tdvrp.solve(problem, time_limit=seconds, workers=1, **keywords)


def days(data: Path) -> Rows:
    yield "day", "after 1 s", "after 3 s", "after 10 s", "iterations a second"
    kinds = {"stock": "Deliveries", "trips": "With reloads", "pairs": "From ten shops"}
    for kind, name in kinds.items():
        problem = firms_day(data, kind)
        last = solved(problem, 30)
        costs = [mean(solved(problem, s, seed=k).plan.cost for k in (1, 2)) for s in (1, 3, 10)]
        pace = round(last.statistics.iterations / last.statistics.seconds, -3)
        yield name, *(f"{cost / last.plan.cost - 1:+.1%}" for cost in costs), f"{pace:,.0f}"


def on_time(data: Path) -> Rows:
    yield "`on_time`", "cost", "tours", "chance of being late: mean", "worst stop"
    problem, usual = firms_day(data, "stock"), None
    for wanted in (None, 0.8, 0.95):
        plan = solved(problem, 8, on_time=wanted).plan
        simulation, usual = Simulation(problem, None, seed=1), usual or plan.cost
        chances = [each.chance for own in simulation.drive(plan.tours) for each in own if each]
        more = f"{plan.cost / usual - 1:+.1%}" if wanted else ""
        yield wanted or "none", more, len(plan.tours), f"{mean(chances):.1%}", f"{max(chances):.0%}"


def gaps(data: Path) -> Rows:
    yield "set", "instances", "seconds", "mean gap", "tours beyond the best known"
    with (data / "best_known.csv").open(encoding="utf-8") as file:
        known = {row["instance"]: row for row in csv.DictReader(file)}
    for title, (seconds, pattern, names) in SETS.items():
        shares, extra = [], []
        for path in map(pattern.format, names.split()):
            problem = tdvrp.read(data / path)
            plan = solved(problem, seconds).plan
            assert not plan.unserved, path
            shares.append(plan.cost / float(known[path]["cost"]) - 1)
            extra += [len(plan.tours) - int(known[path]["tours"])] if problem.tours_first else []
        yield (
            title,
            ", ".join(names.split()),
            seconds,
            f"{mean(shares):+.2%}",
            sum(extra) if extra else "",
        )


def kayros(data: Path) -> Rows:
    yield "instance", "tdvrp, 2 s", "KAYROS, 200 s", "ratio"
    for name, theirs in KAYROS.items():
        ours = solved(tdvrp.read(data / f"lera/Lera-{name}-S2.vrp.json"), 2).plan.cost
        yield name, f"{ours:,.0f}", f"{theirs:,}", f"{ours / theirs:.3f}"


def sizes(data: Path) -> Rows:
    yield "orders", "seconds", "GiB"
    for orders in (2000, 4000, 11_900, 50_000):
        with TemporaryDirectory() as name:
            day, began = str(write_day(Path(name), orders)), time.perf_counter()
            command = [
                sys.executable,
                "-m",
                "tdvrp",
                "solve",
                day,
                *waiting.ONCE,
                f"out={name}/plan",
            ]
            process = subprocess.Popen(
                command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            assert status == 0, command
            yield (
                f"{orders:,}",
                f"{time.perf_counter() - began:.1f}",
                f"{usage.ru_maxrss / 2**20:.2f}",
            )


def waits(data: Path) -> Rows:
    yield "command, for 400 orders on a prepared map", "seconds"
    with TemporaryDirectory() as name:
        home, roads = Path(name), data / "osm/heidelberg.osm.pbf"
        waiting.command("generate", f"map={roads}", "customers=400", f"out={home}")
        for title, task in waiting.commands(home / "problem.yaml", home).items():
            task()
            yield title, f"{np.median([waiting.timed(task)[0] for _ in range(3)]):.1f}"


TABLES: dict[str, Callable[[Path], Rows]] = {
    each.__name__: each for each in (sizes, waits, days, on_time, gaps, kayros)
}
"""`sizes` comes first, since the peak memory of a process includes that of its parent."""


def write(name: str, rows: Sequence[Sequence[object]]) -> None:
    """Replace the table that follows the page's mark of this name."""
    lines = [
        f"| {' | '.join(map(str, row))} |\n" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    ]
    print(*lines, sep="", flush=True)
    with FileLock(Path(gettempdir(), "tdvrp-tables.lock")):
        pattern = rf"(<!-- {name} -->\n)(\|.*\n)*"
        text, count = re.subn(
            pattern, lambda mark: mark[1] + "".join(lines), PAGE.read_text("utf-8")
        )
        assert count == 1, f"{PAGE} has no mark {name}"
        PAGE.write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("tables", nargs="*", help=", ".join(TABLES))
    given = parser.parse_args()
    warnings.simplefilter("ignore", tdvrp.InputWarning)
    for name in sorted(given.tables or TABLES, key=list(TABLES).index):
        write(name, list(TABLES[name](given.data.resolve())))


if __name__ == "__main__":
    main()
