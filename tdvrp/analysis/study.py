"""The runs under a folder as dataframes, by run, instance, setting and pair of settings.

Only runs that are done count. Settings are compared on the instances that they share, and every
instance weighs the same however many seeds it has, so a sweep that was cut short misleads nobody.
"""

import os
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from tdvrp.analysis import measures
from tdvrp.analysis.best_known import read_best_known
from tdvrp.analysis.runs import Run, read_runs, run_rows

_STANDING = ["lacking", "ranked_tours", "cost"]
_COUNTS = ["tours", "best_tours", "extra_tours", "unserved", "gaps"]
_PAIRS = ["setting", "against", "instances", "wins", "ties", "losses", "p"]
_MEANS = {
    "mean_cost": "cost",
    "mean_tours": "tours",
    "mean_unserved": "unserved",
    "mean_extra_tours": "extra_tours",
    "primal_integral": "integral",
}


def read_study(
    folder: str | os.PathLike[str], best: str | os.PathLike[str] | None = None
) -> "Study":
    """The runs in and below `folder`. `best` is a table of best known values."""
    return Study(read_runs(Path(folder), read_best_known(Path(best)) if best else {}))


class Study:
    """Runs side by side. Each method gives a new dataframe."""

    def __init__(self, runs: Sequence[Run]) -> None:
        self._runs = runs

    def runs(self) -> pd.DataFrame:
        """A row for each run, whether it is done or not."""
        return _with_counts(pd.DataFrame(run_rows(self._runs)))

    def instances(self) -> pd.DataFrame:
        """A row for each instance and setting, with the best, mean and deviation over its seeds."""
        ranked = self._done.sort_values(_STANDING).groupby(["instance", "setting"])
        table = ranked.agg(
            runs=("cost", "size"),
            best_cost=("cost", "first"),
            best_tours=("tours", "first"),
            deviation=("cost", "std"),
        )
        means = self._means.rename(columns={column: name for name, column in _MEANS.items()})
        table = table.join(means[list(_MEANS)]).assign(mean_gap_percent=means.gap)
        return _with_counts(table.reset_index())

    def settings(self) -> pd.DataFrame:
        """A row for each setting, the best first, with means over the instances that all share."""
        labels = pd.Series([run.label for run in self._runs], name="setting")
        done = pd.Series([run.record.status == "done" for run in self._runs])
        table = done.groupby(labels).agg(runs="size", done="sum")
        shared = self._shared.groupby("setting")
        for name, column in _MEANS.items():
            table[name] = shared[column].mean()
        gaps = self._shared.gap.groupby("instance").filter(lambda each: each.notna().all())
        table["gaps"] = gaps.groupby("setting").size()
        table["mean_gap_percent"] = gaps.groupby("setting").mean()
        table["instances"] = shared.size().reindex(table.index, fill_value=0)
        table["mean_rank"] = self._ranks().groupby("setting").mean()
        return _with_counts(table.sort_values("mean_rank", kind="stable").reset_index())

    def pairs(self) -> pd.DataFrame:
        """For each two settings, wins and losses over their instances, and Wilcoxon's test.

        `p_holm` is the p-value with Holm's correction for the number of pairs.
        """
        own = {name: part.droplevel("setting") for name, part in self._means.groupby("setting")}
        rows = []
        for (name, ours), (other, theirs) in combinations(own.items(), 2):
            sides = ours[_STANDING].align(theirs[_STANDING], join="inner", axis=0)
            changes = measures.differences(*(side.to_numpy() for side in sides))
            counts = [int((np.sign(changes) == sign).sum()) for sign in (-1, 0, 1)]
            rows.append([name, other, len(changes), *counts, measures.signed_rank_test(changes)])
        table = pd.DataFrame(rows, columns=_PAIRS)
        return table.assign(p_holm=measures.holm(list(table.p)))

    def profile(self) -> pd.DataFrame:
        """The performance profile of Dolan and Moré, with a column for each setting.

        It gives the share of instances on which the mean cost is within a `ratio` of the best.
        """
        ratios = pd.Series(np.nan, self._shared.index)
        for _, part in self._shared.groupby("instance"):
            ratios.loc[part.index] = measures.ratios(part[_STANDING].to_numpy())
        steps = pd.Index(np.unique(ratios[np.isfinite(ratios)]), name="ratio")
        shares = {
            name: np.searchsorted(np.sort(own), steps, side="right") / len(own)
            for name, own in ratios.groupby("setting")
        }
        return pd.DataFrame(shares, steps)

    @cached_property
    def _done(self) -> pd.DataFrame:
        by_instance: dict[str, list[Run]] = {}
        for run in self._runs:
            if run.record.status == "done" and run.record.cost is not None:
                by_instance.setdefault(run.record.instance, []).append(run)
        rows = [row for runs in by_instance.values() for row in _rows(runs)]
        numbers = [*_STANDING, "tours", "unserved", "extra_tours", "gap", "integral"]
        table = pd.DataFrame(rows, columns=["instance", "setting", *numbers])
        return table.astype(dict.fromkeys(numbers, float))

    @cached_property
    def _means(self) -> pd.DataFrame:
        """By instance and setting. A gap that some seeds lack has no mean: it would flatter."""
        groups = self._done.groupby(["instance", "setting"])
        means = groups.mean()
        return means.assign(gap=means.gap.where(groups.gap.count() == groups.size()))

    @cached_property
    def _shared(self) -> pd.DataFrame:
        settings = self._done.setting.nunique()
        return self._means.groupby("instance").filter(lambda part: len(part) == settings)

    def _ranks(self) -> pd.Series:
        """On each shared instance, 1 for the best setting. Equal ones share their ranks."""
        ranks = pd.Series(np.nan, self._shared.index)
        for _, part in self._shared.groupby("instance"):
            standings = part[_STANDING].to_numpy()
            signs = [np.sign(measures.differences(row[None], standings)) for row in standings]
            ranks.loc[part.index] = (np.sum(signs, axis=1) + len(part) + 1) / 2
        return ranks


def _with_counts(table: pd.DataFrame) -> pd.DataFrame:
    """Counts stay whole numbers, though some may be missing."""
    return table.astype({name: "Int64" for name in _COUNTS if name in table})


def _rows(runs: Sequence[Run]) -> list[tuple[object, ...]]:
    """The runs of one instance. Their integrals share a horizon and the best standing known."""
    best, known = min(measures.standing(run.record) for run in runs), runs[0].best
    if known is not None:
        best = min(best, (0, (known.tours or best[1]) * runs[0].record.tours_first, known.cost))
    seconds = max(run.record.seconds for run in runs)
    return [
        (
            *(run.record.instance, run.label, *measures.standing(run.record)),
            *(run.record.tours, run.record.unserved, run.extra_tours, run.comparable_gap),
            measures.primal_integral(run.record, best, seconds),
        )
        for run in runs
    ]
