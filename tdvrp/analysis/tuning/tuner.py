"""Lets Optuna choose values, tries them in sweeps, and judges the winner on other instances.

Each trial is a preset of `operators`, named after its values. The sampler is seeded and a sweep
skips the jobs that are done, so running a task again replays it up to where it stopped.
"""

import hashlib
import math
import random
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from tdvrp.analysis.runs import read_runs
from tdvrp.analysis.study import Study
from tdvrp.analysis.tuning.task import TuningTask
from tdvrp.errors import InputError
from tdvrp.files import write_text

SIGNIFICANT = 0.05
_SCREENING_SHARE = 1 / 3


class Tuner:
    """Tunes in one folder. `sweep` runs `tdvrp solve -m` with the arguments that it is given."""

    def __init__(self, task: TuningTask, folder: Path, sweep: Callable[[list[str]], None]) -> None:
        self.task, self.folder, self._sweep = task, folder, sweep
        self.presets: dict[str, dict[str, Any]] = {task.base: {}}
        self.trials: list[dict[str, Any]] = []

    def tune(self) -> str:
        """Run all trials, write the winner as the preset `best`, and return its own name.

        It is the one that `tdvrp table` ranks first, of those that ran on all instances.
        """
        try:
            import optuna
        except ImportError:
            raise InputError("tuning needs Optuna: install tdvrp with its extra 'tuning'") from None
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        task, finishers = self.task, [self.task.base]
        sampler = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0))
        for first in range(0, task.trials, task.round):
            asked = [sampler.ask() for _ in range(min(task.round, task.trials - first))]
            names = [self._preset_for(trial) for trial in asked]
            early, kept = self._screen(list(dict.fromkeys(names)))
            scores = self._scores(kept, task.instances, range(task.seeds))
            for trial, name in zip(asked, names, strict=True):
                if name in scores:
                    sampler.tell(trial, scores[name])
                else:
                    trial.report(early[name], 0)
                    sampler.tell(trial, state=optuna.trial.TrialState.PRUNED)
                figures = {"early_score": early.get(name), "score": scores.get(name)}
                self.trials.append({"preset": name, **self.presets[name], **figures})
            finishers += kept
        study = self._study("runs", finishers, task.instances, range(task.seeds))
        ranks = study.settings().set_index("setting").mean_rank
        winner = min(finishers, key=lambda name: ranks[_label(name)])  # a tie keeps the base
        self._write_preset("best", self.presets[winner])
        return winner

    def verdict(self, winner: str) -> str:
        """Run the winner and the base with new seeds on the held-out instances, and say who won."""
        task = self.task
        if winner == task.base:
            return f"No trial ranks before {task.base}."
        instances, seeds = task.held_out or task.instances, range(task.seeds, 2 * task.seeds)
        self._run("held-out", [task.base, winner], instances, seeds)
        study = self._study("held-out", [task.base, winner], instances, seeds)
        pair = study.pairs().iloc[0]
        is_first = pair.setting == _label(winner)
        wins, losses = (pair.wins, pair.losses) if is_first else (pair.losses, pair.wins)
        score = study.scores(against=_label(task.base))[_label(winner)]
        place = "held-out instances" if task.held_out else "instances that it was tuned on"
        text = f"With new seeds on the {place}, it wins {wins}, ties {pair.ties} and loses {losses}"
        text += "." if math.isnan(pair.cost_percent) else f", at {score:+.2%} in cost."
        if pair.p >= SIGNIFICANT:
            return f"{text} That may be chance (p = {pair.p:.2g}); more instances would tell."
        side = "better" if wins > losses else "worse"
        return f"{text} It is {side} than {task.base} (p = {pair.p:.2g})."

    def _screen(self, names: list[str]) -> tuple[dict[str, float], list[str]]:
        """Try the presets on a part of the runs. Return those scores, and the presets that go on.

        Those are the better half, and all that beat the base.
        """
        task, instances = self.task, list(self.task.instances)
        if not task.stop_early or len(instances) * task.seeds < 2:
            return {}, names
        random.Random(0).shuffle(instances)
        some = instances[: math.ceil(_SCREENING_SHARE * len(instances))]
        scores = self._scores(names, some, range(1 if len(instances) == 1 else task.seeds))
        middle = sorted(scores.values())[(len(scores) - 1) // 2]
        return scores, [name for name in names if scores[name] <= max(middle, 0.0)]

    def _scores(self, names: list[str], instances: Sequence[str], seeds: range) -> dict[str, float]:
        self._run("runs", presets := [self.task.base, *names], instances, seeds)
        scores = self._study("runs", presets, instances, seeds).scores(_label(self.task.base))
        return {name: float(scores[_label(name)]) for name in names}

    def _run(self, kind: str, names: Sequence[str], instances: Sequence[str], seeds: range) -> None:
        keys = [f"operators={','.join(names)}", f"seed=range({seeds.start},{seeds.stop})"]
        keys += [f"{key}={value}" for key, value in self.task.fixed.items()]
        folders = [f"out={self._folder(kind)}", "--config-dir", str(self.folder / "conf")]
        self._sweep([*instances, *keys, *folders])

    def _study(
        self, kind: str, names: Sequence[str], instances: Sequence[str], seeds: range
    ) -> Study:
        """Return just these runs: the folder may hold more, from before the task was changed."""
        labels = set(map(_label, names))
        runs = read_runs(self._folder(kind), {}, by=["operators"])
        runs = [run for run in runs if run.label in labels and run.record.seed in seeds]
        return Study([run for run in runs if run.record.instance in instances])

    def _folder(self, kind: str) -> Path:
        return self.folder / kind / _digest(self.task.fixed)

    def _preset_for(self, trial: Any) -> str:
        values = {key: each.suggest(trial, key) for key, each in self.task.space.items()}
        name = f"trial-{_digest({self.task.base: None} | values)}"
        self.presets[name] = values
        self._write_preset(name, values)
        return name

    def _write_preset(self, name: str, values: Mapping[str, Any]) -> None:
        preset: dict[str, Any] = {"defaults": [self.task.base, "_self_"]}
        for key, value in values.items():
            *sections, last = key.removeprefix("operators.").split(".")
            node = preset
            for section in sections:
                node = node.setdefault(section, {})
            node[last] = value
        path = self.folder / "conf" / "operators" / f"{name}.yaml"
        write_text(path, yaml.safe_dump(preset, sort_keys=False))


def _label(preset: str) -> str:
    return f"operators={preset}"


def _digest(values: Mapping[str, Any]) -> str:
    return hashlib.sha256(ascii(sorted(values.items())).encode()).hexdigest()[:8]
