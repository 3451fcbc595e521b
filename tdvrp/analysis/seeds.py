"""Sums up the seeds of one setting on one problem."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import nan
from statistics import fmean
from typing import Any

import numpy as np

from tdvrp.analysis import measures
from tdvrp.analysis.runs import StudyRun
from tdvrp.model.objective import Rank
from tdvrp.model.wording import listing
from tdvrp.warning import warn

MEANS = (
    "mean_cost mean_tours mean_unserved mean_broken_rules mean_extra_tours primal_integral".split()
)
COLUMNS = [
    *"instance setting runs best_seed_cost best_seed_tours deviation".split(),
    *(*MEANS, "mean_gap_percent", "cost_margin"),
]


class Seeds:
    """The runs of one setting on one problem. `row` has their figures under `COLUMNS`."""

    def __init__(self, runs: Sequence[StudyRun], ranks: Sequence[Rank]) -> None:
        self.runs, self.rank = runs, measures.mean_rank(ranks)
        self.gap = _mean_of_all(run.comparable_gap for run in runs)
        best, costs = runs[ranks.index(min(ranks))], [rank.cost for rank in ranks]
        figures = [
            *(best.problem, best.label, len(runs), best.cost, best.record.tours),
            float(np.std(costs, ddof=1)) if len(runs) > 1 else None,
            self.rank.cost,
            _mean_of_all(run.record.tours for run in runs),
            _mean_of_all(run.record.unserved for run in runs),
            _mean_of_all(run.broken_rules for run in runs),
            _mean_of_all(run.extra_tours for run in runs),
            _mean_of_all(map(measures.primal_integral, runs)),
            *(self.gap, measures.margin(costs)),
        ]
        figures = [nan if figure is None else figure for figure in figures]
        self.row: dict[str, Any] = dict(zip(COLUMNS, figures, strict=True))


def seeds_by_problem(runs: Iterable[StudyRun]) -> dict[str, dict[str, Seeds]]:
    """Return the runs that are done, by problem and by setting."""
    by_problem = defaultdict(list)
    for run in runs:
        if run.record.status == "done" and run.cost is not None:
            by_problem[run.problem].append(run)
    seeds, mixed = {}, set()
    for problem, own in by_problem.items():
        by_label = defaultdict(list)
        for run, rank in zip(own, measures.ranks_of(own), strict=True):
            by_label[run.label].append((run, rank))
        seeds[problem] = {name: Seeds(*zip(*each, strict=True)) for name, each in by_label.items()}
        mixed |= {name for name, each in seeds[problem].items() if _has_two_configs(each.runs)}
    if mixed:
        warn(f"these settings mix different configs on one instance: {listing(sorted(mixed))}")
    return seeds


def _has_two_configs(runs: Sequence[StudyRun]) -> bool:
    return any(run.record.setting != runs[0].record.setting for run in runs)


def _mean_of_all(values: Iterable[float | None]) -> float | None:
    """Return the mean, or None if some seed lacks its value: the others' mean would flatter."""
    listed = list(values)
    given = [value for value in listed if value is not None]
    return fmean(given) if len(given) == len(listed) else None
