"""Measure the ATF kernels on made-up days of traffic.

python benchmarks/atf_kernels.py
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from tdvrp.kernels.atf.approximate import approximate
from tdvrp.kernels.atf.compose import compose
from tdvrp.kernels.atf.envelope import minimum_many
from tdvrp.kernels.atf.evaluate import travel_range
from tdvrp.kernels.atf.minimum import minimum
from tdvrp.kernels.atf.rows import Rows
from tdvrp.kernels.atf.tighten import tighten

DAY = 86_400
ERROR = 0.005


def traffic(rng: np.random.Generator, rows: int) -> Rows:
    """About ten minutes of travel, with two rush hours and some noise."""
    times = np.sort(rng.uniform(0, DAY, rows))
    rush = sum(np.exp(-(((times - rng.normal(hour, 0.5) * 3600) / 5000) ** 2)) for hour in (8, 17))
    travel = 600 + 300 * rush + rng.normal(0, 1, rows)
    return np.column_stack([times, np.maximum.accumulate(times + travel)])


def nanoseconds(run: Callable[[], object]) -> float:
    """The CPU time of a call, once compiled."""
    run()
    begun, calls = time.process_time(), 0
    while time.process_time() - begun < 0.2:
        run()
        calls += 1
    return (time.process_time() - begun) / calls * 1e9


def in_pairs(atfs: list[Rows], out: Rows) -> Rows:
    """The minimum by divide and conquer."""
    if len(atfs) == 1:
        return atfs[0]
    half = len(atfs) // 2
    return out[: minimum(in_pairs(atfs[:half], out), in_pairs(atfs[half:], out), out)].copy()


def main() -> None:
    rng, out = np.random.default_rng(0), np.empty((1_000_000, 2))
    first, second = traffic(rng, 5000), traffic(rng, 5000)
    error = ERROR * travel_range(first)[0]
    rough = out[: approximate(first, error, out)].copy()
    print("ns for each input breakpoint")
    print(f"  compose      {nanoseconds(lambda: compose(first, second, out)) / 10_000:6.1f}")
    print(f"  minimum      {nanoseconds(lambda: minimum(first, second, out)) / 10_000:6.1f}")
    print(f"  approximate  {nanoseconds(lambda: approximate(first, error, out)) / 5000:6.1f}")
    print(f"  tighten      {nanoseconds(lambda: tighten(first, rough.copy(), error)) / 5000:6.1f}")
    for count in (4, 32, 256):
        atfs = [traffic(rng, 1000) for _ in range(count)]
        points, offsets = np.concatenate(atfs), np.arange(count + 1) * 1000
        at_once = nanoseconds(partial(minimum_many, points, offsets, out)) / len(points)
        paired = nanoseconds(partial(in_pairs, atfs, out)) / len(points)
        print(f"  minimum of {count}: {at_once:.0f} at once, {paired:.0f} in pairs")


if __name__ == "__main__":
    main()
