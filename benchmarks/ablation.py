"""What each operator adds to the default search, at equal CPU time.

python benchmarks/ablation.py FILE... --seconds 2 --runs 16

Each run has `strings` and a random half of the other operators, and its twin has the other half.
So every run tells of every operator, and a regression gives each one's effect on the cost, with its
standard error: negative where it pays. One that is not in the default mix gets its weight in
`paper`, or else 5. Problems whose tours rank first need a comparison of their own.
"""

import argparse
from collections.abc import Collection
from dataclasses import replace
from time import process_time

import numpy as np

import tdvrp
from tdvrp.kernels.instance import Instance
from tdvrp.model.packing.instance import pack
from tdvrp.search.budget import Budget
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve
from tdvrp.search.search import Search, compile_search

OPERATORS = ["tails", "swap_star", "segment_swap", "chain", "matching", "mean_cycle"]
ADDED_WEIGHT = 5


class CpuBudget(Budget):
    """Counts this process's CPU time, so that other work on the machine matters little."""

    @property
    def elapsed(self) -> float:
        return process_time() - self.started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--operators", nargs="+", default=OPERATORS)
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--runs", type=int, default=16, help="for each file")
    given = parser.parse_args()
    random, names = np.random.default_rng(0), np.array(given.operators)
    signs, differences = [], []
    for file in given.files:
        instance = pack(tdvrp.read(file))
        for seed in range(given.runs // 2):
            half = random.random(len(names)) < 0.5
            one, other = (
                cost(instance, names[h], names[~h], given.seconds, seed) for h in (half, ~half)
            )
            signs.append(np.where(half, 1.0, -1.0))
            differences.append(100 * np.log(one / other))
    for name, effect, error in zip(
        names, *regress(np.array(signs), np.array(differences)), strict=True
    ):
        print(f"{name}: {effect:+.2f}% ± {error:.2f}%")


def cost(
    instance: Instance, present: Collection[str], absent: Collection[str], seconds: float, seed: int
) -> float:
    """Return the best cost of a search whose default mix has these operators, and lacks those."""
    default, paper = (resolve(Operators, "operators", name) for name in ("default", "paper"))
    mix = {name: entry for name, entry in default.mix.items() if name not in absent}
    for name in map(str, present):
        if not mix.get(name, {}).get("weight"):
            mix[name] = paper.mix.get(name, {"weight": ADDED_WEIGHT})
    options = replace(default, mix=mix)
    compile_search(options)
    search = Search(instance, options, seed)
    for _ in search.run(CpuBudget(seconds, None, process_time())):
        pass
    return search.best.cost


def regress(signs: np.ndarray, differences: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the least-squares effects and their standard errors."""
    inverse = np.linalg.pinv(signs.T @ signs)
    effects = inverse @ signs.T @ differences
    freedom = max(len(signs) - len(effects), 1)
    variance = ((differences - signs @ effects) ** 2).sum() / freedom
    return effects, np.sqrt(variance * np.diag(inverse))


if __name__ == "__main__":
    main()
