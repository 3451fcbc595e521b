"""Measures that compare settings: paired tests, intervals, performance profiles, primal integrals.

All of them rank plans as the solver does, by `model.objective`.
"""

from collections.abc import Sequence
from math import inf, nan, sqrt
from statistics import fmean

import numpy as np

from tdvrp.analysis.runs import StudyRun
from tdvrp.model.objective import Rank
from tdvrp.model.travel.matrices import Floats

CONFIDENCE = 0.95
_ITEM, _TOUR = 1e12, 1e6  # the least mean difference in tours still outweighs any in cost


def ranks_of(runs: Sequence[StudyRun]) -> list[Rank]:
    """Return the ranks of one problem's runs. If some lack priorities, items count alike in all."""
    ranks = [run.rank for run in runs]
    if len({len(rank.shortfall) for rank in ranks}) > 1:
        return [r._replace(shortfall=(r.shortfall[0], sum(r.shortfall[1:]))) for r in ranks]
    return ranks


def mean_rank(ranks: Sequence[Rank]) -> Rank:
    """Return the rank that has the mean of each figure."""
    shortfalls, tours, costs = zip(*ranks, strict=True)
    shortfall = tuple(map(fmean, zip(*shortfalls, strict=True)))
    return Rank(shortfall, fmean(tours), fmean(costs))  # type: ignore[arg-type]


def difference(ours: Rank, theirs: Rank) -> float:
    """Return a number below 0 if ours is better, and 0 for a tie.

    It is the relative difference in cost, or larger than any such if more than the cost differs.
    """
    for own, other in zip(ours.shortfall, theirs.shortfall, strict=True):
        if own != other:
            return _ITEM * (own - other)
    if ours.tours != theirs.tours:
        return _TOUR * (ours.tours - theirs.tours)
    if ours.beats(theirs) or theirs.beats(ours):
        return (ours.cost - theirs.cost) / max(abs(ours.cost), abs(theirs.cost))
    return 0.0


def ratio(ours: Rank, theirs: Rank) -> float:
    """Return our cost over theirs, or infinity if more than the cost differs."""
    if ours[:2] != theirs[:2]:
        return inf
    return ours.cost / theirs.cost if theirs.cost > 0 else 1.0 if ours == theirs else inf


def margin(values: Sequence[float] | Floats) -> float:
    """Return half the width of Student's confidence interval for the mean of these values."""
    from scipy.special import stdtrit

    if len(values) < 2:
        return nan
    error = float(np.std(values, ddof=1)) / sqrt(len(values))
    return error * float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))


def signed_rank_test(changes: Floats) -> float:
    """Return the two-sided p-value of Wilcoxon's test, without the ties."""
    from scipy.stats import wilcoxon

    return float(wilcoxon(changes[changes != 0]).pvalue) if changes.any() else 1.0


def holm(values: Sequence[float]) -> Floats:
    """Return p-values with Holm's correction for the number of tests."""
    order = np.argsort(values)
    scaled = np.asarray(values, float)[order] * np.arange(len(values), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1.0)[np.argsort(order)]


def primal_integral(run: StudyRun) -> float | None:
    """Return Berthold's primal gap to the best known value, as a mean over the run's own time.

    So it depends on no other run. The gap is 1 while there is no plan, or one that loses to the
    best known on more than cost, and 0 for a plan that beats it.
    """
    if run.best is None or not len(run.history) or run.record.seconds <= 0:
        return None
    seconds, _, costs, tours, unserved = run.history.T
    gaps = np.maximum(costs - run.best.cost, 0.0) / np.maximum(costs, run.best.cost)
    if run.record.tours_first and run.best.tours:
        gaps = np.select([tours > run.best.tours, tours < run.best.tours], [1.0, 0.0], gaps)
    gaps[unserved > 0] = 1.0
    edges = np.minimum([0.0, *seconds, inf], run.record.seconds)
    return float(np.diff(edges) @ [1.0, *gaps]) / run.record.seconds
