"""`tdvrp table`: a sweep's folder as tables and plots."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tdvrp.cli.config.arguments import option, parse
from tdvrp.cli.terminal.messages import count, listing
from tdvrp.cli.terminal.table import show_table
from tdvrp.errors import InputWarning

USAGE = """
usage: tdvrp table DIR [key=value ...]

Shows the runs in and below a folder, and writes runs.csv, summary.csv and convergence.png.

  tdvrp table sweep best=best_known.csv
"""

_NOT_SHOWN = ("folder", "error", "best_tours", "iterations")


@dataclass
class Options:
    sweep: Path = option("the folder of a sweep")
    best: Path | None = option("a table of best known values: instance, cost, perhaps tours", None)
    out: Path | None = option("the folder for the tables and plots (default: the sweep's)", None)


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["sweep"])
    from tdvrp.cli.sweep.best_known import read_best_known
    from tdvrp.cli.sweep.comparison import read_runs, run_rows, setting_rows
    from tdvrp.cli.sweep.convergence import write_plots
    from tdvrp.report.tables import write_csv

    runs = read_runs(options.sweep, read_best_known(options.best) if options.best else {})
    names = _short_names([run.record.instance for run in runs])
    if options.best and (missing := sorted({r.record.instance for r in runs if r.best is None})):
        message = f"{options.best} has no value for {count(len(missing), 'instance')}:"
        warnings.warn(f"{message}\n{listing(missing)}", InputWarning, stacklevel=1)
    folder = options.out or options.sweep
    tables = {folder / "runs.csv": run_rows(runs), folder / "summary.csv": setting_rows(runs)}
    for path, rows in tables.items():
        write_csv(path, list(rows[0]), [list(row.values()) for row in rows])
    plots = write_plots(runs, names, folder)
    show_table([row | {"instance": names[row["instance"]]} for row in run_rows(runs)], _NOT_SHOWN)
    show_table(setting_rows(runs))
    for run in runs:
        if run.record.error:
            print(f"{run.folder} failed: {run.record.error.splitlines()[-1]}")
    print("Wrote", ", ".join(map(str, [*tables, *plots])))
    return 0


def _short_names(instances: Sequence[str]) -> dict[str, str]:
    """Each path without the folders that all of them share."""
    paths = {instance: os.path.abspath(instance) for instance in instances}
    shared = os.path.commonpath([os.path.dirname(path) for path in paths.values()])
    return {instance: os.path.relpath(path, shared) for instance, path in paths.items()}
