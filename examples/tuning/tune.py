"""Tunes some numbers of `operators` with Optuna. It needs tdvrp's extra `tuning`.

Each trial is a preset, each round of trials is one sweep, and the winner becomes the preset `best`.
Presets rank as in `tdvrp table`: by items left out, by tours where those come first, then by cost.
"""

import argparse
import subprocess
import sys
from pathlib import Path
from typing import Any

import optuna
import yaml

from tdvrp.analysis import Study, read_study

SPACE = {
    "acceptance.hot": (0.5, 20.0),
    "acceptance.cold": (0.005, 0.5),
    "mix.strings.removed": (4.0, 25.0),
}
"""Each key's range, which is searched on a logarithmic scale."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", help="paths or globs")
    parser.add_argument("--trials", type=int, default=40)
    parser.add_argument("--round", type=int, default=8, help="the trials that run side by side")
    parser.add_argument("--seeds", type=int, default=2)
    parser.add_argument("--iterations", type=int, default=20_000)
    parser.add_argument("--out", type=Path, default=Path("tuning"))
    options = parser.parse_args()
    if options.trials < 1 or options.round < 1:
        parser.error("--trials and --round must be at least 1")
    if (options.out / "runs").exists():
        parser.error(f"{options.out} holds an earlier tuning; give another --out")

    tuner = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
    presets: dict[str, dict[str, float]] = {"default": {}}
    for first in range(0, options.trials, options.round):
        numbers = range(first, min(first + options.round, options.trials))
        trials = {f"trial{number}": tuner.ask() for number in numbers}
        for name, trial in trials.items():
            presets[name] = {key: trial.suggest_float(key, *SPACE[key], log=True) for key in SPACE}
            write_preset(options.out, name, presets[name])
        study = sweep(options, ["default", *trials])
        scores = study.scores(against="operators=default")
        for name, trial in trials.items():
            tuner.tell(trial, scores[f"operators={name}"])
    ranks = study.settings().set_index("setting").mean_rank
    winner = min(presets, key=lambda name: ranks[f"operators={name}"])  # a tie keeps the default
    path = write_preset(options.out, "best", presets[winner])
    print(f"Of {len(presets)} presets, {winner} ranks first. It is in {path}")
    print(f"`tdvrp table {options.out / 'runs'}` compares them all.")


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


def sweep(options: argparse.Namespace, presets: list[str]) -> Study:
    """Solve each instance with each preset and seed. The sweep skips jobs that are done."""
    tdvrp, runs = [sys.executable, "-m", "tdvrp"], options.out / "runs"
    keys = [f"operators={','.join(presets)}", f"seed=range({options.seeds})"]
    keys += [f"iterations={options.iterations}", f"out={runs}"]
    own_presets = ["--config-dir", str(options.out / "conf")]
    subprocess.run([*tdvrp, "solve", "-m", *options.instances, *keys, *own_presets], check=True)
    return read_study(runs, by=["operators"])


if __name__ == "__main__":
    main()
