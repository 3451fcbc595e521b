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
"""Among a tour's actions: a reload, which ends one trip and begins the next."""


class Legs(NamedTuple):
    """Row k is the way to a tour's stop k, and the last row the way to its end."""

    departures: NDArray[np.float64]
    arrivals: NDArray[np.float64]  # after parking, and before any wait
    driving: NDArray[np.float64]  # the time in between, without parking and breaks
    km: NDArray[np.float64]  # NaN if the problem has no distances
    loads: NDArray[np.float64]  # [leg, dimension]

    def merged(self, is_last: NDArray[np.bool_]) -> "Legs":
        """Join each leg to the next one, unless it `is_last`."""
        lasts = np.flatnonzero(is_last)
        firsts = np.append(0, lasts[:-1] + 1)
        driving, km = (np.add.reduceat(each, firsts) for each in (self.driving, self.km))
        return Legs(self.departures[firsts], self.arrivals[lasts], driving, km, self.loads[lasts])


class TourView(NamedTuple):
    """Arrays have a row for each stop and reload, and none for the start, the end or a break.

    A charge has none either: the leg that it lies on includes its detour.

    An action is the index of its item, or that plus the number of items for a delivery that follows
    a pickup. For a rule that is not `timed`, all times are NaN, and there are no breaks.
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
    legs: Legs
    breaks: NDArray[np.float64]  # a row of start and end for each

    def without_times(self) -> "TourView":
        """The view for a rule that is not timed."""
        stops, legs = np.full((2, len(self.actions)), nan), np.full((3, len(self.legs.km)), nan)
        untimed = self.legs._replace(departures=legs[0], arrivals=legs[1], driving=legs[2])
        times = {"begins": stops[0], "ends": stops[1], "start": nan, "end": nan}
        return self._replace(**times, legs=untimed, breaks=self.breaks[:0])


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

    @property
    def forbids(self) -> bool:
        """As the user's rule does."""
        return may_forbid(self.rule)

    def __call__(self, tour: TourView) -> float:
        return cost_under(self.rule, self.restate(tour))


def is_timed(rule: TourRule) -> bool:
    """Whether a rule wants to see times. All do, unless their attribute `timed` says otherwise."""
    return bool(getattr(rule, "timed", True))


def may_forbid(rule: TourRule) -> bool:
    """Whether a rule may return infinity. All may, unless their attribute `forbids` denies it."""
    return bool(getattr(rule, "forbids", True))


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
