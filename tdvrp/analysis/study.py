"""The runs under a folder as dataframes, by run, instance, setting and pair of settings.

Only runs that are done count. Settings are compared on the instances that they share, and every
instance weighs the same however many seeds it has, so a sweep that was cut short misleads nobody.
"""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from math import nan
from pathlib import Path
from statistics import fmean

import numpy as np
import pandas as pd

from tdvrp.analysis import measures
from tdvrp.analysis.best_known import read_best_known
from tdvrp.analysis.comparison import comparison
from tdvrp.analysis.runs import StudyRun, read_runs, run_rows
from tdvrp.analysis.seeds import COLUMNS, MEANS, Seeds, seeds_by_problem

_COUNTS = "tours best_known_tours best_seed_tours extra_tours unserved late_stops gaps".split()
_PAIRS = "setting against instances wins ties losses p p_holm cost_percent cost_margin".split()

AnyPath = str | os.PathLike[str]


def read_study(
    folder: AnyPath,
    best: AnyPath | None = None,
    others: AnyPath | Iterable[AnyPath] = (),
    by: Sequence[str] = (),
) -> "Study":
    """Return the runs in and below `folder`.

    `best` is a table of best known values, which replace the shipped ones. `others` are folders of
    other solvers' `.sol` files, or tables of their results. With `by`, only these keys tell
    settings apart.
    """
    runs = read_runs(Path(folder), read_best_known(Path(best)) if best else {}, by)
    if sources := [others] if isinstance(others, str | os.PathLike) else list(others):
        from tdvrp.analysis.others import with_others

        runs = with_others(runs, list(map(Path, sources)))
    return Study(runs)


class Study:
    """Runs side by side. Each method gives a new dataframe."""

    def __init__(self, runs: Sequence[StudyRun]) -> None:
        self.all_runs = runs

    def runs(self) -> pd.DataFrame:
        """Return a row for each run, whether it is done or not."""
        return _with_counts(pd.DataFrame(run_rows(self.all_runs)))

    def instances(self) -> pd.DataFrame:
        """Return a row for each instance and setting: its best seed, and means over its seeds."""
        rows = [seeds.row for settings in self._seeds.values() for seeds in settings.values()]
        return _with_counts(pd.DataFrame(rows, columns=COLUMNS))

    def comparison(self) -> pd.DataFrame:
        """Return the mean costs of instances by settings. `write_table` sets the best in bold."""
        return comparison(self._seeds, list(self.settings().setting))

    def settings(self) -> pd.DataFrame:
        """Return a row for each setting, the best first, with means over the shared instances."""
        by_label = defaultdict(list)
        for run in self.all_runs:
            by_label[run.label].append(run.record.status == "done")
        with_gaps = [each for each in self._shared if all(s.gap is not None for s in each.values())]
        rows = []
        for label, done in sorted(by_label.items()):
            own = [settings[label].row for settings in self._shared if label in settings]
            gaps = [settings[label].gap or 0.0 for settings in with_gaps if label in settings]
            rows.append(
                {"setting": label, "runs": len(done), "done": sum(done)}
                | {name: _mean([row[name] for row in own]) for name in MEANS}
                | {"gaps": len(gaps) or None, "mean_gap_percent": _mean(gaps)}
                | {"gap_margin": measures.margin(gaps), "instances": len(own)}
                | {"mean_rank": _mean(self._places[label])}
            )
        table = pd.DataFrame(rows).sort_values("mean_rank", kind="stable", ignore_index=True)
        return _with_counts(table)

    def pairs(self) -> pd.DataFrame:
        """Return for each two settings wins and losses over their instances, and Wilcoxon's test.

        `p_holm` is the p-value with Holm's correction for the number of pairs. `cost_percent` is by
        how much the first is dearer on average, if the two differ in nothing but cost.
        """
        rows = []
        for name, other in combinations(self._labels, 2):
            both = [each for each in self._seeds.values() if name in each and other in each]
            ranks = [(each[name].rank, each[other].rank) for each in both]
            changes = np.array([measures.difference(*pair) for pair in ranks])
            counts = [int((np.sign(changes) == sign).sum()) for sign in (-1, 0, 1)]
            more = 100 * (np.array([measures.ratio(*pair) for pair in ranks]) - 1)
            more = more if np.isfinite(more).all() else more[:0]
            p, costs = (
                measures.signed_rank_test(changes),
                [_mean(list(more)), measures.margin(more)],
            )
            rows.append([name, other, len(changes), *counts, p, nan, *costs])
        table = pd.DataFrame(rows, columns=_PAIRS)
        return table.assign(p_holm=measures.holm(list(table.p)))

    def scores(self, against: str) -> pd.Series:
        """Return each setting's mean difference to one setting: a number for a tuner to minimise.

        It is the relative difference in cost, and far larger where items or tours differ.
        """
        differences = defaultdict(list)
        for settings in self._seeds.values():
            for label, seeds in settings.items() if against in settings else ():
                differences[label].append(measures.difference(seeds.rank, settings[against].rank))
        return pd.Series({label: fmean(each) for label, each in differences.items()}, dtype=float)

    def profile(self) -> pd.DataFrame:
        """Return the performance profile of Dolan and Moré, with a column for each setting.

        It gives the share of instances on which the mean cost is within a `ratio` of the best.
        """
        ratios = defaultdict(list)
        for settings in self._shared:
            best = min(seeds.rank for seeds in settings.values())
            for label, seeds in settings.items():
                ratios[label].append(measures.ratio(seeds.rank, best))
        steps = np.unique([ratio for own in ratios.values() for ratio in own if ratio < np.inf])
        shares = {
            label: np.searchsorted(np.sort(own), steps, side="right") / len(own)
            for label, own in ratios.items()
        }
        return pd.DataFrame(shares, pd.Index(steps, name="ratio"))

    @cached_property
    def _seeds(self) -> dict[str, dict[str, Seeds]]:
        return seeds_by_problem(self.all_runs)

    @cached_property
    def _labels(self) -> list[str]:
        return sorted({label for settings in self._seeds.values() for label in settings})

    @cached_property
    def _shared(self) -> list[dict[str, Seeds]]:
        return [each for each in self._seeds.values() if len(each) == len(self._labels)]

    @cached_property
    def _places(self) -> dict[str, list[float]]:
        """Each setting's place on each shared instance, from 1. Equal ones share their places."""
        places = defaultdict(list)
        for settings in self._shared:
            for label, seeds in settings.items():
                changes = [measures.difference(seeds.rank, s.rank) for s in settings.values()]
                places[label].append((np.sign(changes).sum() + len(settings) + 1) / 2)
        return places


def _mean(values: Sequence[float | None]) -> float:
    """Return the mean of the values that are given."""
    given = [value for value in values if value is not None and value == value]
    return fmean(given) if given else nan


def _with_counts(table: pd.DataFrame) -> pd.DataFrame:
    """Return the table with its counts as whole numbers, though some may be missing."""
    return table.astype({name: "Int64" for name in _COUNTS if name in table})
