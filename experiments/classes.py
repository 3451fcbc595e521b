"""Table 1: the gaps to the best known plans on four public sets, by class of size."""

import re
from collections.abc import Sequence
from pathlib import Path
from statistics import fmean

from tdvrp.analysis.runs import StudyRun
from tdvrp.errors import InputError
from tdvrp.hints import require_known

from .output import Row, Table, paper, percent
from .setup import Setup, only

_FILES = {"x": "X-n*.vrp", "gh": "*.txt", "lilim": "*.txt", "dabia": "*_*.json"}
_TOURS_FIRST = ("gh", "lilim")
_SHORT = 2  # instances of each class


def study(setup: Setup) -> Table:
    for name in setup.sets:
        require_known(name, _FILES, "sets")
    classes = [
        (each, _instances(setup, each)) for each in paper("classes") if each["set"] in setup.sets
    ]
    instances = [path for _, paths in classes for path in paths]
    if not instances:
        raise InputError(f"data={setup.data}: it has no instances in {', '.join(setup.sets)}")
    config = "timed" if setup.seconds else f"efforts_{setup.form}"
    runs = setup.sweep(config, instances, setup.best_known())
    rows = [
        _row(setup, theirs, [run for run in runs if Path(run.record.instance) in paths])
        for theirs, paths in classes
        if paths
    ]
    modes = zip(_efforts(setup), ("default", "high"), strict=False)
    panels = {
        f"gap, %: our run {own}, the paper's {mode}": [f"{own}_gap", f"paper_{mode}_gap"]
        for own, mode in modes
    }
    return Table(rows, ["set", "size"], panels)


def _efforts(setup: Setup) -> Sequence[str]:
    """A run with a time limit is held against the paper's default mode."""
    return ("timed",) if setup.seconds else setup.efforts


def size_of(path: Path) -> int:
    """The nominal number of customers or tasks, from the name that a file has in its set."""
    if match := re.match(r"X-n(\d+)", path.name):
        return int(match[1]) - 1
    numbers = path.stem.split("_")
    if path.suffix == ".json":
        return int(numbers[1])
    return 100 * int(numbers[1]) if len(numbers) == 3 else 100


def _instances(setup: Setup, theirs: Row) -> list[Path]:
    paths = sorted((setup.data / theirs["set"]).glob(_FILES[theirs["set"]]))
    paths = [path for path in paths if theirs["smallest"] <= size_of(path) <= theirs["largest"]]
    if setup.form == "full" or len(paths) <= _SHORT:
        return paths
    return [paths[(2 * k + 1) * len(paths) // (2 * _SHORT)] for k in range(_SHORT)]


def _row(setup: Setup, theirs: Row, runs: Sequence[StudyRun]) -> Row:
    """A `gap` is in the set's first objective, and compares sums, as the paper's does."""
    objective = "tours" if theirs["set"] in _TOURS_FIRST else "cost"
    size = "-".join(map(str, sorted({theirs["smallest"], theirs["largest"]})))
    row: Row = {"set": theirs["set"], "size": size, "objective": objective}
    row["instances"] = len({run.record.instance for run in runs})
    for effort in _efforts(setup):
        own = only(runs, "workers", "2") if setup.seconds else only(runs, "effort", effort)
        row[f"{effort}_gap"] = _gap(own, objective)
        row[f"{effort}_distance_gap"] = _gap(own, "cost") if objective == "tours" else None
        row[f"{effort}_incomplete"] = sum(bool(run.record.unserved) for run in own)
        row[f"{effort}_seconds"] = round(fmean(run.record.seconds for run in own), 1)
    for mode in ("default", "high"):
        row[f"paper_{mode}_gap"] = percent(
            theirs[f"{mode}_{objective}"], theirs[f"best_{objective}"]
        )
        row[f"paper_{mode}_seconds"] = theirs[f"{mode}_seconds"]
    return row


def _gap(runs: Sequence[StudyRun], measure: str) -> float | None:
    """Over the complete plans whose best value is known."""
    known = [run for run in runs if run.gap is not None and getattr(run.best, measure)]
    reached = sum(getattr(run.record, measure) for run in known)
    return percent(reached, sum(getattr(run.best, measure) for run in known))
