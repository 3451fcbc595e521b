"""A plan between the searches of its parts."""

from collections.abc import Iterable
from itertools import count

import numpy as np

from tdvrp.decomposition.outline import Flags, Indices, Outline
from tdvrp.search.state.candidate import Itinerary


class Tours:
    """Tours by number.

    `tour_of` is -1 for an unserved item. `spare` leaves out the vehicles that parts have borrowed.
    """

    def __init__(self, outline: Outline, tours: Iterable[Itinerary]) -> None:
        self.outline, self._numbers = outline, count()
        self.tours: dict[int, Itinerary] = {}
        self.tour_of, self.spare = np.full(outline.count, -1), outline.fleet.copy()
        for tour in tours:
            self.add(tour)

    def items_of(self, tour: Itinerary) -> Indices:
        """The items that a tour serves."""
        return tour.actions[tour.actions < self.outline.count].astype(np.int64)

    def add(self, tour: Itinerary) -> int:
        """Add a tour of unserved items, for which a vehicle is spare. Returns its number."""
        number = next(self._numbers)
        self.tours[number], self.tour_of[self.items_of(tour)] = tour, number
        self.spare[tour.vehicle] -= 1
        return number

    def remove(self, number: int) -> Itinerary:
        """Take a tour out of the plan."""
        tour = self.tours.pop(number)
        self.tour_of[self.items_of(tour)] = -1
        self.spare[tour.vehicle] += 1
        return tour

    def left_out(self) -> Flags:
        """The unserved items, but for those that another of their `one_of` group stands for."""
        outline, served = self.outline, self.tour_of >= 0
        if outline.alternative.any():
            served = served | outline.with_their_groups(served & outline.alternative)
        return ~served

    def cost_of(self, tours: Iterable[int], items: Indices) -> float:
        """What these tours cost, with the penalties for those of these items that are left out."""
        outline = self.outline
        forgone = items[(self.left_out() & outline.counts & ~outline.required)[items]]
        return float(sum(self.tours[k].cost for k in tours) + outline.penalties[forgone].sum())
