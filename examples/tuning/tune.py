"""Tunes from Python: the space in `space.yaml`, on the instances given. It needs Optuna.

`tdvrp tune` does the same from the command line.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from tdvrp.analysis.tuning.task import read_task
from tdvrp.cli.commands.tune import tune


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="paths or globs")
    parser.add_argument("--trials", type=int, default=40)
    parser.add_argument("--round", type=int, default=8, help="the trials that run side by side")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--iterations", default="20000")
    parser.add_argument("--out", type=Path, default=Path("tuning"))
    keys = vars(parser.parse_args())
    folder, fixed = keys.pop("out"), {"iterations": keys.pop("iterations")}
    task = replace(read_task(Path(__file__).with_name("space.yaml")), fixed=fixed, **keys)
    return tune(task.with_files(), folder)


if __name__ == "__main__":
    raise SystemExit(main())
