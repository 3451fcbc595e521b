"""The table of a paper: a row for each instance, and a column for each setting."""

from collections.abc import Mapping, Sequence
from statistics import fmean

import pandas as pd

from tdvrp.analysis import measures
from tdvrp.analysis.seeds import Seeds

MEAN_GAP = "Mean gap, %"


def comparison(problems: Mapping[str, Mapping[str, Seeds]], labels: Sequence[str]) -> pd.DataFrame:
    """Return the mean costs, and beside them whatever ranks before the cost and is not the same.

    `attrs["bold"]` lists the row and the column of each instance's best cost. A last row has the
    mean gaps, over the instances on which every setting has one.
    """
    everything = [seeds for settings in problems.values() for seeds in settings.values()]
    labels = [label for label in labels if any(label in each for each in problems.values())]
    has_tours = any(seeds.runs[0].record.tours_first for seeds in everything)
    rows: list[dict[str, object]] = []
    bold = []
    for number, (problem, settings) in enumerate(problems.items()):
        known = next(iter(settings.values())).runs[0].best
        row: dict[str, object] = {"Instance": problem, "Best known": known and known.cost}
        row["Best known, tours"] = known.tours if known and has_tours else None
        least = min(seeds.rank for seeds in settings.values())
        for label in labels:
            row |= _cells(label, settings.get(label), has_tours)
            if label in settings and not measures.difference(settings[label].rank, least):
                bold.append((number, _heading(label)))
        rows.append(row)
    gaps = [[each[label].gap for label in labels if label in each] for each in problems.values()]
    if gaps := [each for each in gaps if len(each) == len(labels) and None not in each]:
        means = dict(zip(map(_heading, labels), map(fmean, zip(*gaps, strict=True)), strict=True))
        rows.append({"Instance": MEAN_GAP, **means})
    table = pd.DataFrame(rows).dropna(axis="columns", how="all")
    table = table.astype({name: "Int64" for name in ["Best known, tours"] if name in table})
    table.attrs["bold"] = bold
    return table


def _cells(label: str, seeds: Seeds | None, has_tours: bool) -> dict[str, float | None]:
    row = seeds.row if seeds else {}
    return {
        _heading(label): row.get("mean_cost"),
        f"{label}, tours": row.get("mean_tours") if has_tours else None,
        f"{label}, unserved": (seeds and sum(seeds.rank.shortfall[1:])) or None,
        f"{label}, broken rules": row.get("mean_broken_rules") or None,
    }


def _heading(label: str) -> str:
    return f"{label}, cost" if label in ("Instance", "Best known") else label
