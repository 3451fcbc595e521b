"""The tours that walks have met, from which set partitioning can put a better plan together."""

from collections.abc import Iterable

import numpy as np

from tdvrp.search.state.candidate import Itinerary

POOLED_STOPS = 25
"""In a tour, on average. Longer ones seldom fit together anew."""

_MOST_TOURS = 6000


class TourPool:
    """Keeps the cheapest order of each set of items. Those that were seen last stay."""

    def __init__(self) -> None:
        self._tours: dict[tuple[int, bytes], Itinerary] = {}

    @property
    def tours(self) -> list[Itinerary]:
        """The tours in the pool."""
        return list(self._tours.values())

    def add(self, tours: Iterable[Itinerary]) -> None:
        """Add priced tours."""
        for tour in tours:
            key = tour.vehicle, np.sort(tour.actions).tobytes()
            known = self._tours.pop(key, tour)
            self._tours[key] = known if known.cost <= tour.cost else tour
        if len(self._tours) > 1.2 * _MOST_TOURS:
            self._tours = dict(list(self._tours.items())[-_MOST_TOURS:])
