"""The time of a warm `solve` on ten items with `iterations=0`: all that a call costs in any case.

python benchmarks/smallest_solve.py
"""

from statistics import median
from time import process_time

import numpy as np

import tdvrp


def main() -> None:
    points = np.random.default_rng(0).uniform(0, 1200, (11, 2))
    travel = tdvrp.Travel(times=np.linalg.norm(points[:, None] - points, axis=2))
    items = [tdvrp.Item(f"i{k}", delivery=k, size={"kg": 1}) for k in range(1, 11)]
    problem = tdvrp.Problem(travel, [tdvrp.Vehicle("van", count=3, capacity={"kg": 4})], items)
    times = []
    for _ in range(200):
        began = process_time()
        tdvrp.solve(problem, iterations=0, workers=1)
        times.append(process_time() - began)
    print(f"{1e3 * median(times):.2f} ms of CPU time, the median of {len(times)} calls")


if __name__ == "__main__":
    main()
