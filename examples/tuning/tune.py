"""Tunes some numbers of `operators` with Optuna. It needs tdvrp's extra `tuning`.

Each trial is a preset, each round of trials is one sweep, and the winner becomes the preset `best`.
"""

import argparse
import csv
import subprocess
import sys
from pathlib import Path
from statistics import fmean
from typing import Any

import optuna
import yaml

SPACE = {
    "acceptance.hot": (0.5, 20.0),
    "acceptance.cold": (0.005, 0.5),
    "mix.strings.removed": (4.0, 25.0),
}
"""Each key's range, which is searched on a logarithmic scale."""

Results = dict[tuple[str, str], tuple[int, float]]
"""The items left out and the cost, by instance and seed."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="paths or globs")
    parser.add_argument("--trials", type=int, default=40)
    parser.add_argument("--round", type=int, default=8, help="the trials that run side by side")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--iterations", type=int, default=20_000)
    parser.add_argument("--out", type=Path, default=Path("tuning"))
    options = parser.parse_args()
    if (options.out / "runs").exists():
        parser.error(f"{options.out} holds an earlier tuning; give another --out")

    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
    for first in range(0, options.trials, options.round):
        trials = [study.ask() for _ in range(min(options.round, options.trials - first))]
        for trial in trials:
            values = {key: trial.suggest_float(key, *ends, log=True) for key, ends in SPACE.items()}
            write_preset(options.out, f"trial{trial.number}", values)
        results = sweep(options, ["default", *(f"trial{trial.number}" for trial in trials)])
        for trial in trials:
            study.tell(trial, score(results[f"trial{trial.number}"], results["default"]))
    path = write_preset(options.out, "best", study.best_params)
    print(f"The best trial scores {study.best_value:.4f}, and the default 1. It is in {path}")


def write_preset(folder: Path, name: str, values: dict[str, float]) -> Path:
    preset: dict[str, Any] = {"defaults": ["default"]}
    for key, value in values.items():
        *sections, last = key.split(".")
        node = preset
        for section in sections:
            node = node.setdefault(section, {})
        node[last] = round(value, 4)
    path = folder / "conf" / "operators" / f"{name}.yaml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(yaml.safe_dump(preset, sort_keys=False))
    return path


def sweep(options: argparse.Namespace, presets: list[str]) -> dict[str, Results]:
    """Solve each instance with each preset and seed. The sweep skips jobs that are done."""
    tdvrp, runs = [sys.executable, "-m", "tdvrp"], options.out / "runs"
    keys = [f"operators={','.join(presets)}", f"seed=range({options.seeds})"]
    keys += [f"iterations={options.iterations}", f"out={runs}"]
    own_presets = ["--config-dir", str(options.out / "conf")]
    subprocess.run([*tdvrp, "solve", "-m", *options.instances, *keys, *own_presets], check=True)
    subprocess.run([*tdvrp, "table", runs], check=True, stdout=subprocess.DEVNULL)
    results: dict[str, Results] = {}
    with open(runs / "runs.csv", newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            outcome = int(row["unserved"]), float(row["cost"])
            results.setdefault(row["operators"], {})[row["instance"], row["seed"]] = outcome
    return results


def score(trial: Results, default: Results) -> float:
    """The mean ratio of the costs. Each further item that is left out adds 1."""
    return fmean(
        trial[run][1] / cost + max(0, trial[run][0] - unserved)
        for run, (unserved, cost) in default.items()
    )


if __name__ == "__main__":
    main()
