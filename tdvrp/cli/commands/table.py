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
    from tdvrp.analysis.runs import StudyRun
    from tdvrp.analysis.study import Study

USAGE = """
usage: tdvrp table DIR [key=value ...]

Compares the runs in and below a folder. It writes tables by run, instance, setting and pair of
settings, with plots of convergence and the performance profile.

  tdvrp table sweep
  tdvrp table sweep others=pyvrp,published.csv formats=tex,pdf
"""

_MOST_ROWS_SHOWN = 100
_NOT_SHOWN = (
    "folder error best_known_tours best_known_source iterations setting tdvrp commit processor date"
).split()


@dataclass
class Options:
    sweep: Path = option("the folder of a sweep")
    best: Path | None = option(
        "best known values in place of the shipped ones: instance, cost, perhaps tours",
        None,
    )
    others: tuple[Path, ...] = option(
        "other solvers' results: folders of their plans, or tables with instance and cost", ()
    )
    by: tuple[str, ...] = option("the only keys that tell settings apart, such as operators", ())
    out: Path | None = option("the folder for the tables and plots (default: the sweep's)", None)
    formats: tuple[Literal["md", "tex", "pdf", "svg"], ...] = option(
        "any of md, tex, pdf and svg: tables besides CSV, and plots besides PNG", ()
    )
    plots: tuple[Literal["seconds", "iterations"], ...] = option(
        "plot convergence by seconds, by iterations, by both, or with [] not at all", ("seconds",)
    )


def main(arguments: list[str]) -> int:
    options = parse(Options, arguments, USAGE, positional=["sweep"])
    from tdvrp.analysis.study import read_study

    study = read_study(options.sweep, options.best, options.others, options.by)
    runs, folder = study.all_runs, options.out or options.sweep
    if options.best and (missing := sorted({run.problem for run in runs if run.best is None})):
        what = count(len(missing), "instance")
        warn(f"{options.best} has no value for {what}:\n{listing(missing)}")
    titles = _short_names(runs)
    written = _write_tables(study, titles, folder, options.formats)
    if options.plots:
        written += _write_plots(study, titles, folder, options)
    _tell_what_is_missing(runs, int(study.settings().instances.max()), len(titles))
    print("Wrote", ", ".join(map(str, written)))
    return 0


def _write_tables(
    study: "Study", titles: dict[str, str], folder: Path, formats: Sequence[str]
) -> list[Path]:
    """Write all tables, and show the main ones. Of many runs, only their means are shown."""
    from tdvrp.analysis.export import records, write_table

    tables = {"runs": study.runs(), "comparison": study.comparison().replace({"Instance": titles})}
    tables |= {"summary": study.settings(), "instances": study.instances(), "pairs": study.pairs()}
    forms = ["csv", *(form for form in formats if form in ("md", "tex"))]
    written = [folder / f"{name}.{form}" for name in tables for form in forms]
    for path in written:
        write_table(tables[path.stem], path)
    if len(study.all_runs) <= _MOST_ROWS_SHOWN:
        named = any(not run.setting for run in study.all_runs) and len(tables["summary"]) > 1
        hidden = [name for name in _NOT_SHOWN if not (named and name == "setting")]
        show_table(records(tables["runs"].replace({"instance": titles})), hidden)
    elif rows := records(tables["comparison"]):
        show_table(rows)
    is_valid = not tables["summary"].mean_broken_rules.any()
    show_table(records(tables["summary"]), ["mean_broken_rules"] * is_valid)
    if 0 < len(tables["pairs"]) <= _MOST_ROWS_SHOWN:
        show_table(records(tables["pairs"]))
    return written


def _write_plots(
    study: "Study", titles: dict[str, str], folder: Path, options: Options
) -> list[Path]:
    from tdvrp.analysis.plots import write_convergence, write_profile

    written, forms = [], ["png", *(form for form in options.formats if form in ("pdf", "svg"))]
    for work in options.plots:
        written += write_convergence(study.all_runs, titles, work, folder, forms)
    if (profile := study.profile()).shape[1] > 1:
        written += write_profile(profile, folder, forms)
    return written


def _tell_what_is_missing(runs: Sequence["StudyRun"], shared: int, instances: int) -> None:
    for run in runs:
        if run.record.error:
            verdict = "is rejected" if run.record.status == "done" else "failed"
            print(f"{run.folder} {verdict}: {run.record.error.splitlines()[-1]}")
    if others := Counter(run.record.status for run in runs if run.record.status != "done"):
        print("Not done:", ", ".join(f"{number} {status}" for status, number in others.items()))
    if broken := sum(run.broken_rules > 0 for run in runs):
        print(f"Plans that break rules of the real problem, and rank last: {broken}")
    if shared < instances:
        print(f"The means are over the {shared} of {instances} instances that the settings share.")


def _short_names(runs: Sequence["StudyRun"]) -> dict[str, str]:
    """Return each problem's name without the folders that all instances share."""
    instances = {run.problem: run.record.instance for run in runs}
    paths = {instance: os.path.abspath(instance) for instance in instances.values()}
    shared = os.path.commonpath([os.path.dirname(path) for path in paths.values()])
    return {
        problem: os.path.relpath(paths[instance], shared) + problem.removeprefix(instance)
        for problem, instance in instances.items()
    }
