"""Times reading and writing: 20,000 orders, their plan and a 2,000 by 2,000 matrix, in each form.

Run it as `python benchmarks/formats.py [WORD]`, for the rows with that word. It needs openpyxl,
from the `dev` group.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl

import tdvrp
from tdvrp.checker.evaluation import evaluate
from tdvrp.formats.plans.detect import read_any_plan
from tdvrp.model.plan import Route
from tdvrp.model.problem import Step

ORDERS, PLACES = 20_000, 2_000
HEADER = ["id", "lat", "lon", "delivery_window", "delivery_service", "size", "penalty"]
Task = tuple[str, Callable[[], object]]


def write_csv(path: Path, rows: Iterable[list[str]], german: bool = False) -> str:
    text = "".join(";".join(row) + "\n" for row in rows)
    path.write_text(text.replace(".", ",") if german else text.replace(";", ","))
    return path.name


def write_workbook(path: Path, rows: Iterable[list[str]]) -> str:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(path)
    return path.name


def square(minutes: np.ndarray) -> Iterator[list[str]]:
    yield ["", *(f"p{i}" for i in range(len(minutes)))]
    for i, row in enumerate(minutes):
        yield [f"p{i}", *map(str, row.tolist())]


def arcs(minutes: np.ndarray) -> Iterator[list[str]]:
    yield ["from", "to", "minutes"]
    for i, row in enumerate(minutes):
        yield from ([f"p{i}", f"p{j}", str(value)] for j, value in enumerate(row.tolist()))


def reading(path: Path, text: str) -> Callable[[], object]:
    path.write_text(text)
    return partial(tdvrp.read, path)


def orders(folder: Path) -> Iterator[Task]:
    random = np.random.default_rng(0)
    points = random.uniform((50, 8), (50.2, 8.3), (ORDERS, 2)).round(6).tolist()
    rows = [
        [f"o{i}", str(lat), str(lon), f"{8 + i % 8}:{i % 60:02}-23:00", "3min", f"{i % 90}.5", "90"]
        for i, (lat, lon) in enumerate(points)
    ]
    items = [dict(zip(HEADER, row, strict=True)) for row in rows]
    van = {"id": "van", "count": "unlimited", "start": {"lat": 50, "lon": 8}, "capacity": 2000}
    top = {"travel": {"speed_kmh": 60}, "vehicles": [van]}
    for name, write in (("orders.csv", write_csv), ("orders.xlsx", write_workbook)):
        table = write(folder / name, [HEADER, *rows])
        yield f"read {name}", reading(folder / "p.json", json.dumps(top | {"items": table}))
    listed = "".join(f"\n  - {item}" for item in items)
    head = "".join(f"{key}: {value}\n" for key, value in top.items())
    yield "read orders, YAML", reading(folder / "p.yaml", f"{head}items: {listed}")
    yield "read orders, JSON", reading(folder / "p.json", json.dumps(top | {"items": items}))
    yield "read orders, memory", partial(tdvrp.read, top | {"items": items})
    problem = tdvrp.read(top | {"items": items})
    steps = [Step("delivery", index) for index in range(ORDERS)]
    plan = evaluate(problem, [Route(0, steps[k : k + 20], 0.0) for k in range(0, ORDERS, 20)])
    yield "write plan", partial(tdvrp.write_plan, problem, plan, folder / "solution.json")
    tdvrp.write_plan(problem, plan, folder / "solution.json")
    yield "read plan", partial(read_any_plan, problem, folder / "solution.json")
    for name in ("problem.yaml", "problem.json"):
        yield f"write {name}", partial(tdvrp.write_problem, problem, folder / name)


def matrices(folder: Path) -> Iterator[Task]:
    minutes = np.random.default_rng(0).uniform(1, 60, (PLACES, PLACES)).round(2)
    text = "travel: {minutes: m.csv}\nvehicles: [{id: van, start: p0}]\nitems: []"
    forms = {"square": (square, False), "decimal commas": (square, True), "arcs": (arcs, False)}
    for name, (layout, german) in forms.items():
        write_csv(folder / "m.csv", layout(minutes), german)
        yield f"read matrix, {name}", reading(folder / "p.yaml", text)
    head = f"TYPE: ATSP\nDIMENSION: {PLACES}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
    head += "EDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    weights = "\n".join(" ".join(map(str, row)) for row in minutes.tolist())
    yield "read matrix, VRPLIB", reading(folder / "p.vrp", f"{head}{weights}\nEOF\n")


def main(word: str = "") -> None:
    with TemporaryDirectory() as folder:
        for tasks in (orders, matrices):
            for name, task in tasks(Path(folder)):
                if word in name:
                    wall, cpu = time.perf_counter(), time.process_time()
                    task()
                    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
                    print(f"{name:30} {wall:6.2f} s ({cpu:.2f} s of CPU)")


if __name__ == "__main__":
    main(*sys.argv[1:])
