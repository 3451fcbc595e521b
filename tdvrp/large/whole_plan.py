"""The plan of a large problem between the searches of its parts, and how good it is."""

from collections.abc import Iterable
from math import isnan, nan

import numpy as np

from tdvrp.decomposition.outline import Flags
from tdvrp.decomposition.tours import Tours
from tdvrp.large.outline import ProblemOutline
from tdvrp.model.objective import Rank
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.statistics import Standing


class WholePlan(Tours):
    """A tour whose cost is NaN is `unverified`: the engine has yet to judge it.

    An item is `hopeless` if its last part had no vehicle that could serve it even alone.
    """

    outline: ProblemOutline

    def __init__(self, outline: ProblemOutline, tours: Iterable[Itinerary]) -> None:
        self.unverified: set[int] = set()
        super().__init__(outline, (tour._replace(cost=nan) for tour in tours))
        self.hopeless = np.zeros(outline.count, bool)
        self._levels = np.unique(-outline.priorities, return_inverse=True)[1]
        for index, vehicle in enumerate(outline.problem.vehicles):
            if vehicle.first_stops and self.spare[index]:
                self.add(Itinerary(index, np.empty(0, np.int32), nan))
        self.drop_broken_groups()

    def add(self, tour: Itinerary) -> int:
        number = super().add(tour)
        if isnan(tour.cost):
            self.unverified.add(number)
        return number

    def remove(self, number: int) -> Itinerary:
        self.unverified.discard(number)
        return super().remove(number)

    def broken(self) -> Flags:
        """The served items of the loose groups and the linked sets that are not served in full."""
        outline, served = self.outline, self.tour_of >= 0
        if not (outline.loose.any() or outline.whole.any()):
            return outline.loose
        lost = outline.with_their_sets(outline.whole & ~served) & outline.whole
        return served & (lost | outline.with_their_groups(outline.loose & ~served))

    def drop_broken_groups(self) -> None:
        """Take the `broken` items out. What is left of their tours is unverified."""
        broken = self.broken()
        dropped = np.concatenate([broken, broken, [False]])
        for number in np.unique(self.tour_of[broken]).tolist():
            tour = self.remove(number)
            self.add(tour.only(~dropped[tour.actions], nan))

    def figures(self) -> tuple[Rank, Standing] | None:
        """The plan's rank and standing, or None while it may break a rule."""
        if self.unverified or self.broken().any():
            return None
        outline = self.outline
        out = np.flatnonzero(self.left_out() & outline.counts)
        missing, cost = out[outline.required[out]], self.cost_of(self.tours, out)
        by_priority = np.bincount(self._levels[missing], minlength=self._levels.max() + 1)
        tours, tours_first = len(self.tours), outline.problem.tours_first
        rank = Rank.of(tuple(by_priority.tolist()), tours, cost, tours_first)
        return rank, Standing(len(missing), cost, tours)
