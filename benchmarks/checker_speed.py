"""CPU seconds that validation and the checker take on a large problem with explicit travel.

python benchmarks/checker_speed.py [LOCATIONS [BREAKPOINTS]]
"""

import sys
import time
import tracemalloc
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from tdvrp.checker.evaluation import check, evaluate
from tdvrp.model.plan import Route
from tdvrp.model.problem import Item, Problem, Step, Vehicle
from tdvrp.model.travel.matrices import Travel
from tdvrp.model.validation.problem import validate

HOUR = 3600.0
STOPS_A_TOUR = 50


def city(size: int, breakpoints: int) -> Problem:
    """Deliveries without windows, so that no start of a tour is ruled out early."""
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 500, (size, 2))
    points = np.empty((size, size, breakpoints, 2))
    spacing = 12 * HOUR / breakpoints
    for origin, row in enumerate(points):
        departures = 8 * HOUR + spacing * (np.arange(breakpoints) + rng.random((size, 1)))
        free_flow = np.linalg.norm(xy - xy[origin], axis=1)[:, None]
        row[..., 0] = departures
        row[..., 1] = departures + free_flow * rng.uniform(1, 1.3, departures.shape)
    travel = Travel(offsets=np.arange(size**2 + 1) * breakpoints, points=points.reshape(-1, 2))
    van = Vehicle("van", count=None, shift=(8 * HOUR, 20 * HOUR), capacity={"kg": 60})
    items = [Item(str(k), delivery=k, delivery_service=60, size={"kg": 1}) for k in range(1, size)]
    return Problem(travel, [van], items)


@contextmanager
def timed(what: str) -> Iterator[None]:
    began = time.process_time()
    yield
    print(f"{time.process_time() - began:6.2f} s  {what}")


def main(size: int = 2000, breakpoints: int = 15) -> None:
    problem = city(size, breakpoints)
    with timed("validate"):
        validate(problem)
    tracemalloc.start()
    validate(problem)
    print(f"{tracemalloc.get_traced_memory()[1] / 2**20:6.0f} MiB more while it validates")
    tracemalloc.stop()

    steps = [Step("delivery", index) for index in range(size - 1)]
    routes = [Route(0, steps[k : k + STOPS_A_TOUR]) for k in range(0, len(steps), STOPS_A_TOUR)]
    with timed("evaluate, finding the best starts"):
        plan = evaluate(problem, routes)
    with timed("check, from the stated starts"):
        check(problem, plan)

    half = [replace(route, start=8 * HOUR) for route in routes[::2]]
    with timed("explain half of the items"):
        evaluate(problem, half)
    window = [(8 * HOUR, 8 * HOUR + 300)]
    pairs = [replace(item, pickup=1, delivery_window=window) for item in problem.items]
    with timed("explain pairs that are short of time"):
        unserved = evaluate(replace(problem, items=pairs), []).unserved
    print(dict(Counter(entry.kind for entry in unserved)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
