"""The runs under a folder, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from tdvrp.cli.run.record import FILE, Record, read_record
from tdvrp.cli.sweep.best_known import Best, look_up
from tdvrp.errors import InputError


@dataclass(frozen=True)
class Run:
    """`setting` holds the overrides in which the runs differ, other than instance and seed."""

    folder: Path
    record: Record
    setting: dict[str, str]
    best: Best | None

    @property
    def label(self) -> str:
        return " ".join(f"{key}={text}" for key, text in self.setting.items() if text) or "default"

    @property
    def gap(self) -> float | None:
        """In percent. A plan that leaves items out has none: its cost is not comparable."""
        if self.best is None or self.record.cost is None or self.record.unserved:
            return None
        return self.best.gap(self.record.cost)


def read_runs(folder: Path, known: dict[tuple[str, ...], Best]) -> list[Run]:
    records = {path.parent: read_record(path.parent) for path in sorted(folder.rglob(FILE))}
    if not records:
        raise InputError(f"{folder}: there is no {FILE} in it or below; give a sweep's folder")
    overrides = [record.overrides for record in records.values()]
    keys = sorted({key for each in overrides for key in each})
    varied = [key for key in keys if len({each.get(key) for each in overrides}) > 1]
    runs = [
        Run(
            place.relative_to(folder),
            record,
            {key: record.overrides.get(key, "") for key in varied},
            look_up(known, record.instance),
        )
        for place, record in records.items()
    ]
    return sorted(runs, key=lambda run: (run.record.instance, run.label, run.record.seed))


def run_rows(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """One row for each run."""
    return [
        {
            "instance": run.record.instance,
            **{
                f"{key}=" if key == "iterations" else key: text for key, text in run.setting.items()
            },
            "seed": run.record.seed,
            "status": run.record.status,
            "cost": run.record.cost,
            "tours": run.record.tours,
            "unserved": run.record.unserved,
            "best_cost": run.best and run.best.cost,
            "best_tours": run.best and run.best.tours,
            "gap_percent": run.gap,
            "seconds": round(run.record.seconds, 2),
            "iterations": run.record.iterations,
            "folder": run.folder.as_posix(),
            "error": run.record.error,
        }
        for run in runs
    ]


def setting_rows(runs: Sequence[Run]) -> list[dict[str, Any]]:
    """One row for each setting, with means over its runs that are done."""
    rows = []
    for label in sorted({run.label for run in runs}):
        own = [run for run in runs if run.label == label]
        done = [run for run in own if run.record.status == "done"]
        rows.append(
            {
                "setting": label,
                "runs": len(own),
                "done": len(done),
                "mean_cost": _mean([run.record.cost for run in done]),
                "mean_tours": _mean([run.record.tours for run in done]),
                "mean_unserved": _mean([run.record.unserved for run in done]),
                "gaps": sum(run.gap is not None for run in done) or None,
                "mean_gap_percent": _mean([run.gap for run in done]),
            }
        )
    return rows


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
