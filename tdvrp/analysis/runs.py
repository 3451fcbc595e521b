"""Reads the runs under a folder, and finds out which of them share a setting.

A setting is a resolved config without its instance and seed, together with the code that ran it.
It is named by the overrides that vary among the runs. Where two settings would get the same name,
as after a preset was edited, the values in which they differ are added.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tdvrp.analysis.best_known import Best, look_up
from tdvrp.errors import InputError
from tdvrp.solver.record import FILE, RunRecord, read_record
from tdvrp.warning import warn

_Setting = tuple[tuple[str, str], ...]
_CHANGE_THE_PROBLEM = ("assume.", "initial", "lock_until", "keep_vehicles", "rounding", "map")


@dataclass(frozen=True)
class Run:
    """`setting` holds the values in which the runs differ, and `label` names the setting."""

    folder: Path
    record: RunRecord
    setting: dict[str, str]
    best: Best | None
    label: str = "default"

    @property
    def gap(self) -> float | None:
        """In percent, of the cost alone. A plan that leaves required items out has none."""
        if self.best is None or self.record.cost is None or self.record.lacking:
            return None
        return self.best.gap(self.record.cost)

    @property
    def extra_tours(self) -> int | None:
        """The tours beyond those of the best known plan, where tours rank before cost."""
        if not self.record.tours_first or self.record.tours is None:
            return None
        return self.record.tours - self.best.tours if self.best and self.best.tours else None

    @property
    def comparable_gap(self) -> float | None:
        """The gap, unless tours rank first and differ from those of the best known plan."""
        return None if self.extra_tours else self.gap


def read_runs(folder: Path, known: dict[tuple[str, ...], Best]) -> list[Run]:
    """Every run in and below `folder`, by instance, setting and seed."""
    records = {path.parent: read_record(path.parent) for path in sorted(folder.rglob(FILE))}
    if not records:
        raise InputError(f"{folder}: there is no {FILE} in it or below; give a sweep's folder")
    _warn_of_changed_problems(records.values())
    varied = _varied([record.overrides for record in records.values()])
    given = {place: _values(record.overrides, varied) for place, record in records.items()}
    names: dict[_Setting, dict[str, str]] = {}
    for place, record in records.items():
        name = names.get(_setting(record), given[place])  # keeps what all its runs agree on
        names[_setting(record)] = {
            key: text for key, text in name.items() if text == given[place][key]
        }
    further = _telling_apart(names)
    runs = []
    for place, record in records.items():
        setting = _setting(record)
        label = _label(names[setting] | further[setting])
        best = look_up(known, record.instance)
        values = given[place] | further[setting]
        runs.append(Run(place.relative_to(folder), record, values, best, label))
    return sorted(runs, key=lambda run: (run.record.instance, run.label, run.record.seed))


def run_rows(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """One row for each run, with a column for each key that varies."""
    keys = dict.fromkeys(key for run in runs for key in run.setting)
    facts = [_facts(run) for run in runs]
    return [
        {"instance": run.record.instance}
        | {f"{key}=" if key in own else key: run.setting.get(key, "") for key in keys}
        | own
        for run, own in zip(runs, facts, strict=True)
    ]


def _facts(run: Run) -> dict[str, Any]:
    record = run.record
    return {
        "seed": record.seed,
        "status": record.status,
        "cost": record.cost,
        "tours": record.tours,
        "unserved": record.unserved,
        "best_cost": run.best and run.best.cost,
        "best_tours": run.best and run.best.tours,
        "gap_percent": run.comparable_gap,
        "seconds": round(record.seconds, 2),
        "iterations": record.iterations,
        "folder": run.folder.as_posix(),
        "error": record.error,
        "extra_tours": run.extra_tours,
        "setting": run.label,
        **{key: record.environment.get(key) for key in ("tdvrp", "commit", "processor", "date")},
    }


def _warn_of_changed_problems(records: Iterable[RunRecord]) -> None:
    """A file that was edited between two runs keeps its name, but their costs do not compare."""
    problems = defaultdict(set)
    for record in records:
        if record.fingerprint and record.setting:
            changes = [pair for pair in _setting(record) if pair[0].startswith(_CHANGE_THE_PROBLEM)]
            problems[record.instance, *changes].add(record.fingerprint)
    if changed := sorted({str(key[0]) for key, each in problems.items() if len(each) > 1}):
        message = "these problems have changed between their runs, whose costs may not compare"
        warn(f"{message}: {', '.join(changed)}")


def _setting(record: RunRecord) -> _Setting:
    """The records of the first release have only their overrides."""
    return tuple(sorted((record.setting or record.overrides).items()))


def _telling_apart(names: dict[_Setting, dict[str, str]]) -> dict[_Setting, dict[str, str]]:
    """For each setting, the values in which it differs from others of the same name."""
    namesakes = defaultdict(list)
    for setting, name in names.items():
        namesakes[_label(name)].append(setting)
    further: dict[_Setting, dict[str, str]] = {}
    for settings in namesakes.values():
        coded = [dict(each) for each in settings if "code" in dict(each)]
        keys = _varied(coded) if len(coded) == len(settings) else ["code", *_varied(coded)]
        keys = keys if len(settings) > 1 else []
        further |= {setting: _values(dict(setting), keys) for setting in settings}
    return further


def _varied(mappings: Sequence[Mapping[str, str]]) -> list[str]:
    keys = sorted({key for each in mappings for key in each})
    return [key for key in keys if len({each.get(key) for each in mappings}) > 1]


def _values(mapping: Mapping[str, str], keys: Sequence[str]) -> dict[str, str]:
    return {key: mapping.get(key, "") for key in keys}


def _label(values: Mapping[str, str]) -> str:
    return " ".join(f"{key}={text}" for key, text in values.items() if text) or "default"
