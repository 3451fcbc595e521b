"""How long each command and public function takes beside the search, on a small and a large day.

    python -m benchmarks.waiting [PART ...] [--orders 100 4000] [--map FILE.osm.pbf] [--runs 3]

The parts are commands, functions, smallest, table, sweep and first; the last two take minutes, and
run only when named. The days are those of `many_orders.py`. With a map, a generated day of 400
orders on it is timed too. Each figure is the median wall time, with CPU time in brackets, after one
run that fills the caches. `formats.py` times each format, and `maps/traces.py` the GPS records.
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import numpy as np

import tdvrp
from benchmarks.many_orders import write_day
from tdvrp.conf_folder import examples_folder
from tdvrp.cores import usable_cores
from tdvrp.solver.record import read_record, write_record

ONCE = "iterations=100", "workers=1"
NOON = 12 * 3600
Tasks = dict[str, Callable[[], object]]


def command(*arguments: object, **variables: str) -> None:
    """Run `tdvrp` in a new process."""
    words = [sys.executable, "-m", "tdvrp", *map(str, arguments)]
    done = subprocess.run(words, env=os.environ | variables, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(words)}: {done.stderr}")


def timed(task: Callable[[], object]) -> tuple[float, float]:
    """Return the wall seconds of a task, and its CPU seconds with its commands' but not Ray's."""

    def cpu() -> float:
        return time.process_time() + os.times().children_user + os.times().children_system

    began, used = time.perf_counter(), cpu()
    task()
    return time.perf_counter() - began, cpu() - used


def show(title: str, tasks: Tasks, runs: int) -> None:
    """Time the tasks in their order, in which each leaves what the later ones read."""
    print(f"\n{title}")
    for name, task in tasks.items():
        task()
        wall, cpu = map(median, zip(*(timed(task) for _ in range(runs)), strict=True))
        print(f"  {name:<28}{1e3 * wall:10,.1f} ms ({1e3 * cpu:,.1f})", flush=True)


def new_address(problem: tdvrp.Problem) -> tuple[float, float]:
    """Return a point some metres from the last location."""
    last = problem.locations[-1]
    assert last.lat is not None and last.lon is not None
    return last.lat + 1e-4, last.lon


def commands(day: Path, out: Path) -> Tasks:
    """Return a task for each command that takes a day."""
    plan, (lat, lon) = out / "plan", new_address(tdvrp.read(day))
    order = "order=new", f"delivery={lat},{lon}", "windows=15:00-18:00"
    again = f"initial={plan}", "lock_until=12:00", f"out={out / 'noon'}"
    lines = {
        "solve": ("solve", day, *ONCE, f"out={plan}"),
        "solve, with a preset": ("solve", day, *ONCE, "effort=quick", f"out={plan}"),
        "solve, on two workers": ("solve", day, ONCE[0], "workers=2", f"out={out / 'two'}"),
        "solve, again at noon": ("solve", day, *ONCE, *again),
        "check": ("check", day, plan),
        "check retime=true": ("check", day, plan, "retime=true"),
        "compare": ("compare", day, plan, out / "two"),
        "quote": ("quote", day, plan, *order),
    }
    return {name: partial(command, *words) for name, words in lines.items()}


def functions(day: Path, out: Path) -> Tasks:
    """Return a task for each public function."""
    problem = tdvrp.read(day)
    plan = tdvrp.solve(problem, iterations=100, workers=1).plan
    desk, address = tdvrp.Quotes(problem, plan), new_address(problem)
    windows = [(hour * 3600, (hour + 1) * 3600) for hour in range(9, 19)]
    one_van = replace(problem, vehicles=[replace(problem.vehicles[0], count=1)])
    return {
        "read": lambda: tdvrp.read(day),
        "solve, iterations=0": lambda: tdvrp.solve(problem, iterations=0, workers=1),
        "the same, mostly unserved": lambda: tdvrp.solve(one_van, iterations=0, workers=1),
        "check": lambda: tdvrp.check(problem, plan),
        "check, retime=True": lambda: tdvrp.check(problem, plan, retime=True),
        "lock": lambda: tdvrp.lock(problem, plan, until=NOON),
        "Quotes": lambda: tdvrp.Quotes(problem, plan),
        "quote, ten windows": lambda: desk.quote(tdvrp.Item("new"), windows, delivery=address),
        "write_problem": lambda: tdvrp.write_problem(problem, out / "problem.json"),
        "write_plan": lambda: tdvrp.write_plan(problem, plan, out / "plan.json"),
        "read_plan": lambda: tdvrp.read_plan(out / "plan.json"),
        "write_results": lambda: tdvrp.write_results(problem, plan, out / "results"),
    }


def smallest() -> Tasks:
    """Return the tasks that have next to nothing to do."""
    points = np.random.default_rng(0).uniform(0, 1200, (11, 2))
    travel = tdvrp.Travel(times=np.linalg.norm(points[:, None] - points, axis=2))
    items = [tdvrp.Item(f"i{k}", delivery=k, size={"kg": 1}) for k in range(1, 11)]
    problem = tdvrp.Problem(travel, [tdvrp.Vehicle("van", count=3, capacity={"kg": 4})], items)
    return {"solve, iterations=0": lambda: tdvrp.solve(problem, iterations=0, workers=1)}


def table(out: Path, count: int) -> Tasks:
    """Return the task of a table of so many runs, which are copies of one with other seeds."""
    command("solve", examples_folder() / "city.yaml", *ONCE, f"out={out / 'one'}")
    record = read_record(out / "one")
    for seed in range(count):
        write_record(replace(record, seed=seed), out / "runs" / str(seed))
    return {"table": partial(command, "table", out / "runs")}


def sweep(out: Path, jobs: int = 200) -> None:
    """Print the share of the cores' time that a sweep of one-second jobs spends searching."""
    arguments = examples_folder() / "city.yaml", f"seed=range({jobs})", "time_limit=1"
    wall, _ = timed(partial(command, "solve", "-m", *arguments, f"out={out}"))
    searching = sum(read_record(file.parent).seconds for file in out.glob("*/run.json"))
    print(f"\nA sweep of {jobs} jobs of 1 s: {searching / wall / usable_cores():.1%} searching")


def first_run(day: Path, out: Path) -> None:
    """Print how long a run takes on an empty cache."""
    task = partial(command, "solve", day, *ONCE, f"out={out}", TDVRP_CACHE=str(out / "cache"))
    print("\nThe first run: {:.1f} s ({:.1f})".format(*timed(task)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["commands", "functions", "smallest", "table"])
    parser.add_argument("--orders", nargs="*", type=int, default=[100, 4000])
    parser.add_argument("--map", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        home = Path(name)
        days = {f"{n:,} orders": write_day(home / str(n), n) for n in options.orders}
        if options.map:
            command("generate", f"map={options.map}", "customers=400", f"out={home / 'map'}")
            days["400 orders on the map"] = home / "map" / "problem.yaml"
        for part in (commands, functions):
            for title, day in days.items() if part.__name__ in options.parts else ():
                show(f"The {part.__name__}, for {title}", part(day, day.parent), options.runs)
        if "smallest" in options.parts:
            show("Ten items", smallest(), 200)
        for count in (50, 5000) if "table" in options.parts else ():
            show(f"{count:,} runs", table(home / f"table{count}", count), options.runs)
        if "sweep" in options.parts:
            sweep(home / "sweep")
        if "first" in options.parts:
            first_run(list(days.values())[-1 if options.map else 0], home / "first")


if __name__ == "__main__":
    main()
