"""What to tune, on which instances, and for how long."""

import glob
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from tdvrp.conversion import convert
from tdvrp.errors import InputError
from tdvrp.formats.benchmarks.input import naming
from tdvrp.formats.problem_file.parsing.document import MAX_BYTES, content_of
from tdvrp.formats.tables.text import read_bytes

_SET_BY_THE_TUNER = ("instance", "seed", "out", "setting", "operators")


@dataclass(frozen=True)
class Range:
    """The values of one key: numbers from `low` to `high`, or one of `choices`."""

    low: float | None = None
    high: float | None = None
    log: bool = False
    whole: bool = False
    choices: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.choices and self.low is self.high is None:
            return
        if self.choices or self.low is None or self.high is None:
            raise ValueError("expected either low and high, or choices")
        if not -1e300 < self.low < self.high < 1e300 or (self.log and self.low <= 0):
            raise ValueError("expected a low below its high, and with log above 0")

    def suggest(self, trial: Any, key: str) -> Any:
        """Return the value that this trial of Optuna's is to have."""
        if self.low is None or self.high is None:
            return yaml.safe_load(trial.suggest_categorical(key, self.choices))
        if self.whole:
            return trial.suggest_int(key, round(self.low), round(self.high), log=self.log)
        return float(f"{trial.suggest_float(key, self.low, self.high, log=self.log):.4g}")


@dataclass(frozen=True)
class TuningTask:
    """`space` has keys of `operators` by their dotted names, and `fixed` any others of a run."""

    space: Mapping[str, Range]
    instances: Sequence[str] = ()
    held_out: Sequence[str] = ()
    fixed: Mapping[str, str] = field(default_factory=lambda: {"iterations": "20000"})
    base: str = "default"
    trials: int = 40
    round: int = 8
    seeds: int = 2
    stop_early: bool = True

    def __post_init__(self) -> None:
        if not self.space:
            raise ValueError("space has no key")
        for key in ("trials", "round", "seeds"):
            if not 1 <= getattr(self, key) <= 100_000:
                raise ValueError(f"{key} must be from 1 to 100,000")
        for key, value in self.fixed.items():
            if key in _SET_BY_THE_TUNER or key.removeprefix("operators.") in self.space:
                raise ValueError(f"fixed: {key} is set by the tuner")
            if "," in value and not value.startswith("["):
                raise ValueError(f"fixed: {key} takes one value")

    def with_files(self, folder: Path = Path()) -> "TuningTask":
        """Return the task with the files that its paths and globs stand for, seen from `folder`."""
        instances, held_out = _files(self.instances, folder), _files(self.held_out, folder)
        if shared := set(map(os.path.realpath, instances)) & set(map(os.path.realpath, held_out)):
            raise InputError(f"{min(shared)} is both tuned on and held out")
        return replace(self, instances=instances, held_out=held_out)


def read_task(path: Path) -> TuningTask:
    """Return the task in a YAML file. Its instances are relative to that file."""
    content = content_of(read_bytes(path, MAX_BYTES), str(path))
    with naming(path):
        return convert(TuningTask, content, source="text").with_files(path.parent)


def _files(patterns: Sequence[str], folder: Path) -> list[str]:
    files: list[str] = []
    for pattern in patterns:
        names = [pattern] if (folder / pattern).exists() else []
        names = names or sorted(glob.glob(pattern, root_dir=folder, recursive=True))
        if not (found := [folder / name for name in names if (folder / name).is_file()]):
            raise InputError(f"{pattern}: no file matches")
        files += map(os.path.normpath, found)
    return list(dict.fromkeys(files))
