"""Measures that compare settings: paired tests, performance profiles and primal integrals.

All of them rank plans as the solver does. A standing is a row of three numbers: the required items
left out, the tours where they rank first (else 0), and the cost.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from tdvrp.solver.record import RunRecord

Floats = NDArray[np.float64]

_TIE = 1e-9  # costs that differ by a smaller share are equal
_ITEM, _TOUR = 1e12, 1e6  # the least mean difference in tours still outweighs any in cost


def standing(record: RunRecord) -> tuple[float, float, float]:
    return record.lacking, (record.tours or 0) * record.tours_first, record.cost or 0.0


def differences(ours: Floats, theirs: Floats) -> Floats:
    """For each pair of standings, a number below 0 if ours is better, and 0 for a tie.

    It is the relative difference in cost, or larger than any such if more than cost differs.
    """
    items, tours, cost = (ours - theirs).T
    share = cost / np.maximum(np.maximum(abs(ours[:, 2]), abs(theirs[:, 2])), 1e-300)
    return np.select(
        [items != 0, tours != 0, abs(share) > _TIE], [_ITEM * items, _TOUR * tours, share]
    )


def signed_rank_test(changes: Floats) -> float:
    """The two-sided p-value of Wilcoxon's test, without the ties."""
    from scipy.stats import wilcoxon

    return float(wilcoxon(changes[changes != 0]).pvalue) if changes.any() else 1.0


def holm(values: Sequence[float]) -> Floats:
    """Holm's correction of p-values for the number of tests."""
    order = np.argsort(values)
    scaled = np.asarray(values, float)[order] * np.arange(len(values), 0, -1)
    return np.minimum(np.maximum.accumulate(scaled), 1.0)[np.argsort(order)]


def ratios(standings: Floats) -> Floats:
    """Each cost over that of the best standing; infinite for one that loses on more than cost."""
    best = np.array(min(standings.tolist()))
    costs = standings[:, 2]
    over = costs / best[2] if best[2] > 0 else np.where(costs == best[2], 1.0, np.inf)
    return np.where((standings[:, :2] == best[:2]).all(axis=1), over, np.inf)


def primal_integral(record: RunRecord, best: tuple[float, float, float], seconds: float) -> float:
    """Berthold's primal gap to the standing `best`, as a mean over the first `seconds`.

    The gap is 1 while there is no plan, or one that loses to `best` on more than cost.
    """
    steps = [(0.0, 1.0)]
    for state in record.history:
        cost = state.cost or 0.0
        behind = (state.unserved, state.tours * record.tours_first) > best[:2]
        gap = max(cost - best[2], 0.0) / max(abs(cost), abs(best[2]), 1e-300)
        steps.append((min(state.seconds, seconds), 1.0 if behind else min(gap, 1.0)))
    area = sum((end - start) * gap for (start, gap), (end, _) in pairwise([*steps, (seconds, 0.0)]))
    return area / seconds if seconds > 0 else steps[-1][1]
