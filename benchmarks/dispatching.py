"""Replanning after a breakdown and 15 new orders, quotes, and the price of being on time.

    python benchmarks/dispatching.py DAY.json

DAY is a problem file in JSON on a map, with its items in a list and some hundred of them.
"""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from statistics import fmean, median
from tempfile import TemporaryDirectory
from time import perf_counter

import tdvrp
from tdvrp.punctuality.simulation import late_chances

HOUR, NOW, NEW = 3600, 11, 15


def solve(*arguments: object) -> float:
    began = perf_counter()
    command = [sys.executable, "-m", "tdvrp", "solve", *map(str, arguments), "workers=1"]
    subprocess.run(command, check=True, capture_output=True)
    return perf_counter() - began


def replan(day: Path, folder: Path) -> None:
    """The new orders are at addresses that the morning's matrix lacks."""
    content = json.loads(day.read_text("utf-8"))
    content["travel"]["map"] = str(day.parent / content["travel"]["map"])
    (folder / "morning.json").write_text(json.dumps(content), "utf-8")
    solve(folder / "morning.json", "time_limit=3", f"out={folder}/morning")
    places = content["locations"][1 : NEW + 1]
    for k, (place, item) in enumerate(zip(places, content["items"][:NEW], strict=True)):
        content["locations"].append({**place, "id": f"new{k}", "lat": float(place["lat"]) + 3e-4})
        terms = {"id": f"new{k}", "delivery": f"new{k}", "delivery_window": "13:00-18:00"}
        content["items"].append(item | terms)
    content["status"] = {"now": f"{NOW}:00", "vehicles": {"1": {"broken": True}}}
    (folder / "noon.json").write_text(json.dumps(content), "utf-8")
    seconds = solve(
        folder / "noon.json", f"initial={folder}/morning", "time_limit=2", f"out={folder}/noon"
    )
    kinds = [entry.kind for entry in tdvrp.read_plan(folder / "noon/solution.json").unserved]
    print(f"replanned in {seconds:.1f} s, of which 2 s are search; unserved: {kinds}")


def quote(problem: tdvrp.Problem, plan: tdvrp.Plan) -> None:
    desk = tdvrp.Quotes(problem, plan, now=NOW * HOUR)
    order = tdvrp.Item("quoted", size=problem.items[0].size, delivery_service=300)
    windows = [((12 + k / 2) * HOUR, (13 + k / 2) * HOUR) for k in range(10)]
    seconds = []
    for place in problem.locations[1:12]:
        assert place.lat is not None and place.lon is not None
        began = perf_counter()
        desk.quote(order, windows, delivery=(place.lat - 3e-4, place.lon))
        seconds.append(perf_counter() - began)
    print(f"quotes: the first {seconds[0]:.1f} s, then {1000 * median(seconds[1:]):.0f} ms each")


def be_on_time(problem: tdvrp.Problem) -> None:
    problem = replace(problem, roads=None)
    for on_time in (None, 0.8, 0.95):
        plan = tdvrp.solve(problem, time_limit=8, workers=1, on_time=on_time).plan
        risks = [each for tour in late_chances(problem, plan) for each in tour if each is not None]
        print(
            f"on_time={on_time}: cost {plan.cost:,.0f}, {len(plan.tours)} tours; chance of being "
            f"late {fmean(risks):.1%} on average, {max(risks):.1%} at worst"
        )


def main(day: Path) -> None:
    with TemporaryDirectory() as name:
        replan(day.absolute(), Path(name))
        problem = tdvrp.read(day)
        quote(problem, tdvrp.read_plan(Path(name, "morning/solution.json")))
        be_on_time(problem)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
