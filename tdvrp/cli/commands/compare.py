"""`tdvrp compare`: several plans of one problem, side by side."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from tdvrp.cli.config.arguments import parse
from tdvrp.cli.terminal.table import show_table
from tdvrp.errors import InputError
from tdvrp.option import option
from tdvrp.solver.config import MAP, ROUNDING

USAGE = """
usage: tdvrp compare FILE PLAN PLAN ... [key=value ...]

Times and prices plans with the same checker, and shows their differences to the first one.
A PLAN is a firm's own sheet, any plan that `tdvrp check` reads, or the folder of a sweep.

  tdvrp compare day.yaml routes_in_use.xlsx outputs/day
  tdvrp compare day.yaml in_use.csv outputs/day 'columns=tour:Van,item:Ticket,stop:Drop'
"""


@dataclass
class Options:
    instance: Path = option("the problem")
    columns: tuple[str, ...] = option(
        "a sheet's headings as ROLE:HEADING, for any of tour, item, stop, vehicle, trip and action",
        (),
    )
    out: Path = option("the folder for the page and the table", Path("outputs/comparison"))
    rounding: str | None = option(ROUNDING, None)
    map: Path | None = option(MAP, None)


def main(arguments: list[str]) -> int:
    paths = [each for each in arguments if os.path.exists(each) or not re.match("-|.*=", each)]
    keys = [each for each in arguments if each not in paths]
    options = parse(Options, [*paths[:1], *keys], USAGE, positional=["instance"])
    from tdvrp.analysis.contenders import read_contenders
    from tdvrp.report.comparison import figures, verdicts, write_comparison

    plans = list(map(Path, paths[1:]))
    reading = {"rounding": options.rounding, "map_file": options.map}
    views = read_contenders(options.instance, plans, _headings(options.columns), **reading)
    _refuse_to_replace(plans, options.out)
    write_comparison(views, options.out)
    rows = [
        {"": "  " * row.is_part + row.name}
        | {name: " ".join(texts) for name, texts in zip(views, row.texts(), strict=True)}
        for row in figures(list(views.values()))
    ]
    show_table(rows)
    print(*verdicts(views), f"The page is {options.out / 'comparison.html'}", sep="\n")
    return 0


def _headings(columns: tuple[str, ...]) -> dict[str, str]:
    for each in columns:
        if ":" not in each:
            raise InputError(f"columns={each}: expected ROLE:HEADING, such as tour:Van")
    return {role.strip(): heading for role, _, heading in (each.partition(":") for each in columns)}


def _refuse_to_replace(plans: list[Path], out: Path) -> None:
    if (out / "comparison.csv").resolve() in (plan.resolve() for plan in plans):
        raise InputError(f"out={out}: that would replace a plan; give another folder")
