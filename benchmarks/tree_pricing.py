"""Exact prices through the tour trees against the default's estimate, at equal CPU time.

    python benchmarks/tree_pricing.py FILE... --seconds 3 --seeds 3

For each file and preset, it prints the microseconds of an iteration and the mean cost under both.
"""

import argparse
from dataclasses import replace
from statistics import fmean
from time import process_time

from ablation import CpuBudget

import tdvrp
from tdvrp.kernels.instance import Instance
from tdvrp.model.packing.instance import pack
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.search import Search, compile_search


def run(instance: Instance, options: Operators, seed: int, seconds: float) -> tuple[float, float]:
    """Return the microseconds of an iteration, and the cost of the best plan."""
    search, budget = Search(instance, options, seed), CpuBudget(seconds, None, process_time())
    for _ in search.run(budget):
        pass
    return 1e6 * budget.elapsed / max(search.walk.work, 1), search.best.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+")
    parser.add_argument("--operators", nargs="+", default=["default", "bonntour"])
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    for file in given.files:
        instance = pack(tdvrp.read(file))
        for name in given.operators:
            preset, cells = resolve(Operators, "operators", name), []
            for pricing in ("estimate", "tree"):
                options = replace(preset, insertion=replace(preset.insertion, pricing=pricing))
                compile_search(options)
                runs = [run(instance, options, seed, given.seconds) for seed in range(given.seeds)]
                pace, cost = map(fmean, zip(*runs, strict=True))
                cells.append(f"{pricing} {pace:.1f} µs, cost {cost:.1f}")
            print(f"{file}, {name}: {'; '.join(cells)}", flush=True)


if __name__ == "__main__":
    main()
