"""Times the reading of 20,000 orders and of a 2,000 by 2,000 matrix, in several forms.

Run it as `python benchmarks/read_tables.py`. It needs openpyxl, from the `dev` group.
"""

import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import openpyxl

from tdvrp.formats.problem_file import read_problem_file

ORDERS, PLACES = 20_000, 2_000
HEADER = ["id", "delivery", "delivery_window", "delivery_service", "size", "penalty"]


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


def tasks(folder: Path) -> Iterator[tuple[str, str, str]]:
    """What is measured, and its `minutes` and `items`."""
    random = np.random.default_rng(0)
    minutes = random.uniform(1, 60, (PLACES, PLACES)).round(2)
    orders = [
        [f"o{i}", f"p{i % 200}", f"{8 + i % 8}:{i % 60:02}-17:00", "3min", f"{kg:.2f}", "100"]
        for i, kg in enumerate(random.uniform(1, 90, ORDERS))
    ]
    listed = "".join(f"\n  - {dict(zip(HEADER, order, strict=True))}" for order in orders)
    small = write_csv(folder / "small.csv", square(minutes[:200, :200]))
    yield "orders, CSV", small, write_csv(folder / "orders.csv", [HEADER, *orders])
    yield "orders, Excel", small, write_workbook(folder / "orders.xlsx", [HEADER, *orders])
    yield "orders, YAML", small, listed
    yield "matrix, square CSV", write_csv(folder / "m.csv", square(minutes)), "[]"
    yield "matrix, decimal commas", write_csv(folder / "m.csv", square(minutes), True), "[]"
    yield "matrix, from and to", write_csv(folder / "m.csv", arcs(minutes)), "[]"


def main() -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "problem.yaml")
        for name, minutes, items in tasks(path.parent):
            vehicles = "[{id: van, start: p0, capacity: 900}]"
            path.write_text(f"travel: {{minutes: {minutes}}}\nvehicles: {vehicles}\nitems: {items}")
            wall, cpu = time.perf_counter(), time.process_time()
            read_problem_file(path)
            wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
            print(f"{name:24} {wall:6.2f} s ({cpu:.2f} s of CPU)")


if __name__ == "__main__":
    main()
