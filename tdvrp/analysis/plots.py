"""Plots of a study: cost over time, with a panel for each instance, and the performance profile."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tdvrp.analysis.runs import Run
from tdvrp.files import replacing

_PANELS = 12
_COLUMNS = 3
_COLOURS = 10
_DASHES = ("-", "--", ":", "-.")


def write_plots(runs: Sequence[Run], names: dict[str, str], folder: Path) -> list[Path]:
    """Write as many pages as it takes. `names` has a title for each instance."""
    runs = [run for run in runs if run.record.history]
    instances = list(dict.fromkeys(run.record.instance for run in runs))
    labels = sorted({run.label for run in runs})
    styles = {
        label: (f"C{number % _COLOURS}", _DASHES[number // _COLOURS % len(_DASHES)])
        for number, label in enumerate(labels)
    }
    paths = []
    for page, first in enumerate(range(0, len(instances), _PANELS), 1):
        panels = {
            names[instance]: [run for run in runs if run.record.instance == instance]
            for instance in instances[first : first + _PANELS]
        }
        paths.append(folder / f"convergence{f'-{page}' if page > 1 else ''}.png")
        with rc_context({"text.parse_math": False}), replacing(paths[-1]) as scratch:
            _page(panels, styles).savefig(scratch, format="png", dpi=110, bbox_inches="tight")
    return paths


def write_profile(profile: pd.DataFrame, path: Path) -> None:
    """Plot what `Study.profile` gives."""
    figure = Figure(figsize=(6, 4), layout="constrained")
    with rc_context({"text.parse_math": False}), replacing(path) as scratch:
        axes = figure.add_subplot(xlabel="cost above the best setting's, %", ylim=(0, 1.02))
        axes.set_ylabel("share of instances")
        excess = [100 * (ratio - 1) for ratio in profile.index]
        for label, shares in profile.items():
            steps = [*excess, 1.1 * excess[-1] or 1], [*shares, shares.iloc[-1]]
            axes.step(*steps, where="post", label=label)
        axes.legend(loc="lower right")
        figure.savefig(scratch, format="png", dpi=110)


def _page(panels: dict[str, list[Run]], styles: dict[str, tuple[str, Any]]) -> Figure:
    columns = min(_COLUMNS, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = Figure(figsize=(1.5 + 4.2 * columns, 3.4 * rows), layout="constrained")
    for number, (title, runs) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, number, title=title, xlabel="seconds")
        _panel(axes, runs, styles)
    if len(styles) > 1:
        lines = [Line2D([], [], color=colour, linestyle=dash) for colour, dash in styles.values()]
        figure.legend(
            lines, list(styles), loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns
        )
    return figure


def _panel(axes: Axes, runs: Sequence[Run], styles: dict[str, tuple[str, Any]]) -> None:
    best = runs[0].best
    settled = []
    for run in runs:
        history = run.record.history
        seconds = [state.seconds for state in history] + [run.record.seconds]
        costs = [state.cost or 0.0 for state in (*history, history[-1])]
        values = [best.gap(cost) for cost in costs] if best else costs
        colour, dash = styles[run.label]
        axes.step(seconds, values, where="post", color=colour, linestyle=dash, linewidth=1.1)
        settled += values[max(0, sum(second < seconds[-1] / 20 for second in seconds) - 1) :]
    if best:
        axes.axhline(0, color="0.3", linewidth=0.6)
        settled.append(0.0)
    low, high = min(settled), max(settled)
    if high > low:  # the first plans would flatten all that follows
        axes.set_ylim(low - 0.05 * (high - low), high + 0.15 * (high - low))
    axes.set_xlim(left=0)
    axes.set_ylabel("gap to the best known, %" if best else "cost")
    axes.grid(alpha=0.3)
