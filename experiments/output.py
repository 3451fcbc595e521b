"""The paper's figures, and a study's table and plot beside them."""

import csv
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from tdvrp.cli.terminal.table import show_table
from tdvrp.files import replacing
from tdvrp.report.tables import write_csv

from .setup import HERE, Setup

Row = dict[str, Any]


def paper(name: str) -> list[Row]:
    """A table of `paper/`. Its numbers are whole, and an empty cell is None."""
    with (HERE / "paper" / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return [
            {key: int(text) if text.isdecimal() else text or None for key, text in row.items()}
            for row in csv.DictReader(file)
        ]


def percent(value: float, base: float | None) -> float | None:
    """By how much a value is above a base; never -0."""
    return round(100 * (value / base - 1), 2) + 0.0 if base else None


class Table(NamedTuple):
    """A study's result. See `bars` for the last two."""

    rows: Sequence[Row]
    names: Sequence[str]
    panels: Mapping[str, Sequence[str]]


def side_by_side(tables: Mapping[str, Table]) -> Table:
    """One table from those of several methods, in which each row is followed by its likes."""
    first = next(iter(tables.values()))
    if len(tables) == 1:
        return first
    rows = [
        {name: row[name] for name in first.names} | {"method": method} | row
        for likes in zip(*(table.rows for table in tables.values()), strict=True)
        for method, row in zip(tables, likes, strict=True)
    ]
    return Table(rows, [*first.names, "method"], first.panels)


def publish(setup: Setup, table: Table) -> None:
    """Show the table, and write it and its plot."""
    path, rows = Path(f"{setup.folder}.csv"), table.rows
    write_csv(path, list(rows[0]), [list(row.values()) for row in rows])
    show_table(rows)
    print(f"Wrote {path}")
    save(bars(*table), setup, setup.study)


def save(figure: Figure, setup: Setup, name: str) -> None:
    """Write a figure."""
    path = setup.out / f"{name}{setup.folder.name.removeprefix(setup.study)}.png"
    with replacing(path) as scratch:
        figure.savefig(scratch, format="png", dpi=80)
    print(f"Wrote {path}")


def bars(rows: Sequence[Row], names: Sequence[str], panels: Mapping[str, Sequence[str]]) -> Figure:
    """Each panel has a title and some columns. Rows are labelled by their cells in `names`."""
    figure = Figure((4 + 4 * len(panels), 1.5 + 0.4 * len(rows)), layout="constrained")
    all_axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, (title, columns) in zip(all_axes, panels.items(), strict=True):
        height = 0.8 / len(columns)
        for k, column in enumerate(columns):
            values = [math.nan if row[column] is None else row[column] for row in rows]
            places = np.arange(len(rows)) - 0.4 + (k + 0.5) * height
            axes.barh(places, values, height, label=column.replace("_", " "))
        axes.axvline(0, color="0.3", linewidth=0.6)
        axes.set_title(title)
        axes.legend(fontsize="small")
    labels = [" ".join(str(row[name]) for name in names) for row in rows]
    all_axes[0].set_yticks(range(len(rows)), labels, parse_math=False)
    all_axes[0].invert_yaxis()
    return figure
