"""Reads the runs under a folder, each with its setting, its problem and its best known value.

Only runs of the same problem compare. A run under assumptions counts as its plan does on the real
problem. Runs of one file whose problems still differ, as after an edit, are kept apart.
"""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tdvrp.analysis.best_known import Best, shipped_best
from tdvrp.analysis.cost_tables import PathEnd, look_up
from tdvrp.analysis.settings import label_of, settings_of, values_of, varied_keys
from tdvrp.errors import InputError
from tdvrp.model.objective import Rank
from tdvrp.model.travel.matrices import Floats
from tdvrp.solver.record import FILE, HISTORY, RunRecord, read_record_apart
from tdvrp.warning import warn

_CHANGE_THE_PROBLEM = (
    "assume",
    "problem.",
    "lock_until",
    "keep_vehicles",
    "change_cost",
    "operators.rules",
)
_CHOOSE_THE_PROBLEM = ("rounding", "map")
_UNCHANGED = ("", "real", "default", "0", "0.0", "{}", "false")


@dataclass(frozen=True)
class StudyRun:
    """One result in a study.

    `label` names its setting, and `setting` holds the values in which the runs differ. `problem`
    is its instance, with what tells it from other problems of that file. `history` has a row for
    each state of the search, with the columns of `record.HISTORY`.
    """

    folder: Path
    record: RunRecord
    setting: dict[str, str]
    label: str
    problem: str
    best: Best | None = None
    history: Floats = field(default_factory=lambda: np.empty((0, len(HISTORY))), compare=False)

    @property
    def cost(self) -> float | None:
        """What its plan costs on the real problem."""
        return self.record.judged.cost if self.record.judged else self.record.cost

    @property
    def broken_rules(self) -> int:
        """How many rules of the real problem its plan breaks."""
        return self.record.judged.broken_rules if self.record.judged else 0

    @property
    def is_complete(self) -> bool:
        """Whether its plan keeps all rules and serves all required items."""
        return not (self.broken_rules or self.record.lacking)

    @property
    def rank(self) -> Rank:
        """Its plan's rank, in which a broken rule weighs more than any item that is left out."""
        record = self.record
        shortfall = (min(self.broken_rules, 1), *(record.shortfall or [record.lacking]))
        return Rank.of(shortfall, record.tours or 0, self.cost or 0.0, record.tours_first)

    @property
    def gap(self) -> float | None:
        """The gap in percent, of the cost alone. Only a complete plan has one."""
        if self.best is None or self.cost is None or not self.is_complete:
            return None
        return self.best.gap(self.cost)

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


def read_records(folder: Path) -> tuple[Sequence[Path], Sequence[RunRecord], Sequence[Floats]]:
    """Return the folder, the record and the history of every run in and below `folder`."""
    places = sorted(Path(place) for place, _, names in os.walk(folder) if FILE in names)
    if not places:
        raise InputError(f"{folder}: there is no {FILE} in it or below; give a sweep's folder")
    records, histories = zip(*map(read_record_apart, places), strict=True)
    return places, records, histories


def read_runs(
    folder: Path, known: Mapping[PathEnd, Best], by: Sequence[str] = ()
) -> list[StudyRun]:
    """Return every run in and below `folder`. A `known` value replaces the shipped one."""
    places, records, histories = read_records(folder)
    given = cache(lambda instance: look_up(known, instance))
    runs, settings = [], settings_of(records, by)
    for place, record, history, setting in zip(places, records, histories, settings, strict=True):
        where = place.relative_to(folder)
        run = StudyRun(where, record, setting.values, setting.label, record.instance)
        if not _changes(record, _CHANGE_THE_PROBLEM):
            best = given(record.instance) or shipped_best(fingerprint_of(record), record.instance)
            run = replace(run, best=best)
        runs.append(run if record.judged else replace(run, history=history))
    return in_order(_kept_apart(runs))


def in_order(runs: Sequence[StudyRun]) -> list[StudyRun]:
    """Return the runs by problem, setting and seed."""
    return sorted(runs, key=lambda run: (run.problem, run.label, run.record.seed))


def fingerprint_of(record: RunRecord) -> str:
    """Return the fingerprint of the problem on which a run counts."""
    return record.judged.fingerprint if record.judged else record.fingerprint


def _changes(record: RunRecord, prefixes: tuple[str, ...]) -> dict[str, str]:
    """Return those of these keys by which a run has changed its problem, and is not judged."""
    values = (record.setting or record.overrides).items()
    changes = {key: text for key, text in values if key.startswith(prefixes)}
    judged = ("assume",) if record.judged else ()
    return {
        k: text
        for k, text in changes.items()
        if text not in _UNCHANGED and not k.startswith(judged)
    }


def _kept_apart(runs: Sequence[StudyRun]) -> list[StudyRun]:
    """Return the runs with a name of its own for each problem of a file that has several."""
    files: dict[str, dict[tuple[str, ...], list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, run in enumerate(runs):
        if run.record.status == "done":
            rules = label_of(_changes(run.record, ("operators.rules",)))
            files[run.problem][fingerprint_of(run.record), rules].append(index)
    mixed = {instance: problems for instance, problems in files.items() if len(problems) > 1}
    apart = list(runs)
    for instance, problems in mixed.items():
        records = [runs[indices[0]].record for indices in problems.values()]
        changes = [_changes(each, _CHANGE_THE_PROBLEM + _CHOOSE_THE_PROBLEM) for each in records]
        names = [label_of(values_of(each, varied_keys(changes))) for each in changes]
        for ((digest, _), indices), name in zip(problems.items(), names, strict=True):
            name = name if names.count(name) == 1 else f"{name}, problem {digest[:8]}"
            for index in indices:  # a value that is known by the file's name fits at most one
                best = shipped_best(digest, "") if runs[index].best else None
                apart[index] = replace(runs[index], problem=f"{instance} ({name})", best=best)
    if mixed:
        warn(
            "the runs of these files solved different problems, and are not compared with each "
            f"other: {', '.join(sorted(mixed))}"
        )
    return apart


def run_rows(runs: Sequence[StudyRun]) -> list[dict[str, Any]]:
    """Return one row for each run, with a column for each key that varies."""
    keys = dict.fromkeys(key for run in runs for key in run.setting)
    judged = any(run.record.judged for run in runs)
    facts = [_facts(run) | (_judgement(run) if judged else {}) for run in runs]
    return [
        {"instance": run.problem}
        | {f"{key}=" if key in own else key: run.setting.get(key, "") for key in keys}
        | own
        for run, own in zip(runs, facts, strict=True)
    ]


def _facts(run: StudyRun) -> dict[str, Any]:
    record = run.record
    return {
        "seed": record.seed,
        "status": record.status,
        "cost": run.cost,
        "tours": record.tours,
        "unserved": record.unserved,
        "best_known_cost": run.best and run.best.cost,
        "best_known_tours": run.best and run.best.tours,
        "gap_percent": run.comparable_gap,
        "seconds": round(record.seconds, 2),
        "iterations": record.iterations,
        "folder": run.folder.as_posix(),
        "error": record.error,
        "extra_tours": run.extra_tours,
        "setting": run.label,
        **{key: record.environment.get(key) for key in ("tdvrp", "commit", "processor", "date")},
        "best_known_source": run.best and run.best.source,
    }


def _judgement(run: StudyRun) -> dict[str, Any]:
    judged = run.record.judged
    return {
        "claimed_cost": judged and run.record.cost,
        "broken_rules": run.broken_rules,
        "late_stops": judged and judged.late_stops,
    }
