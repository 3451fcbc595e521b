"""The plan of the whole problem between the searches of its parts: plain tours, and their sums."""

from collections.abc import Iterable
from itertools import count
from math import isnan, nan

import numpy as np

from tdvrp.large.outline import Flags, Indices, Outline
from tdvrp.model.objective import Rank
from tdvrp.search.state.candidate import Itinerary
from tdvrp.search.statistics import Standing


class WholePlan:
    """Tours by number. One whose cost is NaN is unverified: the engine has yet to judge it.

    `tour_of` is -1 for an unserved item. `spare` leaves out the vehicles that parts have borrowed.
    An item is `hopeless` if its last part had no vehicle that could serve it even alone.
    """

    def __init__(self, outline: Outline, tours: Iterable[Itinerary]) -> None:
        self.outline, self._numbers = outline, count()
        self.tours: dict[int, Itinerary] = {}
        self.unverified: set[int] = set()
        self.tour_of, self.spare = np.full(outline.count, -1), outline.fleet.copy()
        self.hopeless = np.zeros(outline.count, bool)
        self._levels = np.unique(-outline.priorities, return_inverse=True)[1]
        for tour in tours:
            self.add(tour._replace(cost=nan))
        for index, vehicle in enumerate(outline.problem.vehicles):
            if vehicle.first_stops and self.spare[index]:
                self.add(Itinerary(index, np.empty(0, np.int32), nan))
        self.drop_broken_groups()

    def items_of(self, tour: Itinerary) -> Indices:
        """The items that a tour serves."""
        return tour.actions[tour.actions < self.outline.count].astype(np.int64)

    def add(self, tour: Itinerary) -> None:
        """Add a tour of unserved items, for which a vehicle is spare."""
        number = next(self._numbers)
        self.tours[number], self.tour_of[self.items_of(tour)] = tour, number
        self.spare[tour.vehicle] -= 1
        if isnan(tour.cost):
            self.unverified.add(number)

    def remove(self, number: int) -> Itinerary:
        """Take a tour out of the plan."""
        tour = self.tours.pop(number)
        self.tour_of[self.items_of(tour)] = -1
        self.spare[tour.vehicle] += 1
        self.unverified.discard(number)
        return tour

    def broken(self) -> Flags:
        """The served items of the loose groups that are not served in full."""
        outline, served = self.outline, self.tour_of >= 0
        if not outline.loose.any():
            return outline.loose
        return served & outline.with_their_groups(outline.loose & ~served)

    def drop_broken_groups(self) -> None:
        """Take the `broken` items out. What is left of their tours is unverified."""
        broken = self.broken()
        dropped = np.concatenate([broken, broken, [False]])
        for number in np.unique(self.tour_of[broken]).tolist():
            tour = self.remove(number)
            self.add(Itinerary(tour.vehicle, tour.actions[~dropped[tour.actions]], nan))

    def left_out(self) -> Flags:
        """The unserved items, but for those that another of their `one_of` group stands for."""
        outline, served = self.outline, self.tour_of >= 0
        if outline.alternative.any():
            served = served | outline.with_their_groups(served & outline.alternative)
        return ~served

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

    def cost_of(self, tours: Iterable[int], items: Indices) -> float:
        """What these tours cost, with the penalties for those of these items that are left out."""
        outline = self.outline
        forgone = items[(self.left_out() & outline.counts & ~outline.required)[items]]
        return float(sum(self.tours[k].cost for k in tours) + outline.penalties[forgone].sum())
