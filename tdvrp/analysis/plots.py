"""Plots of a study: the course of the search on each instance, and the performance profile."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tdvrp.analysis.runs import StudyRun
from tdvrp.files import replacing
from tdvrp.model.travel.matrices import Floats

Work = Literal["seconds", "iterations"]
Styles = Mapping[str, Mapping[str, Any]]

_PANELS, _COLUMNS = 12, 3
_PANEL_INCHES = 4.4, 3.2
_POINTS = 200
_COLOURS, _DASHES = 10, ("-", "--", ":", "-.")
_OPTIONS: dict[Any, Any] = {"text.parse_math": False, "pdf.fonttype": 42, "axes.titley": 1.0}
"""Users' text is no formula, journals refuse Type 3 fonts, and a fixed title is drawn quickly."""


def write_convergence(
    runs: Sequence[StudyRun],
    titles: Mapping[str, str],
    work: Work,
    folder: Path,
    forms: Sequence[str],
) -> list[Path]:
    """Plot cost against `work`, on as many pages as it takes, and return their paths."""
    panels: dict[str, dict[str, list[StudyRun]]] = defaultdict(lambda: defaultdict(list))
    for run in runs:
        if len(run.history):
            panels[titles[run.problem]][run.label].append(run)
    styles = _styles(sorted({run.label for run in runs}))
    stem, paths = "convergence" if work == "seconds" else "convergence-by-iterations", []
    for page, first in enumerate(range(0, len(panels), _PANELS), 1):
        with rc_context(_OPTIONS):
            figure = _page(dict(list(panels.items())[first : first + _PANELS]), work, styles)
            paths += _save(figure, folder / f"{stem}{f'-{page}' if page > 1 else ''}", forms)
    return paths


def write_profile(profile: pd.DataFrame, folder: Path, forms: Sequence[str]) -> list[Path]:
    """Plot what `Study.profile` gives, and return the paths."""
    with rc_context(_OPTIONS):
        figure, styles = Figure(figsize=(6, 4), layout="constrained"), _styles(sorted(profile))
        axes = figure.add_subplot(xlabel="cost above the best setting's, %", ylim=(0, 1.02))
        axes.set_ylabel("share of instances")
        excess = [100 * (ratio - 1) for ratio in profile.index]
        for label, style in styles.items():
            steps = [*excess, 1.1 * excess[-1] or 1], [*profile[label], profile[label].iloc[-1]]
            axes.step(*steps, where="post", **style)
        axes.legend(axes.lines, list(styles), loc="lower right")
        return _save(figure, folder / "profile", forms)


def _save(figure: Figure, stem: Path, forms: Sequence[str]) -> list[Path]:
    paths = [stem.with_name(f"{stem.name}.{form}") for form in forms]
    for form, path in zip(forms, paths, strict=True):
        with replacing(path) as scratch:
            quickly: Any = {"pil_kwargs": {"compress_level": 3}} if form == "png" else {}
            figure.savefig(scratch, format=form, dpi=100, **quickly)
    return paths


def _styles(labels: Sequence[str]) -> Styles:
    return {
        label: {"color": f"C{k % _COLOURS}", "linestyle": _DASHES[k // _COLOURS % len(_DASHES)]}
        for k, label in enumerate(labels)
    }


def _page(panels: Mapping[str, Mapping[str, list[StudyRun]]], work: Work, styles: Styles) -> Figure:
    """Lay the panels out by fixed sizes: measuring their text would take most of the time."""
    columns = min(_COLUMNS, len(panels))
    rows, labels = math.ceil(len(panels) / columns), sorted({k for p in panels.values() for k in p})
    legend = 0.15 + 0.25 * math.ceil(len(labels) / columns) if len(styles) > 1 else 0.0
    width, height = _PANEL_INCHES[0] * columns + 0.3, _PANEL_INCHES[1] * rows + legend
    figure = Figure(figsize=(width, height))
    edges = {"left": 0.95 / width, "right": 1 - 0.2 / width, "top": 1 - 0.4 / height}
    figure.subplots_adjust(**edges, bottom=(0.55 + legend) / height, wspace=0.3, hspace=0.42)
    for number, (title, settings) in enumerate(panels.items(), 1):
        _panel(figure.add_subplot(rows, columns, number, title=title), settings, work, styles)
    if legend:
        lines = [Line2D([], [], **styles[label]) for label in labels]
        figure.legend(lines, labels, loc="lower center", ncols=columns, frameon=False)
    return figure


def _panel(axes: Axes, settings: Mapping[str, list[StudyRun]], work: Work, styles: Styles) -> None:
    """Draw each setting's median over its seeds, in a band from the best to the worst of them."""
    best, settled = next(iter(settings.values()))[0].best, []
    for label, runs in settings.items():
        grid = np.linspace(0, max(getattr(run.record, work) for run in runs), _POINTS)
        costs = np.array([_costs_at(grid, run, work) for run in runs])
        values = 100 * (costs / best.cost - 1) if best else costs
        middle, style = np.median(values, axis=0), styles[label]
        axes.step(grid, middle, where="post", linewidth=1.1, **style)
        if len(runs) > 1:
            band = values.min(axis=0), values.max(axis=0)
            axes.fill_between(grid, *band, step="post", color=style["color"], alpha=0.15, lw=0)
        if runs[0].record.tours_first and np.isfinite(middle[-1]):
            tours = f"{fmean(run.record.tours or 0 for run in runs):.4g} tours"
            axes.text(grid[-1], middle[-1], tours, ha="right", va="bottom", color=style["color"])
        settled += [value for value in middle[_POINTS // 20 :] if math.isfinite(value)]
    if best:
        axes.axhline(0, color="0.3", linewidth=0.6)
        settled.append(0.0)
    low, high = min(settled, default=0.0), max(settled, default=0.0)
    if high > low:  # the first plans would flatten all that follows
        axes.set_ylim(low - 0.05 * (high - low), high + 0.15 * (high - low))
    axes.set(xlabel=work, ylabel="gap to the best known, %" if best else "cost")
    axes.set_xlim(left=0)
    axes.locator_params(nbins=5)
    axes.xaxis.set_label_coords(0.5, -0.13)
    axes.yaxis.set_label_coords(-0.19, 0.5)


def _costs_at(grid: Floats, run: StudyRun, work: Work) -> Floats:
    """Return the cost after each amount of work: none while more is left out than at the end."""
    seconds, iterations, costs, _, unserved = run.history.T
    costs = np.concatenate([[np.nan], np.where(unserved > unserved[-1], np.nan, costs)])
    return costs[np.searchsorted(seconds if work == "seconds" else iterations, grid, side="right")]
