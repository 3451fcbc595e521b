"""What each operator adds at equal time: the default mix against one without it, or with it.

python benchmarks/ablation.py FILE... --seconds 2 --seeds 3

Prints the cost with the operator relative to the cost without: negative where it pays.
"""

import argparse
from statistics import mean, stdev

import tdvrp
from tdvrp.model.packing.instance import pack
from tdvrp.operators.catalogue import built_in, names
from tdvrp.search.config.options import Operators
from tdvrp.search.config.presets import resolve

ADDED_WEIGHT = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+")
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    default = dict(resolve(Operators, "operators", "default").mix)
    for file in given.files:
        problem = tdvrp.read(file)
        instance, usual = pack(problem), costs(problem, default, given)
        print(f"{file}: {mean(usual):.1f} ± {100 * stdev(usual) / mean(usual):.2f}% between seeds")
        for name in names():
            if not getattr(built_in(name), "applies", lambda _: True)(instance):
                continue
            changed = default | {name: {"weight": 0 if name in default else ADDED_WEIGHT}}
            ratio = mean(usual) / mean(costs(problem, changed, given))
            print(f"  {name}: {100 * ((ratio if name in default else 1 / ratio) - 1):+.2f}%")


def costs(problem: tdvrp.Problem, mix: dict, given: argparse.Namespace) -> list[float]:
    return [
        tdvrp.solve(
            problem, time_limit=given.seconds, workers=1, seed=seed, operators={"mix": mix}
        ).plan.cost
        for seed in range(given.seeds)
    ]


if __name__ == "__main__":
    main()
