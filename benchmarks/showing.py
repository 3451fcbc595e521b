"""The CPU time of showing results: a plan's files, its chances of being late, and `tdvrp table`.

Run it as `python benchmarks/showing.py [PROBLEM RUN_FOLDER]`. Without a plan, only the table is
timed, on a made-up sweep of 5,000 runs with 100 states each.
"""

import contextlib
import io
import random
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import product
from pathlib import Path

import tdvrp
from tdvrp.cli.commands import table
from tdvrp.punctuality.simulation import late_chances
from tdvrp.search.statistics import Progress
from tdvrp.solver.record import RunRecord, write_record

INSTANCES, SETTINGS, SEEDS, STATES, KEYS = 100, 5, 10, 100, 70


def timed(name: str, task: Callable[[], object]) -> None:
    start = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        task()
    print(f"{name:32} {time.process_time() - start:6.2f} s")


def write_sweep(folder: Path) -> None:
    chance = random.Random(0)
    for instance, setting, seed in product(range(INSTANCES), range(SETTINGS), range(SEEDS)):
        end = 1000 * (instance + 1) * (1 + 0.001 * setting + 0.002 * chance.random())
        history = [
            Progress("searching", 0.05 * k, None, 100 * k, end * (1 + 0.1 / k - 0.1 / STATES), 9)
            for k in range(1, STATES + 1)
        ]
        overrides = {"operators": f"preset{setting}"}
        config = {f"key{k}": "0" for k in range(KEYS)} | overrides
        figures = "", "", end, 9, 0, 0.05 * STATES, 100 * STATES
        record = RunRecord(
            "done", f"{instance}.vrp", seed, overrides, *figures, "", history, config
        )
        write_record(record, folder / f"{instance}-{setting}-{seed}")


def main(arguments: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        if arguments:
            problem = tdvrp.read(arguments[0])
            plan = tdvrp.read_plan(Path(arguments[1], "solution.json"))
            timed("all results, with imports", lambda: tdvrp.write_results(problem, plan, folder))
            timed("the chances alone", lambda: late_chances(problem, plan))
        write_sweep(sweep := Path(folder, "sweep"))
        timed("table without plots", lambda: table.main([str(sweep), "plots=[]"]))
        timed("table", lambda: table.main([str(sweep)]))


if __name__ == "__main__":
    main(sys.argv[1:])
