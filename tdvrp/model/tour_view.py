"""What a user's own rule sees of a tour, in the search and in the checker alike."""

from collections.abc import Callable
from dataclasses import dataclass
from math import isnan, nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tdvrp.errors import OperatorError

DECIMALS = 3
"""Of the times that a rule sees, so that no rounding error decides whether a limit is kept."""
RELOAD = -2
"""Stands for a reload among a view's actions."""


class TourView(NamedTuple):
    """Arrays have a row for each stop and reload, and none for the start, the end or a break.

    An action is the index of its item, or that plus the number of items for a delivery that follows
    a pickup. For a rule that is not `timed`, all times are NaN.
    """

    vehicle: int
    actions: NDArray[np.int64]
    items: NDArray[np.int64]  # -1 at a reload
    locations: NDArray[np.int64]
    loads: NDArray[np.float64]  # [stop, dimension]: what is aboard afterwards
    begins: NDArray[np.float64]  # of the services
    ends: NDArray[np.float64]
    start: float
    end: float


TourRule = Callable[[TourView], float]
"""Returns what a tour costs on top, or infinity if it is forbidden."""


@dataclass(frozen=True)
class Restated:
    """A rule for a problem that was derived from the user's, such as a part of it.

    `restate` turns the view of a tour of the derived problem into the one that the user expects.
    """

    rule: TourRule
    restate: Callable[[TourView], TourView]

    @property
    def timed(self) -> bool:
        """As the user's rule is."""
        return is_timed(self.rule)

    def __call__(self, tour: TourView) -> float:
        return cost_under(self.rule, self.restate(tour))


def is_timed(rule: TourRule) -> bool:
    """Whether a rule wants to see times. All do, unless their attribute `timed` says otherwise."""
    return bool(getattr(rule, "timed", True))


def cost_under(rule: TourRule, view: TourView) -> float:
    """Ask a rule, and refuse an answer that is no cost."""
    cost = rule(view)
    if isinstance(cost, bool | np.bool_) or not isinstance(cost, int | float | np.number):
        cost, answer = nan, repr(cost)
    else:
        answer = str(cost)
    if isnan(cost) or cost < 0:
        raise OperatorError(
            f"{getattr(rule, 'label', rule)}: a tour's cost must be a number from 0 to infinity, "
            f"not {answer:.60}"
        )
    return float(cost)
