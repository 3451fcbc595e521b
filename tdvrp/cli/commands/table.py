"""`tdvrp table`: a sweep's folder as tables and plots."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from tdvrp.cli.config.arguments import parse
from tdvrp.cli.terminal.messages import count, listing
from tdvrp.cli.terminal.table import show_table
from tdvrp.option import option
from tdvrp.warning import warn

if TYPE_CHECKING:
    from tdvrp.analysis.runs import Run

USAGE = """
usage: tdvrp table DIR [key=value ...]

Shows the runs in and below a folder, and writes tables by run, instance, setting and pair of
settings, with plots of convergence and the performance profile.

  tdvrp table sweep best=best_known.csv
"""

_NOT_SHOWN = (
    "folder",
    "error",
    "best_tours",
    "iterations",
    "setting",
    "tdvrp",
    "commit",
    "processor",
    "date",
)


@dataclass
class Options:
    sweep: Path = option("the folder of a sweep")
    best: Path | None = option("a table of best known values: instance, cost, perhaps tours", None)
    out: Path | None = option("the folder for the tables and plots (default: the sweep's)", None)
    formats: tuple[Literal["md", "tex"], ...] = option("md, tex or both: tables besides CSV", ())


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["sweep"])
    from tdvrp.analysis.best_known import read_best_known
    from tdvrp.analysis.export import records, write_table
    from tdvrp.analysis.plots import write_plots, write_profile
    from tdvrp.analysis.runs import read_runs, run_rows
    from tdvrp.analysis.study import Study

    runs = read_runs(options.sweep, read_best_known(options.best) if options.best else {})
    names = _short_names([run.record.instance for run in runs])
    if options.best and (missing := sorted({r.record.instance for r in runs if r.best is None})):
        message = f"{options.best} has no value for {count(len(missing), 'instance')}:"
        warn(f"{message}\n{listing(missing)}")
    folder, study = options.out or options.sweep, Study(runs)
    tables = {"runs": study.runs(), "summary": study.settings()}
    tables |= {"instances": study.instances(), "pairs": study.pairs()}
    written = [folder / f"{name}.{form}" for name in tables for form in ("csv", *options.formats)]
    for path in written:
        write_table(tables[path.stem], path)
    written += write_plots(runs, names, folder)
    if (profile := study.profile()).shape[1] > 1:
        written.append(folder / "profile.png")
        write_profile(profile, written[-1])
    show_table([row | {"instance": names[row["instance"]]} for row in run_rows(runs)], _NOT_SHOWN)
    for name in ("summary", "pairs"):
        if rows := records(tables[name]):
            show_table(rows)
    _tell_what_is_missing(runs, int(tables["summary"].instances.max()), len(names))
    print("Wrote", ", ".join(map(str, written)))
    return 0


def _tell_what_is_missing(runs: Sequence["Run"], shared: int, instances: int) -> None:
    for run in runs:
        if run.record.error:
            print(f"{run.folder} failed: {run.record.error.splitlines()[-1]}")
    if others := Counter(run.record.status for run in runs if run.record.status != "done"):
        print("Not done:", ", ".join(f"{number} {status}" for status, number in others.items()))
    if shared < instances:
        print(f"The means are over the {shared} of {instances} instances that the settings share.")


def _short_names(instances: Sequence[str]) -> dict[str, str]:
    """Each path without the folders that all of them share."""
    paths = {instance: os.path.abspath(instance) for instance in instances}
    shared = os.path.commonpath([os.path.dirname(path) for path in paths.values()])
    return {instance: os.path.relpath(path, shared) for instance, path in paths.items()}
